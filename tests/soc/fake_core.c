/* Runs the driver against registers that replay a script, and then against ones that misbehave.
 * The test writes script.h: SAMPLES, `samples`, the `inputs` that the core must get, and the `results` that it gives. */

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "glyphwalk_driver.h"

static uint32_t read_register(uintptr_t offset);
static void write_register(uintptr_t offset, uint32_t value);
#define GLYPHWALK_READ(base, offset) read_register((base) + (offset))
#define GLYPHWALK_WRITE(base, offset, value) write_register((base) + (offset), value)
#include "glyphwalk_driver.c"
#include "script.h"

static enum { SOUND, ABSENT, FOREIGN, SILENT, UNLOADED, BABBLING } state;
static size_t words_in, words_out, answered, resets;

static uint32_t read_register(uintptr_t offset) {
    const size_t inside = words_in / INPUT_WORDS - answered;
    switch (offset) {
    case IDENTITY: return state == ABSENT ? 0xffffffff : IDENTITY_VALUE;
    case CHECKSUM: return CHECKSUM_VALUE + (state == FOREIGN);
    case SHAPE: return SHAPE_VALUE;
    case STATUS: return IDLE | (inside < 3 && rand() % 3 ? ROOM : 0);
    }
    assert(offset == RESULT);
    if (state == SILENT || !inside || rand() % 4 == 0) return EMPTY;
    if (state == UNLOADED) return LAST | 3 << 16;
    if (state == BABBLING) return rand() % MOST_BEATS ? (uint32_t)rand() >> 2 >> rand() % 29 : LAST | 1 << 16;
    answered += !!(results[words_out] & LAST);
    return results[words_out++];
}

static void write_register(uintptr_t offset, uint32_t value) {
    if (offset == RESET) {
        words_in = words_out = answered = 0;
        resets++;
    } else {
        assert(offset == INPUT && words_in / INPUT_WORDS - answered < 3 && value == inputs[words_in]);
        words_in++;
    }
}

static void check(const glyphwalk_answer *answer, const glyphwalk_sample *sample) {
    assert(answer->verdict == glyphwalk_verdict(sample->features));
#if GLYPHWALK_ANSWER_HAS_TOTALS
    glyphwalk_total totals[GLYPHWALK_TOTALS];
    glyphwalk_totals(sample->features, totals);
    assert(!memcmp(totals, answer->totals, sizeof totals));
#endif
}

int main(void) {
    static glyphwalk_answer answers[SAMPLES];
    glyphwalk_device device;
    state = ABSENT;
    assert(glyphwalk_probe(&device, 0) == GLYPHWALK_NO_CORE);
    state = FOREIGN;
    assert(glyphwalk_probe(&device, 0) == GLYPHWALK_OTHER_CORE && !resets);
    state = SOUND;
    assert(glyphwalk_probe(&device, 0) == GLYPHWALK_OK && glyphwalk_load_table(&device) == GLYPHWALK_OK);

    state = SILENT;
    assert(glyphwalk_classify_many(&device, samples, SAMPLES, answers) == GLYPHWALK_TIMED_OUT && resets == 2);
    state = UNLOADED;
    assert(glyphwalk_classify(&device, samples[0].features, answers) == GLYPHWALK_BAD_TABLE);
    state = BABBLING;
    for (int round = 0; round < 1000; round++) {
        const int outcome = glyphwalk_classify(&device, samples[0].features, answers);
        assert(outcome == GLYPHWALK_BAD_RESULT || outcome == GLYPHWALK_OK);
        write_register(RESET, 1);
    }

    state = SOUND;
    assert(glyphwalk_classify_many(&device, NULL, 0, NULL) == GLYPHWALK_OK);
    assert(glyphwalk_classify(&device, samples[0].features, answers) == GLYPHWALK_OK);
    assert(glyphwalk_classify_many(&device, samples + 1, SAMPLES - 1, answers + 1) == GLYPHWALK_OK);
    for (int i = 0; i < SAMPLES; i++) check(&answers[i], &samples[i]);
    return 0;
}
