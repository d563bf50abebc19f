/* Reads lines of NAME_samples.hex, and prints what the model's C makes of each sample. */

#include <stdio.h>

#include "glyphwalk_model.c"

int main(void) {
    printf("%s|", glyphwalk_labels[0]);
    for (;;) {
        glyphwalk_sample sample;
        for (int i = 0; i < GLYPHWALK_SAMPLE_WORDS; i++) {
            unsigned word;
            if (scanf("%x", &word) != 1) return 0;
            sample.words[i] = word;
        }
        if (scanf("%*[^\n]") == EOF) return 1;
#ifdef GLYPHWALK_WIDTH
        /* The bits past the last pixel mean nothing. */
        sample.words[GLYPHWALK_SAMPLE_WORDS - 1] |= ~1u << (GLYPHWALK_WIDTH * GLYPHWALK_HEIGHT - 1) % 32;
#endif
        printf("%u %d", (unsigned)glyphwalk_verdict(sample.features), (int)glyphwalk_predict(sample.features));
#ifdef GLYPHWALK_TOTALS
        glyphwalk_total totals[GLYPHWALK_TOTALS];
        if (glyphwalk_totals(sample.features, totals) != glyphwalk_verdict(sample.features)) return 1;
        for (int i = 0; i < GLYPHWALK_TOTALS; i++) printf(" %.17g", (double)totals[i]);
#endif
        printf("\n");
    }
}
