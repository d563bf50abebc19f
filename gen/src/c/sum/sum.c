uint32_t glyphwalk_totals(const glyphwalk_feature *features, glyphwalk_total *totals) {
    glyphwalk_total sums[SUMS];
    for (int32_t i = 0; i < SUMS; i++) sums[i] = starts[i];
    add_trees(features, sums, 0);
    const uint32_t verdict = choose(sums);
    for (int32_t i = 0; i < GLYPHWALK_TOTALS; i++) totals[i] = sums[i];
    return verdict;
}

uint32_t glyphwalk_verdict(const glyphwalk_feature *features) {
    glyphwalk_total sums[SUMS];
    for (int32_t i = 0; i < SUMS; i++) sums[i] = starts[i];
    add_trees(features, sums, 1);
    return choose(sums);
}
