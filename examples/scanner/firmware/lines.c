/* Finds lines in the ink of sloping rows, and the page's skew from how sharply those rise and fall. */

#include "reader.h"

/* The skews that are tried: half a degree apart, up to four degrees each way. */
#define SKEW_STEP 572
#define SKEWS 17
/* A trial takes a patch of the page. Its width is such that half a degree blurs a line without hiding it. */
#define PATCH_ROWS 48
#define PATCH_WIDTH 768
/* Once so many letters have been read, their baselines tell the slope better. */
#define SETTLED 60

/* The profile is a ring of so many rows, which are counted in batches. */
#define RING 256
#define BATCH 8
#define AT(row) ((row) & (RING - 1))

static int slope, letters_read;
static int sharpness[SKEWS], patch_top;

/* A sloping row has the number of the page's row that it meets in the middle of the page. */
static int cursor, counted;
/* The letters' height that the profile was made for. */
static int profile_height;
/* The ink of each row; the same less underlines; and the sum of that over all earlier rows. */
static int raw[RING], profile[RING];
static unsigned sums[RING];

/* How many rows a line falls from the middle of the page to its lower end. */
static int fall(void) { return magnitude(slope) * page_width >> (FINE + 5); }

static void restart_profile(int height) {
    counted = cursor - 2 * height;
    for (int row = counted - height; row < counted; row++) raw[AT(row)] = profile[AT(row)] = sums[AT(row)] = 0;
}

void begin_lines(void) {
    slope = letters_read = patch_top = cursor = profile_height = 0;
    for (int i = 0; i < SKEWS; i++) sharpness[i] = 0;
}

/* Where in the next patch's rows the most ink is, or -1 if they have less than a word's. */
static int inkiest_patch(int width, int height) {
    const int *const ink = count_columns(patch_top << FINE, 0, PATCH_ROWS, height / 4);
    int best = -1, most = height * height;
    for (int left = 0; left + width <= page_width; left += 64) {
        if (ink[left + width] - ink[left] > most) most = ink[left + width] - ink[left], best = left;
    }
    return best;
}

/* Tries every skew on the next patch, and takes the one that has been sharpest so far. */
static void try_skews(int height) {
    const int width = min(PATCH_WIDTH, page_width), swing = (SKEWS / 2 * SKEW_STEP * width >> (FINE + 5)) + 1;
    wait_for_row(patch_top + PATCH_ROWS + swing);
    const int left = inkiest_patch(width, height), top = patch_top << FINE;
    patch_top += PATCH_ROWS;
    if (left < 0) return;

    int best = SKEWS / 2;
    for (int i = 0; i < SKEWS; i++) {
        const int trial = (i - SKEWS / 2) * SKEW_STEP;
        const int *const ink = count_rows(left, left + width, top - (trial * width >> 5), trial, PATCH_ROWS);
        int sum = 0;
        for (int row = 0; row + 6 <= PATCH_ROWS; row += 2) {
            const int change = ink[row + 6] - 2 * ink[row + 3] + ink[row];
            sum += change * change >> 8;
        }
        /* Sheets mostly lie straight, so a steep slope needs more evidence. */
        sharpness[i] += sum - (sum >> 4) * magnitude(i - SKEWS / 2);
    }
    for (int i = 0; i < SKEWS; i++) {
        if (sharpness[i] > sharpness[best]) best = i;
    }
    const int old_slope = slope;
    slope = (best - SKEWS / 2) * SKEW_STEP;
    if (best > 0 && best < SKEWS - 1) {
        const int before = sharpness[best] - sharpness[best - 1], after = sharpness[best] - sharpness[best + 1];
        slope += SKEW_STEP / 2 * (before - after) / (before + after + 1);
    }
    /* Old patches fade, which also keeps the sums small. */
    for (int i = 0; i < SKEWS; i++) sharpness[i] -= sharpness[i] >> 3;
    if (magnitude(slope - old_slope) > SKEW_STEP / 4) restart_profile(height);
}

/* Counts more rows. A row counts for no more than one that is `apart` from it, which leaves out an underline. */
static void extend_profile(int apart) {
    wait_for_row(counted + BATCH + fall() + 1);
    const int *const ink = count_rows(0, page_width, (counted << FINE) - (slope * page_width >> 5), slope, BATCH);
    for (int i = 0; i < BATCH; i++, counted++) {
        const int row = counted - apart, above = raw[AT(row - apart)], below = raw[AT(counted)] = ink[i + 1] - ink[i];
        profile[AT(row)] = min(raw[AT(row)], max(above, below));
        sums[AT(row + 1)] = sums[AT(row)] + (unsigned)profile[AT(row)];
    }
}

static int ink_over(int row, int rows) { return (int)(sums[AT(row)] - sums[AT(row - rows)]); }

/* Whether the rows over the cursor hold more ink than any others nearby. */
static int is_peak(int rows, int reach) {
    const int ink = ink_over(cursor, rows);
    for (int away = 1; away <= reach; away++) {
        if (ink_over(cursor + away, rows) >= ink || ink_over(cursor - away, rows) > ink) return 0;
    }
    return 1;
}

int find_line(Line *line, int letter_height) {
    if (8 * magnitude(letter_height - profile_height) > letter_height) restart_profile(profile_height = letter_height);
    const int height = profile_height;
    const int rows = SHARE(0.7, height), reach = SHARE(0.4, height), apart = max(1, SHARE(0.16, height));
    const int least = SHARE(0.04, height * height), ahead = height + apart;
    /* The skew is tried ahead of the lines, as far as the band can spare. */
    const int lead = clamp(band_rows() - 7 * height, 0, height * 3 / 2);
    int ground;
    for (;; cursor++) {
        while (letters_read < SETTLED && patch_top < cursor + lead) try_skews(height);
        while (counted <= cursor + ahead) {
            if (!wait_for_row(cursor - fall() - 2 * height)) return 0;
            extend_profile(apart);
        }
        if (ink_over(cursor, rows) < least || !is_peak(rows, reach)) continue;
        /* A ragged border puts ink in every row. */
        ground = INT32_MAX;
        for (int row = cursor - 2 * height + 2; row < cursor + height - 2; row += 2) {
            ground = min(ground, ink_over(row + 2, 4) >> 2);
        }
        if (ink_over(cursor, rows) - ground * rows >= least) break;
    }

    const int edge = ground + SHARE(0.4, ink_over(cursor, rows) - ground * rows) / rows;
    int top = cursor - rows + rows / 4, bottom = cursor - rows * 3 / 8;
    while (top > cursor - 2 * height + 1 && profile[AT(top - 1)] > edge) top--;
    while (bottom < cursor + height && profile[AT(bottom)] > edge) bottom++;
    *line = (Line){(bottom << FINE) - (slope * page_width >> 5), slope, bottom - top};
    cursor++;
    return 1;
}

void follow_line(const Reading *reading) {
    const int middle = reading->cells[reading->count / 2].box.left;
    const int baseline = baseline_at(&reading->line, middle) + (slope * (page_width / 2 - middle) >> 4);
    cursor = max(cursor, PIXELS(baseline) + PART(0.8, reading->gauge.height));
    letters_read += reading->sound;
    if (letters_read >= SETTLED) slope += (reading->line.slope - slope) * reading->sound / (reading->sound + 40);
}
