// Plays a script of pictures to a Verilated video core for glyphwalk. REGISTERS is defined above this text.
//
// The arguments are: the seed of the registers' noise and of the stalls; the longest stall of the sink, or 0;
// the quiet clocks after which the core has nothing more to give; and the first and last clock to trace.
// The file `steps` holds the script's steps. The file `outcome` gets a Trouble, the clocks, the clocks in which the
// source was stalled, and then each character's bits and clock. All are little-endian 64-bit words.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include "Vcore.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

enum Step { BEAT, IDLE, DRAIN, RESET, WRITE };
enum Trouble { NONE, HUNG, UNSTABLE, ENDLESS };

class Bench {
    Vcore core_;
    std::mt19937_64 random_;
    uint64_t longest_stall_, patience_, first_traced_, last_traced_;
    uint64_t clock_ = 0, source_stalls_ = 0, quiet_ = 0, spell_left_ = 0, sixteenths_ = 0, held_ = 0, beats_ = 0;
    bool holding_ = false;
    Trouble trouble_ = NONE;
    std::vector<uint64_t> characters_;
    size_t drained_ = 0;
#if VM_TRACE
    VerilatedVcdC trace_;
#endif

    void settle(bool clk) {
        core_.clk = clk;
        core_.eval();
#if VM_TRACE
        if (first_traced_ <= clock_ && clock_ <= last_traced_) trace_.dump(10 * clock_ + 5 * clk);
#endif
    }

    // Stalls come in spells of different severity and length, so that the core's memories both fill and drain.
    bool sink_stalls() {
        if (!longest_stall_) return false;
        if (spell_left_-- == 0) {
            static const uint64_t severities[8] = {0, 0, 0, 0, 8, 15, 16, 16};
            sixteenths_ = severities[random_() % 8];
            spell_left_ = random_() % longest_stall_ >> random_() % 12;
        }
        return random_() % 16 < sixteenths_;
    }

    // Runs one clock, and says whether the core took the beat or the write that was on offer.
    bool tick() {
        core_.m_axis_tready = !sink_stalls();
        settle(false);
        const uint64_t shown = core_.m_axis_tdata | uint64_t(core_.m_axis_tuser + 2 * core_.m_axis_tlast) << 32;
        const bool valid = core_.m_axis_tvalid && !core_.rst;
        if (holding_ && !core_.rst && !(valid && shown == held_)) trouble_ = UNSTABLE;
        holding_ = valid && !core_.m_axis_tready;
        held_ = shown;
        quiet_ += core_.m_axis_tready;
        if (valid && core_.m_axis_tready) {
            characters_.insert(characters_.end(), {shown, clock_});
            quiet_ = 0;
            if (characters_.size() > 2 * beats_) trouble_ = ENDLESS;
        }
        bool taken = core_.s_axis_tvalid && core_.s_axis_tready;
        source_stalls_ += core_.s_axis_tvalid && !taken;
#if REGISTERS
        taken |= core_.write && core_.written;
#endif
        settle(true);
        clock_++;
        return taken;
    }

    void offer(bool valid, uint64_t step) {
        core_.s_axis_tvalid = valid;
        core_.s_axis_tdata = step;
        core_.s_axis_tuser = step >> 32 & 1;
        core_.s_axis_tlast = step >> 33 & 1;
    }

    // While no beat is on offer, the other signals are noise.
    void idle() {
        offer(false, random_());
        tick();
    }

    void await_taking() {
        for (quiet_ = 0; !tick() && !trouble_;) {
            if (quiet_ > patience_) trouble_ = HUNG;
        }
    }

public:
    explicit Bench(char** arguments) {
        uint64_t seed;
        for (uint64_t* value : {&seed, &longest_stall_, &patience_, &first_traced_, &last_traced_}) {
            *value = std::strtoull(*++arguments, nullptr, 10);
        }
        random_.seed(seed);
#if VM_TRACE
        core_.trace(&trace_, 99);
        trace_.open("core.vcd");
#endif
#if REGISTERS
        core_.write = 0;
#endif
        play(uint64_t(RESET) << 36);
        clock_ = 0;
    }

    bool goes_on() const { return !trouble_ && (!VM_TRACE || clock_ <= last_traced_); }

    void play(uint64_t step) {
        switch (step >> 36) {
        case BEAT:
            beats_++;
            offer(true, step);
            await_taking();
            break;
        case IDLE:
            for (uint32_t left = step; left; left--) idle();
            break;
        case DRAIN:
            for (quiet_ = 0; quiet_ <= patience_ && !trouble_;) idle();
            drained_ = characters_.size();
            break;
        case RESET:
            core_.rst = 1;
            idle();
            core_.rst = 0;
            characters_.resize(drained_);
            break;
#if REGISTERS
        case WRITE:
            offer(false, 0);
            core_.write = 1;
            core_.write_index = step >> 32 & 15;
            core_.write_data = step;
            await_taking();
            core_.write = 0;
            break;
#endif
        }
    }

    bool report() {
#if VM_TRACE
        trace_.close();
#endif
        characters_.insert(characters_.begin(), {uint64_t(trouble_), clock_, source_stalls_});
        FILE* file = std::fopen("outcome", "wb");
        return file && std::fwrite(characters_.data(), 8, characters_.size(), file) == characters_.size() && !std::fclose(file);
    }
};

}  // namespace

double sc_time_stamp() { return 0; }

int main(int, char** arguments) {
    Verilated::traceEverOn(VM_TRACE);
    Verilated::randReset(2);
    Verilated::randSeed(1 + std::strtoull(arguments[1], nullptr, 10) % 0x7ffffffe);
    Bench bench(arguments);
    FILE* steps = std::fopen("steps", "rb");
    for (uint64_t step; steps && bench.goes_on() && std::fread(&step, 8, 1, steps);) bench.play(step);
    bench.play(uint64_t(DRAIN) << 36);
    return !(steps && bench.report());
}
