/* Turns a result into the model's leaves. Each beat has one of each tree, from its second word on. */
static inline int read_leaves(const uint32_t *words, uint32_t beats, uint32_t *leaves) {
    if (beats != WALKS / TREES) return 0;
    for (; beats; beats--, words += BEAT_WORDS) {
        for (int32_t tree = 0; tree < TREES; tree++) {
            const uint32_t at = fields[tree][0] / 32, shift = fields[tree][0] % 32, bits = fields[tree][1];
            uint32_t leaf = bits ? words[at] >> shift : 0;
            if (shift + bits > 32) leaf |= words[at + 1] << (32 - shift);
            if (bits < 32) leaf &= ((uint32_t)1 << bits) - 1;
            if (leaf >= fields[tree][2]) return 0;
            *leaves++ = fields[tree][3] + leaf;
        }
    }
    return 1;
}
