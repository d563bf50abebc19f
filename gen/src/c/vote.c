#if defined(__GNUC__) && __GNUC__ >= 8
#define UNROLLED _Pragma("GCC unroll 8")
#else
#define UNROLLED
#endif

#define WALKS (9 * TREES)

static inline int every_tree_names(uint32_t winner, const uint32_t *leaves) {
    for (int32_t tree = 0; tree < TREES; tree++) {
        int32_t at = tree;
        for (; at < WALKS; at += TREES) {
            const uint32_t vote = votes[leaves[at]][0];
            if (vote >> 16 && (vote & 0xffff) == winner) break;
        }
        if (at >= WALKS) return 0;
    }
    return 1;
}

uint32_t glyphwalk_vote(const uint32_t *leaves) {
    uint32_t scores[GLYPHWALK_CLASSES];
    UNROLLED for (int32_t i = 0; i < GLYPHWALK_CLASSES; i++) scores[i] = 0;

    /* Scores only grow, so the two highest can be followed as the votes come. A tie goes to the earlier class. */
    uint32_t winner = 0, best = 0, second = 0;
    for (int32_t at = 0; at < WALKS; at++) {
        const uint32_t *const own = votes[leaves[at]];
        UNROLLED for (uint32_t place = 0; place < sizeof votes[0] / sizeof votes[0][0]; place++) {
            if (place > 0 && !own[place]) break;
            const uint32_t named = own[place] & 0xffff, score = scores[named] += own[place] >> 16;
            if (score < second) continue;
            if (named == winner) {
                best = score;
            } else if (score > best || (score == best && named < winner)) {
                second = best;
                best = score;
                winner = named;
            } else {
                second = score;
            }
        }
    }
    const int64_t lead = best - second;
    const int rejected = lead < TOLERANCE || !best || (UNANIMOUS && !every_tree_names(winner, leaves));
    return winner | GLYPHWALK_VOTED | (rejected ? GLYPHWALK_REJECTED : 0);
}

#define WORDS GLYPHWALK_SAMPLE_WORDS
#define SPARE (32 * WORDS - GLYPHWALK_WIDTH * GLYPHWALK_HEIGHT) /* the bits past the last pixel */
#define MARGIN (GLYPHWALK_WIDTH / 32 + 1)                       /* white words, enough for a row */
#define OFFSET (GLYPHWALK_WIDTH % 32)

/* Walks a frame that has margins as seen from the row above and from the row below. The vote takes any order. */
static void walk_rows(const uint32_t *frame, uint32_t *leaves) {
#if GLYPHWALK_WIDTH % 8 == 0 && LOWEST_BYTE == 0
    walk((const unsigned char *)frame - GLYPHWALK_WIDTH / 8, leaves);
    walk((const unsigned char *)frame + GLYPHWALK_WIDTH / 8, leaves + TREES);
#else
    uint32_t moved[WORDS];
    UNROLLED for (int32_t i = 0; i < WORDS; i++) {
        moved[i] = frame[i - MARGIN + 1] << OFFSET | frame[i - MARGIN] >> 1 >> (31 - OFFSET);
    }
    walk(moved, leaves);
    UNROLLED for (int32_t i = 0; i < WORDS; i++) {
        moved[i] = frame[i + MARGIN - 1] >> OFFSET | frame[i + MARGIN] << 1 << (31 - OFFSET);
    }
    walk(moved, leaves + TREES);
#endif
}

/* `leaves` holds those of the frame as it is, and has room for those of the eight shifts. */
PART uint32_t second_stage(const uint32_t *x, uint32_t *leaves) {
    uint32_t padded[3][MARGIN + WORDS + MARGIN];
    uint32_t *const plain = padded[0] + MARGIN, *const left = padded[1] + MARGIN, *const right = padded[2] + MARGIN;
    for (int32_t i = 0; i < MARGIN; i++) {
        plain[-1 - i] = left[-1 - i] = right[-1 - i] = plain[WORDS + i] = left[WORDS + i] = right[WORDS + i] = 0;
    }
    UNROLLED for (int32_t i = 0; i < WORDS; i++) plain[i] = x[i];
    plain[WORDS - 1] &= UINT32_MAX >> SPARE;
    UNROLLED for (int32_t i = 0; i < WORDS; i++) {
        left[i] = (plain[i] << 1 | plain[i - 1] >> 31) & has_left[i];
        right[i] = (plain[i] >> 1 | plain[i + 1] << 31) & has_right[i];
    }
    walk(left, leaves + TREES);
    walk(right, leaves + 2 * TREES);
    walk_rows(plain, leaves + 3 * TREES);
    walk_rows(left, leaves + 5 * TREES);
    walk_rows(right, leaves + 7 * TREES);
    return glyphwalk_vote(leaves);
}

uint32_t glyphwalk_verdict(const uint32_t *features) {
    uint32_t leaves[WALKS], agreed = 0, count = 0;
    walk(features, leaves);
    UNROLLED for (int32_t tree = 0; tree < TREES; tree++) {
        const uint32_t named = sure[leaves[tree]];
        if (!named) continue;
        if (agreed && named != agreed) return second_stage(features, leaves);
        agreed = named;
        count++;
    }
    return count >= QUORUM ? agreed - 1 : second_stage(features, leaves);
}
