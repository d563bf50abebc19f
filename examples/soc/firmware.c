/* Classifies the samples with the CPU alone and then with the core, and prints the cycles and the mismatches. */

#include "glyphwalk_driver.h"
/* It defines SAMPLES, `samples`, and `expected`: the words of what the software on the PC answers. */
#include "samples.h"

#define UART (*(volatile uint32_t *)0x40000000)
#define CORE 0x80000000u
/* So many samples are also sent one at a time. */
#define SINGLES (SAMPLES < 32 ? SAMPLES : 32)

__asm__(".section .start, \"ax\"\n.global _start\n_start: la sp, stack_top\ncall main\nebreak\n.text");

static glyphwalk_answer by_cpu[SAMPLES], by_core[SAMPLES], singly[SINGLES];

static uint64_t cycles(void) {
    uint32_t high, low, again;
    do {
        __asm__ volatile("rdcycleh %0\nrdcycle %1\nrdcycleh %2" : "=r"(high), "=r"(low), "=r"(again) : : "memory");
    } while (high != again);
    return (uint64_t)high << 32 | low;
}

/* The CPU cannot divide, and the compiler's own routines would take 3 KiB of a board's RAM. */
static __attribute__((noinline)) uint64_t divide(uint64_t number, uint32_t divisor) {
    for (uint32_t bit = 0, rest = 0; bit < 64; bit++) {
        rest = rest << 1 | (uint32_t)(number >> 63);
        number <<= 1;
        if (rest >= divisor) rest -= divisor, number |= 1;
    }
    return number;
}

static __attribute__((noinline)) void print_number(uint64_t number) {
    const uint64_t tens = divide(number, 10);
    if (tens) print_number(tens);
    UART = '0' + (uint32_t)(number - 10 * tens);
}

static void report(const char *key, uint64_t value) {
    while (*key) UART = (uint8_t)*key++;
    UART = ' ';
    print_number(value);
    UART = '\r';
    UART = '\n';
}

static int differ(const void *a, const void *b, size_t bytes) {
    while (bytes--) {
        if (((const uint8_t *)a)[bytes] != ((const uint8_t *)b)[bytes]) return 1;
    }
    return 0;
}

static int is_wrong(const glyphwalk_answer *answer, int sample) {
#if GLYPHWALK_ANSWER_HAS_TOTALS
    /* Only a regressor's totals are among what is expected. Others must equal the CPU's. */
    const int is_regressor = sizeof expected[0] > sizeof expected[0][0];
    const void *const totals = is_regressor ? (const void *)(expected[sample] + 1) : by_cpu[sample].totals;
    if (differ(answer->totals, totals, sizeof answer->totals)) return 1;
#endif
    return differ(&answer->verdict, expected[sample], sizeof answer->verdict);
}

int main(void) {
    glyphwalk_device device;
    int outcome = glyphwalk_probe(&device, CORE);
    uint64_t start = cycles();
    if (!outcome) outcome = glyphwalk_load_table(&device);
    report("load_cycles", cycles() - start);

    start = cycles();
    for (int i = 0; i < SAMPLES; i++) {
#if GLYPHWALK_ANSWER_HAS_TOTALS
        by_cpu[i].verdict = glyphwalk_totals(samples[i].features, by_cpu[i].totals);
#else
        by_cpu[i].verdict = glyphwalk_verdict(samples[i].features);
#endif
    }
    report("cpu_cycles", cycles() - start);

    start = cycles();
    if (!outcome) outcome = glyphwalk_classify_many(&device, samples, SAMPLES, by_core);
    report("accelerated_cycles", cycles() - start);

    start = cycles();
    for (int i = 0; i < SINGLES && !outcome; i++) outcome = glyphwalk_classify(&device, samples[i].features, &singly[i]);
    report("single_sample_cycles", divide(cycles() - start, SINGLES));

    uint32_t mismatches = 0;
    for (int i = 0; i < SAMPLES; i++) {
        if (is_wrong(&by_cpu[i], i) || is_wrong(&by_core[i], i) || (i < SINGLES && is_wrong(&singly[i], i))) {
            if (!mismatches++) report("first_mismatch", (uint32_t)i);
        }
    }
    if (outcome) report("driver_error", (uint32_t)-outcome);
    report("samples", SAMPLES);
    report("mismatches", mismatches);
    return 0;
}
