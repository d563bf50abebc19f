/* The height of capitals and ascenders: the tallest height that is common among letters on the baseline. */

#include "reader.h"

#define HEIGHTS (2 * MOST_HEIGHT)
/* Past so many letters, the older ones count half. */
#define MEMORY 512

void forget_heights(Heights *heights) {
    for (int i = 0; i < HEIGHTS; i++) heights->counts[i] = 0;
    heights->total = 0;
}

static int around(const int *counts, int height) {
    return counts[height - 1] + 2 * counts[height] + counts[height + 1];
}

int learn_height(Heights *heights, const Reading *reading) {
    int *const counts = heights->counts;
    const int near = SHARE(0.1, reading->gauge.height) + (1 << FINE) / 2, rough = PIXELS(reading->gauge.height);
    for (const Cell *cell = reading->cells; cell < reading->cells + reading->count; cell++) {
        if (!cell->height || cell->height >= HEIGHTS || magnitude((cell->foot << FINE) - cell->line) > near) continue;
        /* Brackets are taller than letters, and narrower. */
        if (cell->width < SHARE(0.3, cell->height << FINE)) continue;
        counts[cell->height]++;
        heights->total++;
    }
    if (heights->total > MEMORY) {
        heights->total = 0;
        for (int i = 0; i < HEIGHTS; i++) heights->total += counts[i] >>= 1;
    }
    /* Among more than a few letters, one alone is not common. */
    const int common = max(heights->total > 6 ? 2 : 1, SHARE(0.14, heights->total));
    for (int height = min(MOST_HEIGHT, rough * 3 / 2); height >= LEAST_HEIGHT; height--) {
        if (around(counts, height) <= common || around(counts, height) <= around(counts, height - 1)) continue;
        const int reach = 1 + height / 24;
        int sum = 0, count = 0;
        for (int i = height - reach; i <= height + reach; i++) sum += i * counts[i], count += counts[i];
        return (sum << FINE) / count;
    }
    return reading->gauge.height;
}
