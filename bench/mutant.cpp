// Runs a core for a long time, and prints three hashes of what it shows: of every port in every clock; of the same
// without the bits that mean nothing; and of its results alone. Two cores get the same samples, whatever their timing.
// It shares nothing with `verify`. BEATS, BUS_BITS and LEAF_BEATS are defined for it. The argument counts the rounds.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#include "Vcore.h"

namespace {

// The samples of a round, and the clocks without a beat after which a core has hung.
constexpr int SAMPLES = 60, PATIENCE = 3000;

struct Hash {
    uint64_t value = 0;
    void add(uint64_t word) { value = (value ^ word ^ value >> 29) * 0x9e3779b97f4a7c15ull + 1; }
};

Hash ports, meaningful, results;

// Returns whether the core gave a result for each sample. It stops early, with samples inside, after `clocks`.
bool run_round(Vcore& core, uint32_t seed, long clocks, bool counts) {
    std::mt19937_64 samples(seed), stalls(~seed);
    const unsigned idle = stalls() % 4 * 5, refusing = stalls() % 4 * 5, darkness = stalls() % 3;
    int sent = 0, answered = 0, beat = 0, length = 0, quiet = 0;
    bool has_last = true;
    core.s_axis_tvalid = 0;
    for (long clock = -1; clock < clocks && quiet < PATIENCE && (answered < SAMPLES || quiet < 40); clock++) {
        core.rst = clock < 0;
        if (!core.s_axis_tvalid && !core.rst && sent < SAMPLES && stalls() % 16 >= idle) {
            if (beat == 0) {
                has_last = samples() % 16;
                length = has_last && samples() % 16 == 0 ? 1 + samples() % BEATS : BEATS;
            }
            const uint64_t one = samples(), other = samples();
            const uint64_t bits = darkness == 0 ? one : darkness == 1 ? one & other : one | other;
            static_assert(sizeof core.s_axis_tdata <= sizeof bits, "the bus is too wide");
            core.s_axis_tdata = bits >> (64 - BUS_BITS);
            core.s_axis_tlast = has_last && beat + 1 == length;
            core.s_axis_tvalid = 1;
        }
        core.m_axis_tready = stalls() % 16 >= refusing;
        core.clk = 0;
        core.eval();
        const bool takes = core.s_axis_tvalid && core.s_axis_tready, gives = core.m_axis_tvalid && core.m_axis_tready;
        uint32_t words[sizeof core.m_axis_tdata / 4];
        std::memcpy(words, &core.m_axis_tdata, sizeof words);
        Hash shown, meant;
        const bool is_refusal = core.m_axis_tlast && words[0] >> 16 == 2;
        for (size_t word = 0; word < sizeof words / 4; word++) {
            const bool is_void = word ? is_refusal : LEAF_BEATS && !core.m_axis_tlast;
            shown.add(words[word]);
            meant.add(is_void ? 0 : is_refusal ? words[word] >> 16 : words[word]);
        }
        shown.add(core.m_axis_tlast);
        meant.add(core.m_axis_tlast);
        if (!core.rst) {
            const unsigned handshake = core.s_axis_tready << 1 | core.m_axis_tvalid;
            ports.add(shown.value ^ handshake);
            meaningful.add((core.m_axis_tvalid ? meant.value : 0) ^ handshake);
            if (gives && counts) results.add(meant.value);
            answered += gives && core.m_axis_tlast;
            quiet = takes || gives ? 0 : quiet + 1;
        }
        core.clk = 1;
        core.eval();
        if (takes) {
            core.s_axis_tvalid = 0;
            if (++beat == length) beat = 0, sent++;
        }
    }
    return answered == SAMPLES;
}

}  // namespace

double sc_time_stamp() { return 0; }

int main(int, char** arguments) {
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Vcore core;
    for (int round = 0; round < std::atoi(arguments[1]); round++) {
        run_round(core, 2 * round, 1 + round * 37 % 300, false);
        if (!run_round(core, 2 * round + 1, PATIENCE * SAMPLES / 4, true)) {
            results.add(round);
            break;
        }
    }
    std::printf("%lx %lx %lx\n", ports.value, meaningful.value, results.value);
}
