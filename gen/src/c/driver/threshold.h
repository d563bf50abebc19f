/* Moves the working point: from now on the class is 1 if the second class's lead is above `threshold`, which counts
 * in GLYPHWALK_UNIT as a total does. glyphwalk_probe sets it to 0, where the core and the model's C agree. */
int glyphwalk_set_threshold(const glyphwalk_device *device, int64_t threshold);
