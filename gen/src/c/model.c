#include "glyphwalk_model.h"

/* GCC forgets -ffreestanding in a function with options of its own, and would turn loops into calls of memcpy. */
#define NO_LIBRARY "no-tree-loop-distribute-patterns"

/* A compiler's time grows faster than a function does, so large trees are kept in parts. */
#if !defined(__GNUC__)
#define PART static
#elif __GNUC__ < 12 || defined(__clang__)
#define PART static __attribute__((noinline))
#elif defined(__OPTIMIZE_SIZE__)
/* Even with -Os, GCC would copy the top of each tree into the leaves of the one before, and double the code. */
#define PART static __attribute__((noinline, optimize("no-thread-jumps", NO_LIBRARY)))
#else
/* GCC cannot guess which way a tree goes, and would scatter its blocks beyond a short branch's reach. */
#define PART static __attribute__((noinline, optimize("no-reorder-blocks", NO_LIBRARY)))
#endif
