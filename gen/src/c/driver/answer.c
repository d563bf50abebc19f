/* The core's one beat is the answer. */
static inline int finish(const glyphwalk_feature *features, uint32_t *words, uint32_t beats, glyphwalk_answer *answer) {
    (void)features, (void)beats;
    answer->verdict = words[0];
#if SCORE_WORDS == 1
    for (int32_t i = 0; i < GLYPHWALK_TOTALS; i++) answer->totals[i] = (int32_t)words[1 + i];
#elif SCORE_WORDS == 2
    for (int32_t i = 0; i < GLYPHWALK_TOTALS; i++) {
        answer->totals[i] = (int64_t)((uint64_t)words[2 + 2 * i] << 32 | words[1 + 2 * i]);
    }
#endif
    return GLYPHWALK_OK;
}
