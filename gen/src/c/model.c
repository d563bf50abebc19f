#include "glyphwalk_model.h"

/* A compiler's time grows faster than a function does, so large trees are kept in parts. */
#ifdef __GNUC__
#define PART static __attribute__((noinline))
#else
#define PART static
#endif
