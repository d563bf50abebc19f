// Clocks the system until its CPU halts, and prints what the UART sends at one clock a bit.
// The argument is the most clocks to wait.

#include <cstdio>
#include <cstdlib>

#include "Vsoc.h"

int main(int, char** arguments) {
    const unsigned long long limit = std::strtoull(arguments[1], nullptr, 10);
    Vsoc soc;
    int bit = -1, byte = 0;
    for (unsigned long long clock = 0; clock < limit; clock++) {
        soc.rst = clock < 4;
        soc.clk = 0;
        soc.eval();
        soc.clk = 1;
        soc.eval();
        if (soc.rst) continue;
        if (bit < 0 && !soc.uart_tx) {
            bit = byte = 0;
        } else if (bit < 0 && soc.halted) {
            return 0;
        } else if (bit == 8) {
            std::putchar(byte);
            bit = -1;
        } else if (bit >= 0) {
            byte |= soc.uart_tx << bit++;
        }
    }
    std::fprintf(stderr, "the firmware did not end within %llu clocks\n", limit);
    return 1;
}
