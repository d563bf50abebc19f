// Drives a Verilated core for glyphwalk. BUS_BYTES, RESULT_WORDS and REGISTERS are defined above this text.
//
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
#include <vector>

#include "Vcore.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

using Words = std::vector<uint32_t>;

enum Trouble : uint32_t { NONE, HUNG, UNSTABLE, ENDLESS, SURPLUS };

struct StreamRequest {
    uint32_t patience, stall_seed, samples, sample_beats, longest_result, first_traced, last_traced;
};

// What the output stream shows in one clock.
struct Beat {
    std::array<uint32_t, RESULT_WORDS> data;
    bool last;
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
        std::vector<uint64_t> arrivals;  // the cycle of each sample's last beat
        Stalls stalls(request.stall_seed);
        Trouble trouble = NONE;
        Beat shown{}, held{};
        size_t sent = 0;
        uint64_t cycles = 0;
        uint32_t beats_left = request.sample_beats, quiet = 0, result_length = 0, least = ~0u, most = 0;
        bool offering = false, holding = false;
        while (ends.size() < request.samples && ends.size() <= request.last_traced && !trouble) {
            tracing_ = ends.size() >= request.first_traced;
            stalls.step();
            if (!offering) {
                offering = sent < input.size() && !stalls.in;
                core_.s_axis_tvalid = offering;
                if (offering) {
                    std::memcpy(&core_.s_axis_tdata, &input[sent], BUS_BYTES);
                    core_.s_axis_tlast = beats_left == 1;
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
            holding = valid && stalls.out;
            if (holding) held = shown;
            quiet += !stalls.out && (offering || !stalls.in);
            if (offering && core_.s_axis_tready) {
                offering = false;
                sent += BUS_BYTES;
                if (beats_left == 1) arrivals.push_back(cycles);
                beats_left = beats_left == 1 ? request.sample_beats : beats_left - 1;
                quiet = 0;
            }
            if (valid && !stalls.out && !trouble) {
                words.insert(words.end(), shown.data.begin(), shown.data.end());
                result_length++;
                quiet = 0;
                if (shown.last) {
                    const uint32_t latency = ends.size() < arrivals.size() ? cycles - arrivals[ends.size()] : 0;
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

int main() {
    // What the Verilog prints must not land among the replies.
    replies = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    Verilated::traceEverOn(VM_TRACE);
    Bench bench;
    for (;;) {
        uint32_t kind;
        receive(&kind, sizeof kind);
        if (kind == 0) bench.access();
        else bench.stream();
        std::fflush(replies);
    }
}
