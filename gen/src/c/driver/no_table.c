int glyphwalk_load_table(const glyphwalk_device *device) {
    (void)device;
    return GLYPHWALK_OK;
}
