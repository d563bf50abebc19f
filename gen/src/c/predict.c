int32_t glyphwalk_predict(const uint32_t *features) {
    return GLYPHWALK_CLASS(glyphwalk_verdict(features));
}
