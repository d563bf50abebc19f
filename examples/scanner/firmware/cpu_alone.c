/* The front end and the core in software, bit for bit. With these the firmware runs on a bare CPU.
 * hdl/src/scanner explains each step, and its constants. */

#include "front_end.h"

#include "bare.h"
#include "glyphwalk_model.h"

/* This band has room for any page's needs, since the scanner waits for the CPU. */
#define BAND_ROWS 1024
#define ROW_WORDS (MOST_COLUMNS / 16 + 1)
#define INK_BITS 0xaaaaaaaau

static uint32_t band[BAND_ROWS][ROW_WORDS];
static int width, rows_in, has_ended;

static struct {
    int paper, run;
} columns[MOST_COLUMNS];
static int contrast, strokes;

static void threshold_row(const uint8_t *pixels, uint32_t *words) {
    const int share = contrast >> 6;
    int is_stroke = 0, is_deep = 0;
    for (int word = 0; word < ROW_WORDS; word++) words[word] = 0;
    for (int x = 0; x < width; x++) {
        const int grey = pixels[x], paper = rows_in ? columns[x].paper : grey << 4, light = paper >> 4;
        const int depth = light - grey;
        int shade = 0, full = 0;
        /* No threshold is this near the paper, and most pixels are. */
        if (depth > 8 || depth < -17) {
            full = light * share >> 8;
            if (full < 40) full = 40;
            if (light >= 40) shade = (depth > full * 7 >> 5) + (depth > full * 14 >> 5) + (depth > full * 22 >> 5);
        }
        if (shade) {
            words[x >> 4] |= (uint32_t)shade << 2 * (x & 15);
            is_stroke |= shade >= 2 && depth > light * 3 >> 4;
            is_deep |= depth > full;
            columns[x].run = (columns[x].run + 1) & 127;
            columns[x].paper = columns[x].run ? paper - 2 : grey << 4;
            continue;
        }
        columns[x].paper = full && -depth > full * 14 >> 5 ? (paper >> 1) + (grey << 3) : paper - depth;
        columns[x].run = 0;
        if (is_stroke) {
            const int step = strokes < 2047 ? 16 : 1;
            strokes += strokes < 2047;
            if (is_deep && contrast < 232 << 6) contrast += 2 * step;
            if (!is_deep && contrast > 48 << 6) contrast -= step;
        }
        is_stroke = is_deep = 0;
    }
}

int begin_page(void) {
    rows_in = has_ended = strokes = 0;
    contrast = 128 << 6;
    width = scanner_width();
    return width;
}

int wait_for_row(int row) {
    while (rows_in <= row && !has_ended) {
        const uint8_t *const pixels = scanner_row();
        if (!pixels) has_ended = 1;
        else threshold_row(pixels, band[rows_in % BAND_ROWS]), rows_in++;
    }
    return row < rows_in;
}

static inline const uint32_t *band_row(int row) {
    static const uint32_t white[ROW_WORDS];
    return (unsigned)row < (unsigned)rows_in ? band[(unsigned)row % BAND_ROWS] : white;
}

const int *count_rows(int left, int right, int top, int slope, int rows) {
    static int sums[MOST_ROWS];
    const int shift = 2 * (left & 15);
    for (int row = 0, sum = 0; row < rows; row++) {
        for (int x = left, y = top + (row << FINE); x < right; x += 16, y += slope) {
            const uint32_t *const words = band_row(y >> FINE) + (x >> 4);
            uint32_t ink = (shift ? words[0] >> shift | words[1] << (32 - shift) : words[0]) & INK_BITS;
            if (right - x < 16) ink &= (1u << 2 * (right - x)) - 1;
            for (; ink; ink &= ink - 1) sum++;
        }
        sums[row + 1] = sum;
    }
    return sums;
}

const int *count_columns(int top, int slope, int rows, int most) {
    static int sums[MOST_COLUMNS + 1];
    for (int x = 0, sum = 0; x < width; x += 16, top += slope) {
        int *const counts = sums + x + 1;
        for (int i = 0; i < 16; i++) counts[i] = 0;
        for (int row = 0; row < rows; row++) {
            int *count = counts;
            const uint32_t word = band_row((top >> FINE) + row)[x >> 4];
            for (uint32_t ink = word & INK_BITS; ink; ink >>= 2) *count++ += ink >> 1 & 1;
        }
        for (int i = 0; i < 16; i++) counts[i] = sum += counts[i] < most ? counts[i] : most;
    }
    return sums;
}

static int across, down;
static uint32_t verdicts[FRAMES_IN_FLIGHT], sent, taken;

void set_scale(int step_x, int step_y) {
    across = step_x;
    down = step_y;
}

void send_frame(const Box *box, int x, int y, int threshold) {
    glyphwalk_sample frame;
    int above[GLYPHWALK_WIDTH + 1];
    for (int i = 0; i < GLYPHWALK_SAMPLE_WORDS; i++) frame.words[i] = 0;
    for (int row = 0; row <= GLYPHWALK_HEIGHT; row++) {
        int blocks[GLYPHWALK_WIDTH + 1];
        for (int i = 0; i <= GLYPHWALK_WIDTH; i++) blocks[i] = 0;
        for (int half = 0; half < 2; half++, y += down) {
            if (y >> FINE < box->top || y >> FINE >= box->bottom) continue;
            const uint32_t *const words = band_row(y >> FINE);
            for (int i = 0, fine = x; i < 2 * (GLYPHWALK_WIDTH + 1); i++, fine += across) {
                const int at = fine >> FINE;
                if (at >= box->left && at < box->right) blocks[i >> 1] += words[at >> 4] >> 2 * (at & 15) & 3;
            }
        }
        for (int i = 0, pixel = (row - 1) * GLYPHWALK_WIDTH; i < GLYPHWALK_WIDTH; i++, pixel++) {
            const int pair = blocks[i] + blocks[i + 1];
            if (row && above[i] + pair > threshold) frame.words[pixel >> 5] |= 1u << (pixel & 31);
            above[i] = pair;
        }
    }
    const uint32_t verdict = verdicts[sent++ % FRAMES_IN_FLIGHT] = glyphwalk_verdict(frame.words);
    witness(frame.words, verdict);
}

uint32_t take_verdict(void) {
    return verdicts[taken++ % FRAMES_IN_FLIGHT];
}

int rows_scanned(void) { return scanner_progress(); }

int was_late(void) { return 0; }

void send_byte(char byte) { put_byte(byte); }
