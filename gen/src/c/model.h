/* A sample, padded to whole words. A core can fetch an array of these by itself. */
typedef union {
    glyphwalk_feature features[GLYPHWALK_FEATURES];
    uint32_t words[GLYPHWALK_SAMPLE_WORDS];
} glyphwalk_sample;

/* The label of each class, in UTF-8. */
extern const char *const glyphwalk_labels[GLYPHWALK_CLASSES];

/* The number of the class that `glyphwalk classify` prints, or -1 where it has no guess. */
int32_t glyphwalk_predict(const ELEMENT *features);

/* The class and the flags above it, in the word that a self-contained core gives. */
uint32_t glyphwalk_verdict(const ELEMENT *features);
