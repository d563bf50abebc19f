int glyphwalk_set_threshold(const glyphwalk_device *device, int64_t threshold) {
    const uintptr_t base = device->base;
    const int64_t most = (INT64_C(1) << (THRESHOLD_BITS + THRESHOLD_SHIFT - 1)) - 1;
    /* No lead lies beyond the register's range, so its ends stand for all that does. */
    const int64_t bounded = threshold > most ? most : threshold < -most - 1 ? -most - 1 : threshold;
    SET(THRESHOLD, (uint64_t)bounded >> THRESHOLD_SHIFT);
    return conclude(device, fault_in(GET(STATUS), GLYPHWALK_OK));
}
