/* Cuts a line where its characters part, and registers each: its ink's middle, its top, and the baseline under it. */

#include "reader.h"

/* The page reader's limits, in sw/page: less ink than this share of pitch times height is dust,
 * and a glyph is centred on its ink less this fringe at each side. */
#define LEAST_INK 0.009
#define FRINGE 0.08
/* A cell's rows are counted from this many heights over the baseline to this many under it. */
#define ABOVE 1.45
#define BELOW 0.62

/* Moves a grid line to the nearest blank column, or else to the least ink near it. */
static int find_cut(const int *ink, int edge, int reach, int lean) {
    const int x = PIXELS(edge);
    if (x <= reach || x >= page_width - reach) return clamp(x, 0, page_width);
    int best = x, least = INT32_MAX;
    for (int away = 0; away <= reach; away++) {
        const int right = ink[x + away + 1] - ink[x + away], left = ink[x - away] - ink[x - away - 1];
        /* The blank column goes to the ink that was passed, for its soft edge. */
        if (!right) return x + away + (away > 0);
        if (!left) return x - away - (away > 0);
        const int cost = (min(left, right) << 8) + lean * away * away;
        if (cost < least) least = cost, best = left < right ? x - away : x + away;
    }
    return best;
}

/* The fine place at which the ink from the column `left` on comes to `amount`, which is in 256ths. */
static int place_of(const int *ink, int left, int right, int amount) {
    const int wanted = ink[left] + (amount >> 8);
    while (right - left > 1) {
        const int middle = (left + right) >> 1;
        if (ink[middle] > wanted) right = middle;
        else left = middle;
    }
    const int part = ((wanted - ink[left]) << 8) + (amount & 255);
    return (left << FINE) + (part << (FINE - 8)) / (ink[left + 1] - ink[left]);
}

static const int *column_ink;

void centre_cell(Cell *cell) {
    const int left = cell->box.left, right = cell->box.right;
    const int amount = column_ink[right] - column_ink[left], fringe = (int)(FRINGE * 256) * amount;
    cell->centre = cell->middle;
    if (cell->is_underscore) return;
    const int start = place_of(column_ink, left, right, fringe);
    cell->width = place_of(column_ink, left, right, (amount << 8) - fringe) - start;
    cell->centre = start + (cell->width >> 1);
}

/* A gauge in whole pixels, worked out once for a line. */
typedef struct {
    int above, below, dust, letter_ink, bar_top, bar_ink, short_top, tall_top, shortest;
} Limits;

/* The first row of an underline, or else the end of the rows. A bar is wider than any descender. */
static int find_underline(const int *ink, const Limits *limits, int wanted) {
    const int end = limits->above + limits->below;
    int row = limits->above + limits->bar_top;
    if (ink[end] - ink[row] < wanted) return end;
    while (row < end && ink[row + 1] - ink[row] < wanted) row++;
    if (row == end) return end;
    while (row > limits->above + 1 && 2 * (ink[row] - ink[row - 1]) > wanted) row--;
    return row - (row > limits->above + 1);
}

/* Finds a cell's rows. It gives whether the cell is underlined. */
static int measure_rows(Cell *cell, const Limits *limits, int ceiling, int follows_underline) {
    const int base = limits->above, top = PIXELS(cell->line) - base, rows = base + limits->below;
    const int *const ink = count_rows(cell->box.left, cell->box.right, top << FINE, 0, rows);
    const int end = find_underline(ink, limits, follows_underline ? SHARE(0.7, limits->bar_ink) : limits->bar_ink);

    /* A blank row under the baseline parts it from the next line. */
    int foot = base;
    while (foot < end && ink[min(end, foot + 2)] > ink[foot]) foot++;
    while (foot > 1 && ink[foot] - ink[foot - 1] < 2) foot--;
    const int bottom = min(end, max(base, foot + 2));

    int head = base - limits->short_top;
    const int first = clamp(ceiling - top, 0, base - limits->tall_top);
    const int dust = min(limits->dust, (ink[bottom] - ink[head]) / 25);
    if (ink[head] - ink[first] > dust) head = base - limits->tall_top;
    if (ink[head] - ink[first] > dust) head = first;

    cell->box.top = top + head;
    cell->box.bottom = top + bottom;
    cell->foot = top + foot;
    cell->ink = ink[bottom] - ink[head];
    int crown = max(0, foot - limits->shortest);
    cell->height = cell->is_underscore = 0;
    cell->is_letter = cell->ink > limits->letter_ink && ink[crown + 1] > ink[head];
    if (ink[crown + 1] > ink[crown]) {
        const int *row = ink + crown;
        while (row > ink + 1 && row[0] > row[-2]) row -= 2;
        crown = (int)(row - ink);
        cell->height = foot - crown - (ink[crown + 1] == ink[crown]);
    }
    const int area = cell->height * (cell->box.right - cell->box.left);
    cell->is_blot = area && ink[foot] - ink[crown] > SHARE(0.8, area);
    return end < rows;
}

/* Gives whether a cell with no ink on the line has a bar under it, and if so fills it in. */
static int measure_underscore(Cell *cell, const Limits *limits) {
    const int top = PIXELS(cell->line), rows = limits->below * 3 / 4;
    const int *const ink = count_rows(cell->box.left, cell->box.right, top << FINE, 0, rows);
    if (ink[rows] < limits->bar_ink) return 0;
    int row = 0;
    while (row < rows && ink[row + 1] - ink[row] < limits->bar_ink) row++;
    cell->box.top = cell->box.bottom = cell->foot = top;
    cell->ink = cell->height = cell->is_letter = cell->is_blot = 0;
    return cell->is_underscore = row < rows;
}

/* How far a cell's foot is under the line's baseline. */
static int drop(const Cell *cell) { return (cell->foot << FINE) - cell->line; }

/* The commonest drop of the letters, which the descenders do not share. */
static int usual_drop(const Reading *reading) {
    enum { REACH = 32 };
    int counts[2 * REACH + 1], best = REACH, most = 0;
    const int reach = min(REACH - 2, PART(0.45, reading->gauge.height));
    for (int i = REACH - reach - 2; i <= REACH + reach + 2; i++) counts[i] = 0;
    for (const Cell *cell = reading->cells; cell < reading->cells + reading->count; cell++) {
        if (cell->height && magnitude(PIXELS(drop(cell))) <= reach) counts[REACH + PIXELS(drop(cell))]++;
    }
    for (int i = REACH - reach; i <= REACH + reach; i++) {
        const int near = counts[i - 2] + 2 * counts[i - 1] + 3 * counts[i] + 2 * counts[i + 1] + counts[i + 2];
        if (near > most) most = near, best = i;
    }
    return (best - REACH) * (1 << FINE);
}

/* Follows the letters' feet from each end of the line, stands each cell on the mean, and fits the line to that. */
static void settle(Reading *reading) {
    Cell *const first = reading->cells, *const last = first + reading->count - 1;
    const int height = reading->gauge.height, near = SHARE(0.17, height), own = SHARE(0.2, height);
    int level = usual_drop(reading);
    for (Cell *cell = last; cell >= first; cell--) {
        if (cell->height && magnitude(drop(cell) - level) < near) level += (drop(cell) - level) >> 2;
        cell->baseline = level;
    }
    int halves[2] = {0, 0}, places[2] = {0, 0};
    const int half = reading->count / 2;
    for (Cell *cell = first; cell <= last; cell++) {
        const int local = (cell->baseline + level) >> 1, off = drop(cell) - local, side = cell - first >= half;
        if (cell->height && magnitude(drop(cell) - level) < near) level += (drop(cell) - level) >> 2;
        cell->line += local;
        /* A letter that is only a little off the baseline stands partly on its own foot. */
        cell->baseline = cell->line + (cell->height && magnitude(off) < own ? SHARE(0.4, off) : 0);
        halves[side] += local;
        places[side] += cell->box.left;
    }
    const int rest = reading->count - half, span = half ? places[1] / rest - places[0] / half : 0;
    const int tilt = span > 6 * PIXELS(height) ? (halves[1] / rest - halves[0] / half) * 16 / span : 0;
    reading->line.slope += tilt;
    const int pivot = (places[0] + places[1]) / reading->count;
    reading->line.baseline += (halves[0] + halves[1]) / reading->count - (tilt * pivot >> 4);
}

void cut_cells(Reading *reading, const Line *ceiling, int most) {
    static int edges[MOST_CELLS + 1];
    const Line *const line = &reading->line;
    wait_for_row(PIXELS(max(line->baseline, baseline_at(line, page_width + 16))) + PART(BELOW, reading->gauge.height));
    const int places = find_grid(line, &reading->gauge, edges);
    const int pitch = reading->gauge.pitch, height = reading->gauge.height;
    const Limits limits = {
        .above = PART(ABOVE, height), .below = PART(BELOW, height),
        .dust = PART(LEAST_INK, PIXELS(pitch) * height),
        .letter_ink = PART(0.05, PIXELS(pitch) * height),
        .bar_top = max(2, PART(0.1, height)), .bar_ink = PART(0.85, pitch),
        .short_top = PART(0.85, height), .tall_top = PART(1.15, height),
        .shortest = PART(0.5, height),
    };
    const int reach = PART(0.25, pitch), lean = 5 * 256 * PIXELS(height) / (PIXELS(pitch) * PIXELS(pitch));
    const int rows = PART(1.05, height), deeper = PART(0.08, height);
    reading->count = 0;
    if (!places) return;

    const int *const ink = column_ink = count_columns(line->baseline - (rows << FINE), line->slope, rows + deeper, 255);
    const int first_column = (edges[0] + pitch + pitch / 2) / pitch - 1;
    int right = find_cut(ink, edges[0], reach, lean), is_underlined = 0, blanks = 0;
    for (int place = 0; place < places && reading->count < most; place++) {
        const int left = right;
        right = max(left, find_cut(ink, edges[place + 1], reach, lean));
        Cell *const cell = reading->cells + reading->count;
        cell->box.left = left;
        cell->box.right = right;
        cell->column = first_column + place;
        cell->middle = (edges[place] + edges[place + 1]) >> 1;
        cell->line = baseline_at(line, left);
        if (ink[right] - ink[left] > limits.dust / 2) {
            is_underlined = measure_rows(cell, &limits, baseline_at(ceiling, left) >> FINE, is_underlined);
            /* An underline may start a place early. */
            if (is_underlined && reading->count && cell[-1].is_underscore) cell[-1] = *cell, reading->count--;
            reading->count += cell->ink > limits.dust;
            blanks = 0;
        } else if (!is_underlined && blanks++ < 2 && measure_underscore(cell, &limits)) {
            reading->count++;
            blanks = 0;
        }
    }
    if (reading->count) settle(reading);
}
