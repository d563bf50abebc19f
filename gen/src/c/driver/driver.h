/* What the functions return. After a failure the core has been reset, and keeps its table. */
enum {
    GLYPHWALK_OK = 0,
    GLYPHWALK_NO_CORE = -1,     /* nothing at that address is a core of this version */
    GLYPHWALK_OTHER_CORE = -2,  /* the core was generated for another model, other scales or other options */
    GLYPHWALK_TIMED_OUT = -3,   /* the core was read `patience` times, and made no progress */
    GLYPHWALK_BUS_ERROR = -4,   /* the core refused an access, or could not reach memory, perhaps past 32 bits */
    GLYPHWALK_BAD_TABLE = -5,   /* the table is not loaded, or not as it should be */
    GLYPHWALK_BAD_RESULT = -6   /* no sample can have the result that the core gave */
};

/* One core. The functions that take it must not run at the same time. */
typedef struct {
    uintptr_t base;
    /* A wait times out after this many reads of the core that show no progress. */
    uint32_t patience;
} glyphwalk_device;

/* Checks that the registers at `base` are those of this model's core, resets it, and fills in `device`. */
int glyphwalk_probe(glyphwalk_device *device, uintptr_t base);

/* Loads the model into a table in RAM, and checks it by the core's own checksum. Other cores need none. */
int glyphwalk_load_table(const glyphwalk_device *device);

/* Classifies one sample. The CPU moves it. */
int glyphwalk_classify(const glyphwalk_device *device, const glyphwalk_feature *features, glyphwalk_answer *answer);

/* Classifies `count` samples, and keeps the core busy meanwhile. A core with DMA reads and writes the arrays itself. */
int glyphwalk_classify_many(
    const glyphwalk_device *device, const glyphwalk_sample *samples, size_t count, glyphwalk_answer *answers);
