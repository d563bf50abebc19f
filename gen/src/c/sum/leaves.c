uint32_t glyphwalk_add_leaves(const uint32_t *leaves, glyphwalk_total *totals) {
    glyphwalk_total sums[SUMS];
    for (int32_t i = 0; i < SUMS; i++) sums[i] = starts[i];
    for (int32_t tree = 0; tree < TREES; tree++) {
        const uint32_t *const first = &first_scores[leaves[tree]];
        for (uint32_t score = first[0]; score < first[1]; score++) sums[targets[score]] += weights[score];
    }
    const uint32_t verdict = choose(sums);
    for (int32_t i = 0; i < GLYPHWALK_TOTALS; i++) totals[i] = sums[i];
    return verdict;
}
