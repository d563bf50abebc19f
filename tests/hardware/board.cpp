// A Verilated board behind a pseudo-terminal. Bytes cross the UART's pins a bit at a time.
//
//     board CLOCKS_PER_BIT ONE_FAULT_IN_SO_MANY_BYTES UNPLUG_AFTER_BYTES     (0 is never)
//
// It prints the terminal's path, runs until its standard input closes, and prints the faults that it made.

#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <random>

#include "Vboard.h"

namespace {

std::mt19937 chance(1);
long fault_rate, faults;

// Gives false for a byte that is dropped.
bool cross_noisy_line(unsigned char& byte) {
    if (!fault_rate || chance() % fault_rate) return true;
    faults++;
    byte ^= 1 << chance() % 8;
    return chance() % 2;
}

}  // namespace

int main(int, char** arguments) {
    const long period = std::atol(arguments[1]), unplug_after = std::atol(arguments[3]);
    fault_rate = std::atol(arguments[2]);
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (terminal < 0 || grantpt(terminal) || unlockpt(terminal)) return 1;
    // Holding the other end open keeps the terminal alive from one host to the next.
    const int other_end = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    termios settings;
    tcgetattr(other_end, &settings);
    cfmakeraw(&settings);
    tcsetattr(other_end, TCSANOW, &settings);
    std::printf("%s\n", ptsname(terminal));
    std::fflush(stdout);

    Vboard board;
    board.reset_n = board.uart_rx = 1;
    std::deque<bool> bits_in(40, true);
    long received = 0, out_clock = -1, quiet = 0;
    unsigned char out_byte = 0;
    for (long clock = 0;; clock++) {
        if (clock % (100 * period) == 0 && bits_in.size() < 200) {
            pollfd ends[2] = {{terminal, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
            poll(ends, 2, quiet > 100000 ? 20 : 0);
            if (ends[1].revents) break;
            unsigned char byte;
            while (bits_in.size() < 200 && read(terminal, &byte, 1) == 1) {
                if (++received == unplug_after) return 0;
                if (!cross_noisy_line(byte)) continue;
                for (int bit = 0; bit < 10; bit++) bits_in.push_back((0x200 | byte << 1) >> bit & 1);
            }
        }
        if (clock % period == 0 && !bits_in.empty()) {
            board.uart_rx = bits_in.front();
            bits_in.pop_front();
            quiet = 0;
        }
        for (bool level : {false, true}) {
            board.clk = level;
            board.eval();
        }

        quiet = out_clock < 0 ? quiet + 1 : 0;
        if (out_clock >= 0 || !board.uart_tx) out_clock++;
        if (out_clock < 0 || out_clock % period != period / 2) continue;
        if (out_clock / period < 9) {
            out_byte = out_byte >> 1 | board.uart_tx << 7;
        } else {
            if (board.uart_tx && cross_noisy_line(out_byte) && write(terminal, &out_byte, 1) != 1) faults++;
            out_clock = -1;
        }
    }
    std::printf("%ld\n", faults);
}
