uint32_t glyphwalk_score(const uint32_t *features, uint32_t leaf) {
    uint32_t black[PIXELS], blacks = 0;
    for (uint32_t word = 0; word < GLYPHWALK_SAMPLE_WORDS; word++) {
        for (uint32_t bits = features[word], pixel = 32 * word; bits && pixel < PIXELS; bits >>= 1, pixel++) {
            if (bits & 1) black[blacks++] = pixel;
        }
    }

    /* A leaf that owns no template prunes none. Scores are in eighths of a bit, and leads in sixteenths. */
    const uint32_t first = first_owned[leaf], count = first_owned[leaf + 1] - first;
    int64_t best = INT64_MIN, second = INT64_MIN;
    uint32_t winner = UINT32_MAX;
    for (uint32_t place = 0; place < (count ? count : TEMPLATES); place++) {
        const uint32_t index = count ? owned[first + place] : place, named = classes[index];
        const uint8_t *const own = &weights[index * PIXELS];
        uint32_t ink = 0;
        for (uint32_t i = 0; i < blacks; i++) ink += own[black[i]];
        const int64_t score = (int64_t)biases[index] + ink;
        if (score > best || (score == best && named < winner)) {
            if (named != winner) second = best;
            best = score;
            winner = named;
        } else if (named != winner && score > second) {
            second = score;
        }
    }
    return winner | (second > INT64_MIN && 2 * (best - second) < TOLERANCE ? GLYPHWALK_REJECTED : 0);
}

uint32_t glyphwalk_verdict(const uint32_t *features) {
    uint32_t leaf;
    walk(features, &leaf);
    return glyphwalk_score(features, leaf);
}
