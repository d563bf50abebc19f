/* Has each cell framed as the model was trained, and takes the verdicts. */

#include "glyphwalk_model.h"
#include "registration.h"
#include "reader.h"

/* Another way to frame a glyph: so many of the frame's pixels lower, and with so much more threshold. */
typedef struct {
    int down, thinner;
} Nudge;

static const Nudge NUDGES[] = {{0, -6}, {0, 10}, {2, 0}, {-2, 0}};

static int step_x, step_y, threshold;

static void send(const Cell *cell, Nudge nudge) {
    /* A pixel's four samples lie round its middle, so the first is half a step outside the frame's corner. */
    const int x = cell->centre - (2 * GLYPHWALK_WIDTH + 1) * step_x / 2;
    const int y = cell->baseline - (4 * (FRAME_BASELINE - nudge.down) + 1) * step_y / 2;
    send_frame(&cell->box, x, y, max(1, threshold + nudge.thinner));
}

void classify_cells(Reading *reading) {
    step_x = min(reading->gauge.pitch / (2 * FRAME_PITCH), MOST_STEP);
    step_y = reading->gauge.height / (2 * FRAME_LETTER_HEIGHT);
    set_scale(step_x, step_y);
    const int area = PIXELS(reading->gauge.pitch) * PIXELS(reading->gauge.height);
    int ink = 0;
    reading->letters = reading->sound = reading->merit = 0;
    for (const Cell *cell = reading->cells; cell < reading->cells + reading->count; cell++) {
        if (cell->is_letter) ink += cell->ink, reading->letters++;
    }
    /* Thin print gets a lower threshold, as in the page reader. */
    const int weight = 256 * ink / (reading->letters * area + 1);
    threshold = clamp(weight / 4 - 4, 6, 17);

    for (int i = 0; i <= reading->count; i++) {
        if (i < reading->count) {
            centre_cell(reading->cells + i);
            send(reading->cells + i, (Nudge){0, 0});
        }
        if (i == 0) continue;
        Cell *const cell = reading->cells + i - 1;
        cell->verdict = take_verdict();
        if (*glyphwalk_labels[GLYPHWALK_CLASS(cell->verdict)] == ' ') continue;
        const int is_accepted = !cell->is_blot && !(cell->verdict & GLYPHWALK_REJECTED);
        reading->sound += cell->is_letter && is_accepted;
        reading->merit += !is_accepted ? -1 : cell->is_letter + 1 + !(cell->verdict & GLYPHWALK_VOTED);
    }
}

void retry_rejects(Reading *reading) {
    /* This takes at most about a third as long as the line did. */
    int tries = 8 + reading->count / 2;
    for (unsigned way = 0; way < sizeof NUDGES / sizeof *NUDGES; way++) {
        for (Cell *cell = reading->cells; cell < reading->cells + reading->count && tries; cell++) {
            if (!(cell->verdict & GLYPHWALK_REJECTED) || !cell->is_letter) continue;
            send(cell, NUDGES[way]);
            const uint32_t verdict = take_verdict();
            if (!(verdict & GLYPHWALK_REJECTED)) cell->verdict = verdict;
            tries--;
        }
    }
}
