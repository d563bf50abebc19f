/* Finds the pitch and the grid. Fixed-pitch ink is a wave along its line, with a trough between any two characters. */

#include "reader.h"

/* The pitch is found from about two stretches of so many characters. */
#define STRETCH 14
/* The grid's phase is measured once for so many places, from these blocks and two more on each side. */
#define BLOCK 4
#define BLOCKS (MOST_CELLS / BLOCK)
/* A whole turn of phase. */
#define TURN 1024

/* The ink in the middle halves of some places less the rest, and that in their right halves less the rest. */
typedef struct {
    int middle, right;
} Wave;

/* The places must lie on the page. */
static Wave measure_wave(const int *ink, int x, int pitch, int places) {
    const int quarter = pitch >> 2, first = ink[x >> FINE];
    int middles = 0, halves = 0, last = first;
    for (; places > 0; places--) {
        middles += ink[(x + 3 * quarter) >> FINE] - ink[(x + quarter) >> FINE];
        halves += last - ink[(x + 2 * quarter) >> FINE];
        x += pitch;
        last = ink[x >> FINE];
    }
    return (Wave){2 * middles - (last - first), 2 * halves + (last - first)};
}

static int strength(Wave wave) { return magnitude(wave.middle) + magnitude(wave.right); }

/* How far the ink lies right of the places' middles. The measures are nearly linear in that, and need no arctangent. */
static int phase(Wave wave) {
    const int part = TURN / 4 * wave.right / strength(wave);
    return wave.middle >= 0 ? part : TURN / 2 - part;
}

/* Counts the columns up to a stroke's thickness, so that stems make no wave of their own. */
static const int *count_covered(const Line *line, int rows, int most) {
    return count_columns(line->baseline - (rows << FINE), line->slope, rows, most);
}

/* The first column that has more than so much ink at it and before it. */
static int column_past(const int *ink, int amount) {
    int low = 0, high = page_width;
    while (low < high) {
        const int middle = (low + high) >> 1;
        if (ink[middle + 1] > amount) high = middle;
        else low = middle + 1;
    }
    return low;
}

/* The pitch of the strongest wave. The pitches tried are as far apart as keeps a stretch of so many places in step. */
static int best_pitch(const int *ink, int left, int right, int least, int most, int stretch) {
    int best = 0, strongest = 0;
    for (int pitch = least; pitch <= most; pitch += 2 * pitch / (7 * stretch)) {
        int total = 0;
        for (int x = left, places = (right - left) / pitch; places > 0; places -= stretch, x += stretch * pitch) {
            total += strength(measure_wave(ink, x, pitch, min(places, stretch)));
        }
        if (total > strongest) strongest = total, best = pitch;
    }
    return best;
}

int find_pitch(const Line *line, int height) {
    const int most = max(1, line->core / 5), span = min(page_width, 3 * STRETCH * max(line->core, height * 2 / 3));
    const int *const ink = count_covered(line, line->core, most);
    int left = 0;
    for (int x = 0; x + span <= page_width; x += 32) {
        if (ink[x + span] - ink[x] > ink[left + span] - ink[left]) left = x;
    }
    if (ink[left + span] - ink[left] < 2 * max(line->core, height) * most) return 0;
    const int right = column_past(ink, ink[left + span] - 1) << FINE;
    left = column_past(ink, ink[left]) << FINE;

    const int core = line->core << FINE, least = max(LEAST_PITCH << FINE, SHARE(0.55, core));
    /* The core may be far lower than the letters, as in a line with many dashes. */
    const int most_pitch = min(MOST_PITCH << FINE, max(SHARE(2.1, core), SHARE(1.3, height << FINE)));
    const int rough = best_pitch(ink, left, right, least, most_pitch, STRETCH / 2);
    return rough ? best_pitch(ink, left, right, SHARE(0.96, rough), SHARE(1.05, rough), STRETCH) : 0;
}

int find_grid(const Line *line, Gauge *gauge, int *edges) {
    static Wave waves[2 + BLOCKS + 2];
    static int shifts[BLOCKS];
    const int pitch = gauge->pitch;
    const int *const ink = count_covered(line, PIXELS(gauge->height), max(1, PART(0.15, gauge->height)));
    if (!ink[page_width]) return 0;
    const int left = column_past(ink, 0) << FINE, right = column_past(ink, ink[page_width] - 1) << FINE;
    const int whole = ((page_width << FINE) - left) / pitch;
    const int places = min((right - left) / pitch + 2, MOST_CELLS - 1), blocks = (places + BLOCK - 1) / BLOCK;
    for (int block = 0; block < blocks; block++) {
        const int first = min(block * BLOCK, whole);
        waves[2 + block] = measure_wave(ink, left + first * pitch, pitch, min(BLOCK, whole - first));
    }
    waves[2 + blocks] = waves[3 + blocks] = (Wave){0, 0};

    int shift = 0, drift = 0, weight = 0, last_weight = 0;
    for (int block = 0; block < blocks; block++) {
        const Wave *const w = waves + block;
        const Wave near = {w[0].middle + 2 * w[1].middle + 3 * w[2].middle + 2 * w[3].middle + w[4].middle,
                           w[0].right + 2 * w[1].right + 3 * w[2].right + 2 * w[3].right + w[4].right};
        const int turn = strength(near) ? ((phase(near) - shift + TURN / 2) & (TURN - 1)) - TURN / 2 : 0;
        const int both = min(last_weight, strength(w[2]));
        shifts[block] = shift += turn;
        drift += turn * both;
        weight += both;
        last_weight = strength(w[2]);
    }
    /* A short line's drift says little, so it is weighed against as much as two sound blocks have. */
    gauge->pitch += pitch * (drift / (weight + PIXELS(pitch) * PIXELS(gauge->height) / 4 + 1)) / (TURN * BLOCK);
    gauge->pitch = clamp(gauge->pitch, LEAST_PITCH << FINE, MOST_PITCH << FINE);

    /* The grid starts a place early, in case its shift uncovers the first ink. */
    for (int place = 0; place <= places + 1; place++) {
        const int from = max(0, place - 1 - BLOCK / 2);
        const int block = min(from / BLOCK, blocks - 1), next = min(block + 1, blocks - 1);
        const int here = shifts[block] + (shifts[next] - shifts[block]) * (from % BLOCK) / BLOCK;
        edges[place] = left + (place - 1) * pitch + (pitch >> 4) * here / (TURN >> 4);
    }
    return places + 1;
}
