/* Runs both cores of litex_design.py, and shows on its LEDs how many calls failed or differed from the CPU. */

#include "axi/second_driver.h"
#include "mem.h"
#include "wishbone/first_driver.h"

__asm__(".section .start, \"ax\"\n.global _start\n_start: la sp, stack_top\ncall main\n1: j 1b\n.text");

enum { FINISHED = 0x80 };
#define FRAME {.words = {0x5a5a1234, 0xf0f0, 7}}

int main(void) {
    static const first_sample first_frame = FRAME;
    static const second_sample second_frame = FRAME;
    first_device first;
    second_device second;
    first_answer by_first = {~0u};
    second_answer by_second = {~0u};

    uint32_t failures = first_probe(&first, FIRST_BASE) || first_classify_many(&first, &first_frame, 1, &by_first);
    failures += second_probe(&second, SECOND_BASE) || second_classify_many(&second, &second_frame, 1, &by_second);
    const uint32_t due = first_verdict(first_frame.features);
    *(volatile uint32_t *)LEDS = FINISHED | (failures + (by_first.verdict != due) + (by_second.verdict != due));
    return 0;
}
