/* From verdicts to text: leaves out dirt, and tells letters from the digits that a typewriter prints alike. */

#include "glyphwalk_model.h"
#include "reader.h"

/* Marks with more blanks than this between them are judged apart. */
#define TOGETHER 2

typedef struct {
    const Cell *cell;
    const char *label;
} Mark;

/* A twin is one of `1`, `l`, `0` and `O`. */
typedef enum { OTHER, TWIN, DIGIT, SMALL, CAPITAL } Kind;

static Kind kind_of(const Mark *mark) {
    const char symbol = *mark->label;
    if (symbol == '1' || symbol == 'l' || symbol == '0' || symbol == 'O') return TWIN;
    if (symbol >= 'a' && symbol <= 'z') return SMALL;
    if (symbol >= 'A' && symbol <= 'Z') return CAPITAL;
    return symbol >= '0' && symbol <= '9' ? DIGIT : OTHER;
}

/* The end of the run of marks that have at most so many blanks between them. */
static Mark *end_of_run(Mark *mark, const Mark *end, int blanks) {
    for (mark++; mark < end && mark->cell->column - mark[-1].cell->column <= blanks + 1;) mark++;
    return mark;
}

/* Whether a cell has the place and the size of a character. */
static int stands_well(const Cell *cell, const Gauge *gauge) {
    const int drop = (cell->foot << FINE) - cell->line;
    if (cell->is_blot || magnitude(cell->centre - cell->middle) > SHARE(0.22, gauge->pitch)) return 0;
    if (!cell->is_letter) return 1;
    const int height = gauge->height;
    return cell->height < PART(1.5, height) && drop > -SHARE(0.2, height) && drop < SHARE(0.48, height);
}

/* The fewer the marks and the nearer the picture's edge, the more the trees must vouch for them. */
static int is_print(const Mark *first, const Mark *end, const Gauge *gauge) {
    int letters = 0, standing = 0, sound = 0, sure = 0, stops = 0;
    for (const Mark *mark = first; mark < end; mark++) {
        const Cell *const cell = mark->cell;
        const int stands = stands_well(cell, gauge), is_accepted = stands && !(cell->verdict & GLYPHWALK_REJECTED);
        if (!cell->is_letter) {
            stops += is_accepted;
            continue;
        }
        letters++;
        standing += stands;
        sound += is_accepted;
        sure += is_accepted && !(cell->verdict & GLYPHWALK_VOTED);
    }
    const int marks = (int)(end - first), margin = PART(2.5, gauge->pitch);
    if (!letters) return stops >= 3 && stops == marks;
    const int is_at_edge = end[-1].cell->box.left < margin || first->cell->box.right > page_width - margin;
    if (marks <= 3 && is_at_edge) return sure == letters;
    if (letters <= 2) return sound == letters || ((sound || stops || letters > 1) && standing == letters);
    return 5 * sound >= 2 * letters || (8 * sound >= letters && letters >= 5 && 10 * standing >= 9 * letters);
}

/* The kind of the nearest letter or digit that is no twin, going one way through a word. */
static Kind kind_from(const Mark *mark, const Mark *end, int step) {
    while (mark != end && kind_of(mark) <= TWIN) mark += step;
    return mark == end ? OTHER : kind_of(mark);
}

static void settle_twins(Mark *first, const Mark *end) {
    int has_one = 0;
    for (Mark *mark = first; mark < end; mark++) {
        if (kind_of(mark) != TWIN) continue;
        const Kind left = kind_from(mark, first - 1, -1), right = kind_from(mark, end, 1);
        const int is_round = *mark->label == '0' || *mark->label == 'O', by_digit = left == DIGIT || right == DIGIT;
        const int by_small = left == SMALL || right == SMALL, by_capital = left == CAPITAL || right == CAPITAL;
        if (!is_round && (left == SMALL || (by_small && !by_digit))) mark->label = "l";
        else if (!is_round && (by_digit || !by_capital)) mark->label = "1";
        else if (is_round && (left == DIGIT || (left == OTHER && (by_digit || has_one)))) mark->label = "0";
        else if (is_round && !by_digit && (by_small || by_capital)) mark->label = "O";
        has_one |= *mark->label == '1';
    }
}

int print_line(const Reading *reading) {
    /* A search to the left ends before the first mark. */
    static Mark room[1 + MOST_CELLS];
    Mark *const marks = room + 1, *end = marks;
    for (const Cell *cell = reading->cells; cell < reading->cells + reading->count; cell++) {
        const char *const label = cell->is_underscore ? "_" : glyphwalk_labels[GLYPHWALK_CLASS(cell->verdict)];
        const int off_centre = magnitude(cell->centre - cell->middle);
        const int is_stray = !cell->is_letter && off_centre > SHARE(0.33, reading->gauge.pitch);
        if (*label != ' ' && !is_stray) *end++ = (Mark){cell, label};
    }
    int column = 0, has_print = 0;
    for (Mark *group = marks, *group_end; group < end; group = group_end) {
        group_end = end_of_run(group, end, TOGETHER);
        if (!is_print(group, group_end, &reading->gauge)) continue;
        for (Mark *word = group, *word_end; word < group_end; word = word_end) {
            settle_twins(word, word_end = end_of_run(word, group_end, 0));
        }
        for (const Mark *mark = group; mark < group_end; mark++, column++) {
            for (; column < mark->cell->column; column++) send_byte(' ');
            for (const char *byte = mark->label; *byte; byte++) send_byte(*byte);
        }
        has_print = 1;
    }
    if (has_print) send_byte('\r'), send_byte('\n');
    return has_print;
}
