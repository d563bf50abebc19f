// Drives a Verilated core for glyphwalk. BUS_BYTES, RESULT_WORDS, REGISTERS and USER_BITS are defined above this text.
//
// Every register starts from noise, whose seed is the one argument.
// Requests come on standard input and replies go to standard output, as little-endian 32-bit words:
//   0, count, patience, then (register, is a write, value) for each access
//      -> the number answered, then the answers
//   1, a StreamRequest, then the samples' bytes
//      -> a Trouble, cycles (low, high), the numbers of words and of results, the least and the most latency,
//         the words, where each result ends

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <random>
#include <vector>

#include "Vcore.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

using Words = std::vector<uint32_t>;

enum Trouble : uint32_t { NONE, HUNG, UNSTABLE, ENDLESS, SURPLUS, UNREFUSED, WRONG_USER };

struct StreamRequest {
    uint32_t patience, stall_seed, misframes, samples, sample_beats, longest_result, first_traced, last_traced;
};

// What the output stream shows in one clock.
struct Beat {
    std::array<uint32_t, RESULT_WORDS> data;
    bool last;
};

using UserBits = std::array<uint8_t, (USER_BITS + 7) / 8>;

// A sample's last beat.
struct Arrival {
    uint64_t cycle;
    bool is_misframed;
    UserBits user;
};

FILE* replies;

void receive(void* into, size_t bytes) {
    if (std::fread(into, 1, bytes, stdin) != bytes) std::exit(0);
}

void send(const Words& words) { std::fwrite(words.data(), 4, words.size(), replies); }

// Stalls come in spells of different severity, so that the core's buffers both fill and drain.
class Stalls {
    uint64_t state_;
    uint32_t spell_left_ = 0, in_rate_ = 0, out_rate_ = 0;

public:
    bool in = false, out = false;

    explicit Stalls(uint32_t seed) : state_(seed * 0x9e3779b97f4a7c15ull) {}

    uint64_t noise() const { return state_; }

    void step() {
        if (!state_) return;
        state_ ^= state_ << 13;
        state_ ^= state_ >> 7;
        state_ ^= state_ << 17;
        if (spell_left_-- == 0) {
            static const uint32_t sixteenths[8] = {0, 0, 0, 1, 1, 4, 8, 16};
            spell_left_ = (state_ >> 40 & 1023) >> (state_ >> 50 & 3);
            in_rate_ = sixteenths[state_ >> 16 & 7];
            out_rate_ = sixteenths[state_ >> 24 & 7] | sixteenths[state_ >> 32 & 7];
        }
        in = (state_ & 15) < in_rate_;
        out = (state_ >> 8 & 15) < out_rate_;
    }
};

// Rarer upsets than stalls. Each kind is spread over the first half of a run, so that the rest is one long stretch.
class Upsets {
    std::mt19937 random_;
    size_t beats_;  // in that half, or 0 if there are no upsets
    uint32_t gaps_ = 0, resets_ = 0;

    bool comes(uint32_t times) { return beats_ && random_() % beats_ < times; }

public:
    static constexpr uint32_t SHORT_GAPS = 64, LONG_GAPS = 10, RESETS = 32, MISFRAMES = 32;

    Upsets(uint32_t seed, size_t beats) : random_(seed), beats_(seed ? beats / 2 + 1 : 0) {}

    uint32_t below(uint32_t limit) { return random_() % limit; }

    // The idle clocks after a beat. Each short length comes once, and then each gap is about twice the last,
    // until one outlasts a counter of 16 bits.
    uint32_t gap() {
        if (gaps_ >= SHORT_GAPS + LONG_GAPS || !comes(SHORT_GAPS + LONG_GAPS)) return 0;
        const uint32_t least = ++gaps_ <= SHORT_GAPS ? 0 : SHORT_GAPS << (gaps_ - SHORT_GAPS);
        return least ? least + below(least / 8) : gaps_;
    }

    // The clocks from a beat to a reset, or 0.
    uint32_t reset() {
        if (resets_ >= RESETS || !comes(RESETS)) return 0;
        return 1 + below(2 << resets_++ % 8);
    }

    bool misframes(uint32_t sample_beats) { return comes(MISFRAMES * sample_beats) && below(2); }
};

class Bench {
    Vcore core_;
    bool tracing_ = false;
#if VM_TRACE
    VerilatedVcdC trace_;
    uint64_t time_ = 0;
#endif

    void settle(bool clock) {
        core_.clk = clock;
        core_.eval();
#if VM_TRACE
        time_ += 5;
        if (tracing_) trace_.dump(time_);
#endif
    }

    // Each beat gets other bits, so that only those of a sample's last can be right.
    UserBits user_{};
#if USER_BITS
    std::mt19937 user_random_;

    void draw_user_bits() {
        for (uint8_t& byte : user_) byte = user_random_();
        user_.back() &= 0xff >> (8 * user_.size() - USER_BITS);
        std::memset(&core_.s_axis_tuser, 0, sizeof core_.s_axis_tuser);
        std::memcpy(&core_.s_axis_tuser, user_.data(), user_.size());
    }

    bool shows(const UserBits& user) const { return !std::memcmp(&core_.m_axis_tuser, user.data(), user.size()); }
#else
    void draw_user_bits() {}
    bool shows(const UserBits&) const { return true; }
#endif

    void tick() {
        settle(false);
        settle(true);
    }

public:
    Bench() {
#if VM_TRACE
        core_.trace(&trace_, 99);
        trace_.open("core.vcd");
#endif
#if REGISTERS
        core_.s_apb_psel = core_.s_apb_penable = 0;
#endif
        reset();
    }

    void reset() {
        core_.s_axis_tvalid = 0;
        core_.rst = 1;
        tick();
        core_.rst = 0;
    }

#if REGISTERS
    void access() {
        uint32_t header[2], request[3];
        receive(header, sizeof header);
        Words answers;
        for (uint32_t index = 0; index < header[0]; index++) {
            receive(request, sizeof request);
            if (answers.size() < index) continue;
            core_.s_apb_paddr = request[0] * 4;
            core_.s_apb_pwrite = request[1];
            core_.s_apb_pwdata = request[2];
            core_.s_apb_psel = 1;
            tick();
            core_.s_apb_penable = 1;
            for (uint32_t waited = 0; waited < header[1] && !core_.s_apb_pready; waited++) tick();
            if (core_.s_apb_pready) answers.push_back(core_.s_apb_prdata);
            tick();
            core_.s_apb_psel = core_.s_apb_penable = 0;
        }
        send({uint32_t(answers.size())});
        send(answers);
    }
#else
    void access() { std::abort(); }
#endif

    void stream() {
        StreamRequest request;
        receive(&request, sizeof request);
        std::vector<uint8_t> input(size_t(request.samples) * request.sample_beats * BUS_BYTES);
        receive(input.data(), input.size());

        Words words, ends;
        std::deque<Arrival> arrivals;  // of the samples that are inside
        Upsets upsets(request.stall_seed, size_t(request.samples) * request.sample_beats);
        Stalls stalls(request.stall_seed);
        Trouble trouble = NONE;
        Beat shown{}, held{};
        size_t sent = 0;
        uint64_t cycles = 0;
        uint32_t beats_left = request.sample_beats, quiet = 0, result_length = 0, least = ~0u, most = 0;
        uint32_t gap = 0, refusals = 0, until_reset = 0;
        uint32_t misframed_left = 0;  // the beats that are left of an extra sample whose tlast is out of place
        bool offering = false, holding = false, ends_early = false;
        while (ends.size() < request.samples && ends.size() <= request.last_traced && !trouble) {
            tracing_ = ends.size() >= request.first_traced;
            if (until_reset && --until_reset == 0) {
                // All that has no whole result yet is sent again.
                reset();
                arrivals.clear();
                words.resize(ends.empty() ? 0 : ends.back());
                sent = ends.size() * request.sample_beats * BUS_BYTES;
                beats_left = request.sample_beats;
                offering = holding = false;
                misframed_left = result_length = quiet = 0;
            }
            stalls.step();
            if (gap) gap--, stalls.in = true;
            if (refusals) refusals--, stalls.out = true;
            if (!offering) {
                offering = sent < input.size() && !stalls.in;
                core_.s_axis_tvalid = offering;
                draw_user_bits();
                if (offering) {
                    std::memcpy(&core_.s_axis_tdata, &input[sent], BUS_BYTES);
                    core_.s_axis_tlast = misframed_left ? ends_early && misframed_left == 1 : beats_left == 1;
                } else {
                    std::memset(&core_.s_axis_tdata, uint8_t(stalls.noise()), BUS_BYTES);
                    core_.s_axis_tlast = stalls.noise() >> 63;
                }
            }
            core_.m_axis_tready = !stalls.out;
            settle(false);

            const bool valid = core_.m_axis_tvalid;
            if (valid) {
                std::memcpy(shown.data.data(), &core_.m_axis_tdata, sizeof shown.data);
                shown.last = core_.m_axis_tlast;
            }
            if (holding && !(valid && shown.data == held.data && shown.last == held.last)) trouble = UNSTABLE;
            if (valid && !arrivals.empty() && !shows(arrivals.front().user)) trouble = WRONG_USER;
            holding = valid && stalls.out;
            if (holding) held = shown;
            quiet += !stalls.out && (offering || !stalls.in);
            if (offering && core_.s_axis_tready) {
                offering = false;
                if (misframed_left) {
                    if (--misframed_left == 0) arrivals.push_back({cycles, true, user_});
                } else {
                    sent += BUS_BYTES;
                    if (--beats_left == 0) {
                        arrivals.push_back({cycles, false, user_});
                        beats_left = request.sample_beats;
                        if (request.misframes && sent < input.size() && upsets.misframes(beats_left)) {
                            ends_early = beats_left > 1 && upsets.below(2);
                            misframed_left = ends_early ? 1 + upsets.below(beats_left - 1) : beats_left;
                        }
                    }
                }
                quiet = 0;
                gap = upsets.gap();
                if (gap && !upsets.below(4)) refusals = upsets.below(2 * gap);
                if (!until_reset) until_reset = upsets.reset();
            }
            if (valid && !stalls.out && !trouble && !arrivals.empty() && arrivals.front().is_misframed) {
                if (!shown.last || shown.data[0] >> 16 != 2) trouble = UNREFUSED;
                arrivals.pop_front();
                quiet = 0;
            } else if (valid && !stalls.out && !trouble) {
                words.insert(words.end(), shown.data.begin(), shown.data.end());
                result_length++;
                quiet = 0;
                if (shown.last) {
                    const uint32_t latency = arrivals.empty() ? 0 : cycles - arrivals.front().cycle;
                    if (!arrivals.empty()) arrivals.pop_front();
                    least = std::min(least, latency);
                    most = std::max(most, latency);
                    ends.push_back(words.size());
                    result_length = 0;
                }
            }
            if (result_length >= request.longest_result) trouble = ENDLESS;
            if (quiet > request.patience) trouble = HUNG;
            cycles += sent > 0;
            settle(true);
        }
        core_.s_axis_tvalid = 0;
        for (int spare = 0; spare < 64 && !trouble && ends.size() == request.samples; spare++) {
            if (core_.m_axis_tvalid) trouble = SURPLUS;
            tick();
        }
#if VM_TRACE
        trace_.flush();
#endif
        send({trouble, uint32_t(cycles), uint32_t(cycles >> 32), uint32_t(words.size()), uint32_t(ends.size()),
              least, most});
        send(words);
        send(ends);
    }
};

}  // namespace

double sc_time_stamp() { return 0; }

int main(int, char** arguments) {
    // What the Verilog prints must not land among the replies.
    replies = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    Verilated::traceEverOn(VM_TRACE);
    Verilated::randReset(2);
    Verilated::randSeed(1 + std::strtoul(arguments[1], nullptr, 10) % 0x7ffffffe);
    Bench bench;
    for (;;) {
        uint32_t kind;
        receive(&kind, sizeof kind);
        if (kind == 0) bench.access();
        else bench.stream();
        std::fflush(replies);
    }
}
