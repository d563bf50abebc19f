/* Turns a result into the model's leaves. There is a beat for each, and then one for the verdict. */
static inline int read_leaves(const uint32_t *words, uint32_t beats, uint32_t *leaves) {
    if (beats != WALKS + 1) return 0;
    for (int32_t walk = 0; walk < WALKS; walk++) {
        if (words[walk] >= sizeof leaf_of_number / sizeof leaf_of_number[0]) return 0;
        leaves[walk] = leaf_of_number[words[walk]];
    }
    return 1;
}
