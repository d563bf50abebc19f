/* Runs both cores of litex_design.py, and shows on its LEDs which checks failed. */

#include <generated/mem.h>

#include "axi/second_driver.h"
#include "wishbone/first_driver.h"

__asm__(".section .start, \"ax\"\n.global _start\n_start: la sp, stack_top\ncall main\n1: j 1b\n.text");

enum { FINISHED = 0x80, IDENTITY = 0, STATUS = 3, REFUSED = 16 };
#define FRAME {.words = {0x5a5a1234, 0xf0f0, 7}}

/* A write to IDENTITY is refused, and must not stall the CPU. */
static int refuses(uintptr_t base) {
    volatile uint32_t *const registers = (volatile uint32_t *)base;
    registers[IDENTITY] = 0;
    return registers[STATUS] & REFUSED;
}

int main(void) {
    static const first_sample first_frame = FRAME;
    static const second_sample second_frame = FRAME;
    static second_answer by_second = {~0u};
    first_device first;
    second_device second;
    first_answer by_first = {~0u};
    const uint32_t due = first_verdict(first_frame.features);

    uint32_t failures = first_probe(&first, FIRST_BASE) || first_classify_many(&first, &first_frame, 1, &by_first);
    failures |= (by_first.verdict != due) << 1;
    /* This read puts into the data cache the word that the second core's DMA then writes. */
    (void)*(volatile uint32_t *)&by_second.verdict;
    failures |= (second_probe(&second, SECOND_BASE) || second_classify_many(&second, &second_frame, 1, &by_second)) << 2;
    failures |= (by_second.verdict != due) << 3;
    failures |= !refuses(FIRST_BASE) << 4 | !refuses(SECOND_BASE) << 5;
    *(volatile uint32_t *)LEDS = FINISHED | failures;
    return 0;
}
