/* Runs the driver of a self-contained core against registers and a DMA that answer with the model's C. */

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "glyphwalk_driver.h"

enum { SAMPLES = 20 };
static struct {
    glyphwalk_sample samples[SAMPLES];
    glyphwalk_answer answers[SAMPLES];
} memory;
/* The DMA finds `memory` at this address. */
static uint64_t origin;

static uint32_t read_register(uintptr_t offset);
static void write_register(uintptr_t offset, uint32_t value);
#define GLYPHWALK_READ(base, offset) read_register((base) + (offset))
#define GLYPHWALK_WRITE(base, offset, value) write_register((base) + (offset), value)
#define GLYPHWALK_DMA_ADDRESS(pointer) (origin + (uint64_t)((const char *)(pointer) - (const char *)&memory))
#include "glyphwalk_driver.c"

static glyphwalk_sample gathered;
static uint32_t results[2 * SAMPLES * BEAT_WORDS], registers[16];
static size_t words_in, words_made, words_out;

static glyphwalk_answer answer_of(const glyphwalk_feature *features) {
    glyphwalk_answer answer;
    memset(&answer, 0, sizeof answer);
#if GLYPHWALK_ANSWER_HAS_TOTALS
    glyphwalk_totals(features, answer.totals);
#endif
    answer.verdict = glyphwalk_verdict(features);
    return answer;
}

static void take(uint32_t word) {
    gathered.words[words_in++ % INPUT_WORDS] = word;
    if (words_in % INPUT_WORDS) return;
    const glyphwalk_answer answer = answer_of(gathered.features);
    results[words_made] = answer.verdict;
#if GLYPHWALK_ANSWER_HAS_TOTALS
    memcpy(results + words_made + 1, answer.totals, sizeof answer.totals);
#endif
    words_made += BEAT_WORDS;
}

/* The DMA moves a word and a result for each read of a register. */
static void move(void) {
    uint32_t *const source = registers + SOURCE / 4, *const target = registers + TARGET / 4;
    if (registers[FETCH / 4]) {
        uint32_t word;
        memcpy(&word, (char *)&memory + (*source - origin), 4);
        take(word);
        *source += 4, registers[FETCH / 4]--;
    }
    if (registers[STORE / 4] && words_out < words_made) {
        memcpy((char *)&memory + (*target - origin), results + words_out, 4 * BEAT_WORDS);
        words_out += BEAT_WORDS, *target += 4 * BEAT_WORDS, registers[STORE / 4]--;
    }
}

static uint32_t read_register(uintptr_t offset) {
    move();
    switch (offset) {
    case IDENTITY: return IDENTITY_VALUE;
    case CHECKSUM: return CHECKSUM_VALUE;
    case SHAPE: return SHAPE_VALUE;
    case STATUS: return registers[FETCH / 4] || registers[STORE / 4] ? 0 : IDLE | (rand() % 3 ? ROOM : 0);
    case STORE: return registers[STORE / 4];
    }
    assert(offset == RESULT);
    if (words_out == words_made) return EMPTY;
    const uint32_t flag = words_out % BEAT_WORDS ? 0 : LAST;
    return results[words_out++] | flag;
}

static void write_register(uintptr_t offset, uint32_t value) {
    registers[offset / 4] = value;
    if (offset == INPUT) take(value);
}

static void check(int index) {
    const glyphwalk_answer due = answer_of(memory.samples[index].features);
    assert(!memcmp(&due, memory.answers + index, sizeof due));
}

int main(void) {
    glyphwalk_device device;
    origin = 0x1000;
    for (size_t i = 0; i < sizeof memory.samples; i++) ((unsigned char *)memory.samples)[i] = (unsigned char)rand();
    assert(glyphwalk_probe(&device, 0) == GLYPHWALK_OK);

    /* The batch takes longer than this, but each wait sees progress. */
    device.patience = 4 * INPUT_WORDS + 8;
    assert(glyphwalk_classify_many(&device, memory.samples, SAMPLES, memory.answers) == GLYPHWALK_OK);
    for (int i = 0; i < SAMPLES; i++) check(i);

    /* Each row ends where its allocation does, and starts at every alignment in turn. */
    memset(memory.answers, 0, sizeof memory.answers);
    for (int i = 0; i < SAMPLES; i++) {
        glyphwalk_feature *const block = malloc(sizeof *block * (GLYPHWALK_FEATURES + i % 4));
        memcpy(block + i % 4, memory.samples[i].features, sizeof memory.samples[i].features);
        assert(glyphwalk_classify(&device, block + i % 4, memory.answers + i) == GLYPHWALK_OK);
        check(i);
        free(block);
    }

    if (HAS_DMA) {
        origin = UINT32_MAX - 3;
        assert(glyphwalk_classify_many(&device, memory.samples, SAMPLES, memory.answers) == GLYPHWALK_BUS_ERROR);
        assert(!registers[FETCH / 4] && !registers[STORE / 4]);
    }
    return 0;
}
