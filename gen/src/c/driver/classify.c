/* There must be room. */
static inline void send_words(uintptr_t base, const uint32_t *words) {
    UNROLLED for (int32_t i = 0; i < INPUT_WORDS; i++) SET(INPUT, words[i]);
}

#if !PACKS && !defined(GLYPHWALK_WIDTH)
#if defined(__BIG_ENDIAN__) || (defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#error "the core takes a row as it lies in the memory of a little-endian CPU"
#endif

/* Sends a row from its word `first` on, by way of a copy that is aligned and padded. */
static inline void send_copy(uintptr_t base, const glyphwalk_feature *features, int32_t first) {
    glyphwalk_sample sample;
    sample.words[INPUT_WORDS - 1] = 0;
    UNROLLED for (int32_t i = 4 * first / (int32_t)sizeof *features; i < GLYPHWALK_FEATURES; i++) {
        sample.features[i] = features[i];
    }
    UNROLLED for (int32_t i = first; i < INPUT_WORDS; i++) SET(INPUT, sample.words[i]);
}
#endif

static inline void send_features(uintptr_t base, const glyphwalk_feature *features) {
#if PACKS
    uint32_t words[INPUT_WORDS];
    glyphwalk_pack(features, words);
    send_words(base, words);
#elif defined(GLYPHWALK_WIDTH)
    send_words(base, features);
#else
#ifdef __GNUC__
    if ((uintptr_t)features % 4 == 0) {
        typedef uint32_t __attribute__((may_alias)) any_word;
        const int32_t whole = GLYPHWALK_FEATURES * sizeof *features / 4;
        UNROLLED for (int32_t i = 0; i < whole; i++) SET(INPUT, ((const any_word *)(const void *)features)[i]);
        send_copy(base, features, whole);
        return;
    }
#endif
    send_copy(base, features, 0);
#endif
}

/* Waits for the oldest sample's result. */
static inline int receive(const glyphwalk_device *device, const glyphwalk_feature *features, glyphwalk_answer *answer) {
    const uintptr_t base = device->base;
    uint32_t words[MOST_BEATS * BEAT_WORDS];
    for (uint32_t *beat = words; beat != words + MOST_BEATS * BEAT_WORDS; beat += BEAT_WORDS) {
        uint32_t first = GET(RESULT);
        for (uint32_t waited = 0; first & EMPTY; first = GET(RESULT)) {
            if (++waited >= device->patience) return fault_in(GET(STATUS), GLYPHWALK_TIMED_OUT);
        }
        for (int32_t i = 1; i < BEAT_WORDS; i++) beat[i] = GET(RESULT);
        if (first & LAST) {
            if (first & VOID_VERDICT) return GLYPHWALK_BAD_TABLE;
            beat[0] = first - LAST;
            return finish(features, words, (uint32_t)(beat - words) / BEAT_WORDS + 1, answer);
        }
        beat[0] = first;
    }
    return GLYPHWALK_BAD_RESULT;
}

#if !HAS_DMA || PACKS
static inline void send(uintptr_t base, const glyphwalk_sample *sample) {
    if (PACKS) send_features(base, sample->features);
    else send_words(base, sample->words);
}

static int run_by_cpu(
    const glyphwalk_device *device, const glyphwalk_sample *samples, size_t count, glyphwalk_answer *answers) {
    const uintptr_t base = device->base;
    const glyphwalk_sample *next = samples, *const end = samples + count;
    for (; samples != end; samples++, answers++) {
        int outcome = next == samples ? wait_for(device, ROOM) : GLYPHWALK_OK;
        if (outcome) return outcome;
        if (next == samples) send(base, next++);
        while (next != end && GET(STATUS) & ROOM) send(base, next++);
        outcome = receive(device, samples->features, answers);
        if (outcome) return outcome;
    }
    return GLYPHWALK_OK;
}
#else
/* Where a result is laid out as an answer is, the CPU touches neither array. */
#if SELF_CONTAINED && GLYPHWALK_ANSWER_HAS_TOTALS
#define STORES (sizeof(glyphwalk_answer) == 4 * BEAT_WORDS && sizeof(glyphwalk_total) == 4 * SCORE_WORDS)
#else
#define STORES SELF_CONTAINED
#endif

/* The DMA's addresses have 32 bits. A longer one that was cut short would point into some other memory. */
static inline int is_in_reach(uint64_t address, size_t bytes) {
    return address + bytes <= (uint64_t)1 << 32;
}

static int run_by_dma(
    const glyphwalk_device *device, const glyphwalk_sample *samples, size_t count, glyphwalk_answer *answers) {
    const uintptr_t base = device->base;
    int outcome = GLYPHWALK_OK;
    if (!is_in_reach(GLYPHWALK_DMA_ADDRESS(samples), count * sizeof *samples)) return GLYPHWALK_BUS_ERROR;
    if (STORES && !is_in_reach(GLYPHWALK_DMA_ADDRESS(answers), count * sizeof *answers)) return GLYPHWALK_BUS_ERROR;
    GLYPHWALK_DMA_SYNC(samples, count * sizeof *samples);
    if (STORES) {
        GLYPHWALK_DMA_SYNC(answers, count * sizeof *answers);
        SET(TARGET, GLYPHWALK_DMA_ADDRESS(answers));
        SET(STORE, count);
    }
    SET(SOURCE, GLYPHWALK_DMA_ADDRESS(samples));
    SET(FETCH, (uint32_t)count * INPUT_WORDS);
    if (!STORES) {
        for (size_t i = 0; i < count && !outcome; i++) outcome = receive(device, samples[i].features, answers + i);
        return outcome;
    }
    for (uint32_t before = UINT32_MAX, left = (uint32_t)count; left != before; before = left, left = GET(STORE)) {
        outcome = wait_for(device, IDLE);
        if (outcome != GLYPHWALK_TIMED_OUT) break;
    }
    GLYPHWALK_DMA_SYNC(answers, count * sizeof *answers);
    return outcome;
}
#endif

int glyphwalk_classify_many(
    const glyphwalk_device *device, const glyphwalk_sample *samples, size_t count, glyphwalk_answer *answers) {
#if HAS_DMA && !PACKS
    /* FETCH counts to 2^24 words, which is more than a size_t may hold. */
    const uint32_t most = UINT32_C(0xffffff) / INPUT_WORDS;
    int outcome = GLYPHWALK_OK;
    while (count && !outcome) {
        const size_t part = count < most ? count : (size_t)most;
        outcome = run_by_dma(device, samples, part, answers);
        samples += part, answers += part, count -= part;
    }
    return conclude(device, outcome);
#else
    return count ? conclude(device, run_by_cpu(device, samples, count, answers)) : GLYPHWALK_OK;
#endif
}

int glyphwalk_classify(const glyphwalk_device *device, const glyphwalk_feature *features, glyphwalk_answer *answer) {
    const int outcome = wait_for(device, ROOM);
    if (!outcome) send_features(device->base, features);
    return conclude(device, outcome ? outcome : receive(device, features, answer));
}
