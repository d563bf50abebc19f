static int write_core(const glyphwalk_device *device, uint32_t address, uint32_t value) {
    const uintptr_t base = device->base;
    SET(TABLE_DATA, value);
    SET(TABLE_ACCESS, address | 0x100);
    return wait_for(device, IDLE);
}

static int load(const glyphwalk_device *device) {
    const uintptr_t base = device->base;
    int outcome = write_core(device, CORE_ADDRESS, 0);
    for (size_t i = 0; i < sizeof table / sizeof table[0] && !outcome; i++) {
        outcome = write_core(device, CORE_DATA_LOW, (uint32_t)table[i]);
        if (!outcome) outcome = write_core(device, CORE_DATA_HIGH, (uint32_t)((uint64_t)table[i] >> 32));
    }
    if (!outcome) outcome = write_core(device, CORE_RULE, TABLE_RULE);
    if (outcome) return outcome;
    SET(TABLE_ACCESS, CORE_CHECKSUM);
    outcome = wait_for(device, IDLE);
    return outcome || GET(TABLE_DATA) == TABLE_CHECKSUM ? outcome : GLYPHWALK_BAD_TABLE;
}

int glyphwalk_load_table(const glyphwalk_device *device) {
    return conclude(device, load(device));
}
