// Runs the firmware on a PicoRV32 with no front end and no core, and counts its clocks.
// firmware/bare.h has its devices.
//
// A page takes it some billion clocks, which is many minutes in Verilator. So by default each instruction is
// interpreted, and charged the clocks that the PicoRV32 takes for it. With WITH_VERILOG the CPU's own Verilog runs.
// The arguments are the firmware's image, and the bytes of RAM that it needs.

#include <cstring>
#include <fstream>

#include "record.h"

class Machine {
  public:
    Record record;

    // The page lies in RAM after the firmware.
    Machine(const char* firmware, uint32_t firmware_bytes) : page_at(firmware_bytes), ram(firmware_bytes) {
        FILE* const file = std::fopen(firmware, "rb");
        if (!file || !std::fread(ram.data(), 1, ram.size(), file)) fail("cannot read the firmware");
        std::fclose(file);
        ram.insert(ram.end(), page.pixels.begin(), page.pixels.end());
        ram.resize(ram.size() + 4);
    }

    uint32_t load(uint32_t address) {
        if (address == DEVICES + 4) return page.width;
        if (address == DEVICES + 8) return rows < page.height ? page_at + page.width * rows++ : 0;
        uint32_t word = 0;
        if (address == DEVICES + 20) return progress >> word, word;
        std::memcpy(&word, at(address), 4);
        return word;
    }

    void store(uint32_t address, uint32_t value, unsigned bytes) {
        if (address < DEVICES) {
            std::memcpy(at(address), &value, bytes);
        } else if (address == DEVICES) {
            record.text += static_cast<char>(value);
        } else if (address == DEVICES + 12) {
            for (uint32_t i = 0; i < GLYPHWALK_SAMPLE_WORDS; i++) record.frame_words.push_back(load(value + 4 * i));
        } else {
            record.verdicts.push_back(value);
        }
    }

  private:
    static const uint32_t DEVICES = 0x40000000;
    const Page page;
    const uint32_t page_at;
    std::vector<uint8_t> ram;
    uint32_t rows = 0;
    std::ifstream progress{"progress.txt"};

    uint8_t* at(uint32_t address) {
        if (address > ram.size() - 4) fail("the firmware left its RAM");
        return ram.data() + address;
    }
};

#ifdef WITH_VERILOG
#include "Vpicorv32.h"

static uint64_t run(Machine& machine) {
    Vpicorv32 cpu;
    cpu.mem_ready = 1;
    int64_t clocks = -4;
    for (; !machine.record.is_complete(); clocks++) {
        cpu.resetn = clocks >= 0;
        cpu.clk = 0;
        cpu.eval();
        if (cpu.resetn && cpu.trap) fail("the firmware crashed");
        const uint32_t data = cpu.mem_la_read ? machine.load(cpu.mem_la_addr) : cpu.mem_rdata;
        if (cpu.mem_la_write) {
            const int lane = __builtin_ctz(cpu.mem_la_wstrb);
            machine.store(cpu.mem_la_addr + lane, cpu.mem_la_wdata >> 8 * lane, __builtin_popcount(cpu.mem_la_wstrb));
        }
        cpu.clk = 1;
        cpu.eval();
        cpu.mem_rdata = data;
    }
    return clocks;
}
#else
enum Clocks { PLAIN = 3, TAKEN_BRANCH = 5, MEMORY = 5, RETURN = 6, MULTIPLY = 6, DIVIDE = 40 };

static uint32_t multiply_or_divide(unsigned kind, uint32_t a, uint32_t b) {
    const int64_t signed_a = int32_t(a), signed_b = int32_t(b);
    switch (kind) {
        case 0: return a * b;
        case 1: return signed_a * signed_b >> 32;
        case 2: return signed_a * b >> 32;
        case 3: return uint64_t{a} * b >> 32;
        case 4: return b ? signed_a / signed_b : -1;
        case 5: return b ? a / b : -1;
        case 6: return b ? signed_a % signed_b : a;
        default: return b ? a % b : a;
    }
}

static inline uint32_t calculate(unsigned kind, bool is_variant, uint32_t a, uint32_t b) {
    switch (kind) {
        case 0: return is_variant ? a - b : a + b;
        case 1: return a << (b & 31);
        case 2: return int32_t(a) < int32_t(b);
        case 3: return a < b;
        case 4: return a ^ b;
        case 5: return is_variant ? uint32_t(int32_t(a) >> (b & 31)) : a >> (b & 31);
        case 6: return a | b;
        default: return a & b;
    }
}

// RV32IM, less the system's instructions.
static uint64_t run(Machine& machine) {
    uint32_t x[32] = {}, pc = 0;
    for (uint64_t clocks = 0;; x[0] = 0) {
        const uint32_t word = machine.load(pc), a = x[word >> 15 & 31], b = x[word >> 20 & 31], here = pc;
        const int32_t immediate = int32_t(word) >> 20;
        const unsigned kind = word >> 12 & 7;
        uint32_t& result = x[word >> 7 & 31];
        pc += 4;
        clocks += PLAIN;
        switch (word & 127) {
            case 0x13: result = calculate(kind, kind == 5 && word >> 30 & 1, a, immediate); break;
            case 0x37: result = word & 0xfffff000; break;
            case 0x17: result = here + (word & 0xfffff000); break;
            case 0x33:
                if (word >> 25 == 1) clocks += (kind < 4 ? MULTIPLY : DIVIDE) - PLAIN;
                result = word >> 25 == 1 ? multiply_or_divide(kind, a, b) : calculate(kind, word >> 30 & 1, a, b);
                break;
            case 0x03: {
                const unsigned spare = 32 - (8 << (kind & 3));
                const uint32_t high = machine.load(a + immediate) << spare;
                result = kind & 4 ? high >> spare : uint32_t(int32_t(high) >> spare);
                clocks += MEMORY - PLAIN;
                break;
            }
            case 0x23:
                machine.store(a + ((immediate & ~31) | (word >> 7 & 31)), b, 1 << kind);
                clocks += MEMORY - PLAIN;
                if (machine.record.is_complete()) return clocks;
                break;
            case 0x63:
                if ((kind < 2 ? a == b : kind < 6 ? int32_t(a) < int32_t(b) : a < b) == (kind & 1)) break;
                pc = here + ((immediate & ~0x7ff) << 1 | (immediate & 0x7e0));
                pc += (word << 4 & 0x800) | (word >> 7 & 0x1e);
                clocks += TAKEN_BRANCH - PLAIN;
                break;
            case 0x6f:
                result = pc;
                pc = here + ((immediate & ~0x7ff) << 9 | (word & 0xff000) | (word >> 9 & 0x800) | (immediate & 0x7fe));
                break;
            case 0x67:
                result = pc;
                pc = (a + immediate) & ~1u;
                clocks += RETURN - PLAIN;
                break;
            default: fail("the firmware crashed");
        }
    }
}
#endif

int main(int, char** arguments) {
    Machine machine(arguments[1], std::strtoul(arguments[2], nullptr, 10));
    machine.record.print(run(machine));
}
