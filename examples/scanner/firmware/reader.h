/* The firmware's parts. It reads a page a line at a time, by Casey and Jih's two-stage segmentation.
 *
 * Its limits were set by hand, on the training pages of docs/accuracy.md and on synthetic ones. */

#ifndef READER_H
#define READER_H

#include "front_end.h"

/* A share of a length. The compiler works out the constant, so the CPU needs no floating point. */
#define SHARE(share, length) ((int)((share) * 256 + 0.5) * (length) >> 8)
#define PIXELS(fine) (((fine) + (1 << (FINE - 1))) >> FINE)
/* A share of a fine length, in whole pixels. */
#define PART(share, fine) PIXELS(SHARE(share, fine))

/* The sizes of print that can be read, in pixels. */
#define LEAST_PITCH 8
#define MOST_PITCH 64
#define LEAST_HEIGHT 8
#define MOST_HEIGHT 64
#define MOST_CELLS 192

static inline int min(int a, int b) { return a < b ? a : b; }
static inline int max(int a, int b) { return a > b ? a : b; }
static inline int clamp(int value, int least, int most) { return max(least, min(value, most)); }
static inline int magnitude(int value) { return value < 0 ? -value : value; }

/* The size of some print. Both are fine lengths. */
typedef struct {
    int pitch;
    /* Of capitals and ascenders. */
    int height;
} Gauge;

typedef struct {
    /* The fine row of its baseline at the page's left edge. */
    int baseline;
    int slope;
    /* The rows in which most of its ink lies: those of small letters, or of capitals if it has no others. */
    int core;
} Line;

/* A place on a line's grid that holds ink. */
typedef struct {
    Box box;
    /* Fine places: the middles of its place and of its ink, the line's baseline, and the row that it is framed on. */
    int middle, centre, line, baseline;
    /* The fine width of its ink, less a fringe. */
    int width;
    /* The row under its ink, and its inked pixels. */
    int foot, ink;
    int16_t column;
    /* Its rows over the baseline, less any dot or accent, or 0 if it stands like no letter. */
    uint8_t height;
    /* Whether it is more than punctuation, and whether it is more solid than any letter. */
    uint8_t is_letter, is_blot;
    /* It holds only a bar under the baseline. */
    uint8_t is_underscore;
    uint32_t verdict;
} Cell;

/* A line, cut into cells and classified. */
typedef struct {
    Line line;
    Gauge gauge;
    int count;
    /* The cells that are the size of letters, and those of them that the trees accepted. */
    int letters, sound;
    /* How well the trees liked it. This chooses among the readings of one line. */
    int merit;
    Cell cells[MOST_CELLS];
} Reading;

extern int page_width;

/* The rows that the band holds. */
static inline int band_rows(void) { return BAND_WORDS / ((page_width + 15) / 16); }

static inline int baseline_at(const Line *line, int x) { return line->baseline + (line->slope * x >> 4); }

/* lines.c */
void begin_lines(void);
/* Finds the next line of letters about so high. It gives 0 at the page's end. */
int find_line(Line *line, int letter_height);
/* Says that the last line was print, so that the search goes on under it and follows its slope. */
void follow_line(const Reading *reading);

/* grid.c */
/* The fine pitch of a line, or 0 if it is too short to tell for letters about `height` high. */
int find_pitch(const Line *line, int height);
/* Lays a grid over a line, and corrects the pitch by it. It gives the number of places between the fine `edges`. */
int find_grid(const Line *line, Gauge *gauge, int *edges);

/* cells.c */
/* Fills in the cells of a reading that has a line and a gauge, up to `most`, and corrects both.
 * No cell reaches over `ceiling`. */
void cut_cells(Reading *reading, const Line *ceiling, int most);
/* Finds the middle and width of a cell of the last cut. This is a step apart, to be done while the trees are busy. */
void centre_cell(Cell *cell);

/* height.c */
typedef struct {
    int counts[2 * MOST_HEIGHT], total;
} Heights;

void forget_heights(Heights *heights);
/* Adds a line's letters to those seen, and gives the fine height of the tall ones. */
int learn_height(Heights *heights, const Reading *reading);

/* classify.c */
void classify_cells(Reading *reading);
/* Frames each reject in other ways, until the trees accept it. */
void retry_rejects(Reading *reading);

/* text.c */
/* Sends what is print in a line, and says whether there was any. */
int print_line(const Reading *reading);

#endif
