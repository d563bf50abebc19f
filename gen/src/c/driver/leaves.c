/* The core has walked the trees. Unless its first stage decided, the CPU combines their leaves. */
static inline int finish(const glyphwalk_feature *features, uint32_t *words, uint32_t beats, glyphwalk_answer *answer) {
    uint32_t leaves[WALKS];
    (void)features;
    answer->verdict = words[(beats - 1) * BEAT_WORDS];
    if (answer->verdict < GLYPHWALK_CLASSES) return GLYPHWALK_OK;
    if (!read_leaves(words, beats, leaves)) return GLYPHWALK_BAD_RESULT;
    answer->verdict = COMBINE;
    return GLYPHWALK_OK;
}
