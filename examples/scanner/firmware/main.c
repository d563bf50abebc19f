/* Reads page after page. Nothing is known of a page's print until a line of it has read well. */

#include "reader.h"

/* So many accepted letters in a line vouch for its gauge. */
#define PROOF 6
/* A survey takes the height from so many cells. */
#define SAMPLE 24
#define NO_RIVAL INT32_MIN
/* ASCII's NAK, which says that a page has lost rows. */
#define LATE 0x15

int page_width;

/* The best reading of a line so far, and room for another try. */
static Reading readings[2], *best, *trial;
/* The page's gauge, and the letters that it has read. With none it is only a guess. */
static Gauge gauge;
static int support;
static Heights page_heights;
/* The 256ths of a line's letters that the trees accept on this page, lately. */
static int usual;
/* The foot of the last line's descenders. */
static Line ceiling;
/* A line had left the band before its turn came. */
static int has_skipped;

/* Whether a line read so much worse than usual that its baseline or its gauge may be wrong. */
static int is_doubtful(const Reading *reading) {
    return reading->letters >= 4 && 256 * reading->sound < SHARE(0.65, usual) * reading->letters;
}

/* Whether a line will stay in the band while the scanner passes so many 300ths of the page's width.
 * Sheets take a fixed time and have a fixed shape, so that measures time. A full line takes about 6 to read. */
static int has_time(const Line *line, int needed) {
    const int top = PIXELS(min(line->baseline, baseline_at(line, page_width))) - PART(1.5, gauge.height);
    return top + band_rows() - rows_scanned() > needed * page_width / 300;
}

static void cut(const Line *line, Gauge by, int most_cells) {
    trial->line = *line;
    trial->gauge = by;
    cut_cells(trial, &ceiling, most_cells);
}

/* Reads a line, and keeps that reading if it has more merit than `rival`. */
static int try_reading(const Line *line, Gauge by, int rival) {
    cut(line, by, MOST_CELLS);
    classify_cells(trial);
    if (trial->merit <= rival) return 0;
    Reading *const loser = best;
    best = trial;
    trial = loser;
    return 1;
}

/* Reads a line by its own height, and by a pitch that was found in it. A pitch of 0 stands for square cells. */
static void survey(const Line *line, int pitch, int rival) {
    static Heights heights;
    const int core = clamp(line->core, LEAST_HEIGHT, MOST_HEIGHT) << FINE;
    cut(line, pitch ? (Gauge){pitch, max(pitch, core)} : gauge, SAMPLE);
    for (int i = 0; i < trial->count; i++) centre_cell(trial->cells + i);
    forget_heights(&heights);
    int height = max(learn_height(&heights, trial), pitch ? 0 : gauge.height / 2);
    /* Courier's capitals are 0.94 pitches high, so lower letters on the first line are small ones, at 0.72 of the height. */
    if (!support && height < SHARE(0.85, pitch)) height = min(SHARE(1.38, height), MOST_HEIGHT << FINE);
    const Line fitted = trial->count < SAMPLE ? trial->line : *line;
    if (!try_reading(&fitted, (Gauge){pitch ? trial->gauge.pitch : height, height}, rival)) return;
    if (!pitch || best->sound < PROOF || 3 * best->sound < best->letters) return;
    gauge = best->gauge;
    support = 1;
    usual = 256;
    forget_heights(&page_heights);
}

static void read_line(const Line *line) {
    if (!has_time(line, 0)) {
        has_skipped = 1;
        return;
    }
    if (!support) {
        const int pitch = find_pitch(line, PIXELS(gauge.height));
        survey(line, pitch, NO_RIVAL);
        /* A few letters show no pitch that can be trusted. */
        if (!support && pitch && best->count < SAMPLE && has_time(line, 8)) survey(line, 0, best->merit);
    } else {
        try_reading(line, gauge, NO_RIVAL);
        /* An underline may have passed for the baseline. */
        const Line raised = {line->baseline - SHARE(0.3, gauge.height), line->slope, line->core};
        if (is_doubtful(best) && has_time(line, 12)) try_reading(&raised, gauge, best->merit + best->letters / 2);
        /* A gauge that reads nothing is worth more risk. */
        const int needed = 4 * best->sound < best->letters ? 7 : 14;
        const int pitch = is_doubtful(best) && has_time(line, needed) ? find_pitch(line, PIXELS(gauge.height)) : 0;
        if (pitch) survey(line, pitch, max(best->merit, 0) + best->letters / 2);
    }
    if (3 * best->sound >= best->letters && has_time(line, 6)) retry_rejects(best);
    if (!print_line(best)) return;

    follow_line(best);
    ceiling = best->line;
    ceiling.baseline += SHARE(0.4, best->gauge.height);
    if (!support || best->letters < PROOF) return;
    if (!is_doubtful(best)) {
        gauge.pitch += (best->gauge.pitch - gauge.pitch) * best->sound / (best->sound + min(support, 100));
        gauge.height = learn_height(&page_heights, best);
        support += best->sound;
    }
    usual += (256 * best->sound / best->letters - usual) / 4;
}

static void read_page(void) {
    page_width = begin_page();
    best = readings;
    trial = readings + 1;
    support = has_skipped = 0;
    ceiling = (Line){0, 0, 0};
    /* Until a line says better: a sheet is about 80 letters wide. */
    gauge.pitch = gauge.height = clamp(page_width / 80, 18, 40) << FINE;
    begin_lines();
    for (Line line; find_line(&line, PIXELS(gauge.height));) read_line(&line);
    if (has_skipped || was_late()) send_byte(LATE);
    send_byte('\f');
}

__asm__(".section .start, \"ax\"\n.global _start\n_start: la sp, stack_top\ncall main\n.text");

int main(void) {
    for (;;) read_page();
}
