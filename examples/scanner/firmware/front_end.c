/* The driver of the front end, whose registers hdl/src/scanner/mod.rs describes. */

#include "front_end.h"

/* A write to one of the first four words is an order. */
enum { RESTART, COUNT_ROWS, COUNT_COLUMNS, FRAME, LEFT, RIGHT, TOP, BOTTOM, X, Y, STEP_X, STEP_Y, SLOPE, ROWS };
/* These are read. Bit 31 says that the page has ended, or that the verdict is there. */
enum { BUSY, SCANNED, WIDTH, VERDICT, LATE, SCANNED_AGAIN = 9, ROW_SUMS = 4096, COLUMN_SUMS = 8192 };

#define UART (*(volatile uint32_t *)0x40000000)
static volatile int *const front_end = (volatile int *)0x80000000u;

static void finish_order(void) {
    while (front_end[BUSY]) continue;
}

int begin_page(void) {
    front_end[RESTART] = 0;
    wait_for_row(0);
    return front_end[WIDTH];
}

int wait_for_row(int row) {
    int scanned = front_end[SCANNED];
    while (scanned >= 0 && scanned <= row) scanned = front_end[SCANNED];
    return row < (scanned & 0xffff);
}

/* Reading the word's second address tells the simulator that the value matters. */
int rows_scanned(void) { return front_end[SCANNED_AGAIN] & 0xffff; }

int was_late(void) { return front_end[LATE]; }

static void count(int order, int left, int right, int top, int slope, int rows, int most) {
    front_end[LEFT] = left;
    front_end[RIGHT] = right;
    front_end[Y] = top;
    front_end[SLOPE] = slope;
    front_end[ROWS] = rows;
    front_end[order] = most;
    finish_order();
}

const int *count_rows(int left, int right, int top, int slope, int rows) {
    count(COUNT_ROWS, left, right, top, slope, rows, 0);
    return (const int *)front_end + ROW_SUMS;
}

const int *count_columns(int top, int slope, int rows, int most) {
    count(COUNT_COLUMNS, 0, front_end[WIDTH], top, slope, rows, most);
    return (const int *)front_end + COLUMN_SUMS;
}

void set_scale(int step_x, int step_y) {
    front_end[STEP_X] = step_x;
    front_end[STEP_Y] = step_y;
}

void send_frame(const Box *box, int x, int y, int threshold) {
    finish_order();
    front_end[LEFT] = box->left;
    front_end[RIGHT] = box->right;
    front_end[TOP] = box->top > 0 ? box->top : 0;
    front_end[BOTTOM] = box->bottom > 0 ? box->bottom : 0;
    front_end[X] = x;
    front_end[Y] = y;
    front_end[FRAME] = threshold;
}

uint32_t take_verdict(void) {
    int word = front_end[VERDICT];
    while (word >= 0) word = front_end[VERDICT];
    return (uint32_t)word & 0x7fffffff;
}

void send_byte(char byte) { UART = (uint8_t)byte; }
