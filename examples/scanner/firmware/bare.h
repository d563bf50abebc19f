/* The devices of the bare CPU, which cpu_alone.cpp simulates. The scanner puts each row in RAM, and waits. */

#include <stdint.h>

#define DEVICES ((volatile uint32_t *)0x40000000)
enum { UART, SCANNER_WIDTH, SCANNER_ROW, WITNESS_FRAME, WITNESS_VERDICT, SCANNER_PROGRESS };

static inline int scanner_width(void) { return (int)DEVICES[SCANNER_WIDTH]; }

/* The next row, or null after the last. */
static inline const uint8_t *scanner_row(void) { return (const uint8_t *)DEVICES[SCANNER_ROW]; }

/* What the whole system saw at this point, so that this CPU does the very same work. */
static inline int scanner_progress(void) { return (int)DEVICES[SCANNER_PROGRESS]; }

/* Shows the simulator a frame and its verdict, for the comparison with the hardware's. */
static inline void witness(const uint32_t *frame, uint32_t verdict) {
    __asm__ volatile("" : : : "memory");
    DEVICES[WITNESS_FRAME] = (uint32_t)frame;
    DEVICES[WITNESS_VERDICT] = verdict;
    __asm__ volatile("" : : : "memory");
}

static inline void put_byte(char byte) { DEVICES[UART] = (uint8_t)byte; }
