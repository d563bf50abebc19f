/* Define any of these four when compiling, to suit your system. */
#ifndef GLYPHWALK_READ
#define GLYPHWALK_READ(base, offset) (*(volatile uint32_t *)((base) + (offset)))
#endif
#ifndef GLYPHWALK_WRITE
#define GLYPHWALK_WRITE(base, offset, value) (*(volatile uint32_t *)((base) + (offset)) = (value))
#endif
/* The address at which the core's DMA finds what the CPU has at `pointer`. */
#ifndef GLYPHWALK_DMA_ADDRESS
#define GLYPHWALK_DMA_ADDRESS(pointer) ((uintptr_t)(pointer))
#endif
/* Runs before and after the DMA uses an array. Where there is a data cache, it must flush and invalidate that. */
#if !defined(GLYPHWALK_DMA_SYNC) && HAS_DMA && defined(__has_include)
/* These are LiteX's headers. Its default CPU has a data cache, which the DMA does not pass through. */
#if __has_include(<generated/soc.h>) && __has_include(<system.h>)
#include <system.h>
#define GLYPHWALK_DMA_SYNC(pointer, bytes) (__sync_synchronize(), flush_cpu_dcache(), __sync_synchronize())
#endif
#endif
#if !defined(GLYPHWALK_DMA_SYNC) && HAS_DMA
#define GLYPHWALK_DMA_SYNC(pointer, bytes) __sync_synchronize()
#endif

#define GET(offset) GLYPHWALK_READ(base, offset)
#define SET(offset, value) GLYPHWALK_WRITE(base, offset, (uint32_t)(value))

#if defined(__GNUC__) && __GNUC__ >= 8
#define UNROLLED _Pragma("GCC unroll 32")
#else
#define UNROLLED
#endif

/* The bits of STATUS. */
enum { ROOM = 1, IDLE = 4, REFUSED = 16, MEMORY_FAILED = 32, TABLE_FAILED = 64, NO_ANSWER = 128 };
/* The flags in the first word of each beat of RESULT. */
#define EMPTY 0x80000000u
#define LAST 0x40000000u

/* What went wrong, by a status that shows a fault, or else `otherwise`. */
static int fault_in(uint32_t status, int otherwise) {
    if (status & (REFUSED | MEMORY_FAILED)) return GLYPHWALK_BUS_ERROR;
    return status & (TABLE_FAILED | NO_ANSWER) ? GLYPHWALK_BAD_TABLE : otherwise;
}

static inline int wait_for(const glyphwalk_device *device, uint32_t wanted) {
    const uintptr_t base = device->base;
    for (uint32_t left = device->patience; left; left--) {
        const uint32_t status = GET(STATUS);
        if (status & (wanted | REFUSED | MEMORY_FAILED | TABLE_FAILED | NO_ANSWER)) return fault_in(status, GLYPHWALK_OK);
    }
    return GLYPHWALK_TIMED_OUT;
}

/* Drops all that is under way. Once this succeeds, the DMA touches no more memory. */
static int reset(const glyphwalk_device *device) {
    const uintptr_t base = device->base;
    SET(RESET, 1);
    for (uint32_t left = device->patience; left; left--) {
        if (GET(STATUS) & IDLE) return GLYPHWALK_OK;
    }
    return GLYPHWALK_TIMED_OUT;
}

static inline int conclude(const glyphwalk_device *device, int outcome) {
    if (outcome != GLYPHWALK_OK) reset(device);
    return outcome;
}

int glyphwalk_probe(glyphwalk_device *device, uintptr_t base) {
    device->base = base;
    device->patience = PATIENCE;
    if (GET(IDENTITY) != IDENTITY_VALUE) return GLYPHWALK_NO_CORE;
    if (GET(CHECKSUM) != CHECKSUM_VALUE || GET(SHAPE) != SHAPE_VALUE) return GLYPHWALK_OTHER_CORE;
    if (THRESHOLD_BITS) SET(THRESHOLD, 0);
    return reset(device);
}
