/* What the firmware asks of the hardware. front_end.c passes it on, and cpu_alone.c does it in software. */

#ifndef FRONT_END_H
#define FRONT_END_H

#include <stdint.h>

/* The front end works in 4096ths of a pixel. Its slopes are the fall of a line in 16 pixels. */
#define FINE 12
#define MOST_COLUMNS 4096
#define MOST_ROWS 256
/* The ten samples that the scaler takes at once must lie within 16 pixels. */
#define MOST_STEP ((15 << FINE) / 9)
/* The band holds so many words of 16 pixels. */
#define BAND_WORDS 53248
/* The core holds so many verdicts that have not been taken. */
#define FRAMES_IN_FLIGHT 2

/* A box of the page. The pixels of `right` and `bottom` are outside it. */
typedef struct {
    int left, top, right, bottom;
} Box;

/* Starts a page, waits for its first row, and gives its width. */
int begin_page(void);

/* Waits for a row, and says whether the page has it. All rows outside the page are white. */
int wait_for_row(int row);

/* The rows that the scanner has delivered by now. This is all that the firmware knows of time. */
int rows_scanned(void);

/* Whether any row of this page had left the band by the time it was needed. */
int was_late(void);

/* Counts the ink in `rows` sloping rows. The first starts at the column `left` and the fine row `top`.
 * Element N of the result is the ink of the first N rows. */
const int *count_rows(int left, int right, int top, int slope, int rows);

/* Counts the ink in each column of the page, up to `most`, in `rows` sloping rows from the fine row `top`.
 * Element X of the result is the ink left of the column X. */
const int *count_columns(int top, int slope, int rows, int most);

/* Sets the fine distance between the samples of a frame, which has two for each pixel, across and down. */
void set_scale(int step_x, int step_y);

/* Frames what lies in a box, and hands it to the trees. The first sample is at the fine place (x, y).
 * A frame's pixel is black if the shades of its 16 samples, each from 0 to 3, add up to more than `threshold`. */
void send_frame(const Box *box, int x, int y, int threshold);

/* Waits for the verdict on the oldest frame. */
uint32_t take_verdict(void);

void send_byte(char byte);

#endif
