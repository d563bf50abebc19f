// Scans page.pgm into the system, a pixel a clock and a row in so many clocks, and never waits for it.
// The arguments are the UART's clocks for a bit, and the clocks of a row.

#include <fstream>

#include "Vscanner.h"
#include "record.h"

// After the page, the firmware has only the band's rows left to read.
static const uint64_t MOST_CLOCKS_AFTER = 100'000'000;

class System {
  public:
    Vscanner pins;
    Record record;
    uint64_t clocks = 0;

    explicit System(unsigned clocks_a_bit) : clocks_a_bit(clocks_a_bit) {}

    void tick() {
        pins.clk = 0;
        pins.eval();
        if (!pins.rst) watch();
        pins.clk = 1;
        pins.eval();
        clocks++;
    }

  private:
    const unsigned clocks_a_bit;
    // The firmware does less when it is short of time. The CPU alone is given the same readings, and so does the same.
    std::ofstream progress{"progress.txt"};
    // The clocks since the start bit began, or 0 between bytes.
    unsigned since_start = 0, byte = 0;

    void watch() {
        if (pins.halted) fail("the firmware crashed");
        if (pins.frame_moves) record.frame_words.push_back(pins.frame_word);
        if (pins.verdict_moves) record.verdicts.push_back(pins.verdict);
        if (pins.progress_is_read) progress << pins.progress << '\n';
        if (!since_start && pins.uart_tx) return;
        if (since_start++ % clocks_a_bit != clocks_a_bit / 2) return;
        if (since_start <= 9 * clocks_a_bit) {
            byte = byte >> 1 | pins.uart_tx << 7;
        } else {
            record.text += static_cast<char>(byte);
            since_start = 0;
        }
    }
};

int main(int, char** arguments) {
    const unsigned long row_clocks = std::strtoul(arguments[2], nullptr, 10);
    const Page page;
    System system(std::atoi(arguments[1]));
    Vscanner& pins = system.pins;
    pins.scan_page = pins.scan_valid = 0;
    for (pins.rst = 1; system.clocks < 8;) system.tick();
    // The firmware takes a few clocks to start, and a sheet is fed only after that.
    for (pins.rst = 0; system.clocks < 1000 || !pins.scan_ready;) system.tick();
    pins.scan_page = 1;
    system.tick();

    system.clocks = 0;
    for (unsigned y = 0; y < page.height; y++) {
        for (unsigned long x = 0; x < row_clocks; x++) {
            pins.scan_valid = x < page.width;
            pins.scan_ends_row = x + 1 == page.width;
            if (pins.scan_valid) pins.scan_grey = page.pixels[size_t{y} * page.width + x];
            system.tick();
        }
    }
    pins.scan_page = pins.scan_valid = 0;
    for (const uint64_t limit = system.clocks + MOST_CLOCKS_AFTER; !system.record.is_complete(); system.tick()) {
        if (system.clocks == limit) fail("the firmware did not end the page");
    }
    system.record.print(system.clocks);
}
