#if DBL_MANT_DIG >= 53
/* Turns a row's raw values into its codes, exactly as glyphwalk does. It returns 0, or 1 plus the index of the first
 * feature that is missing or does not fit. It stands here so that only a program that calls it needs floating point. */
static inline int32_t glyphwalk_encode(const double *values, glyphwalk_feature *features) {
    /* A scaled value beyond its type takes the nearest end. Any other must fit, and that of an integer be whole. */
    enum { glyphwalk_scaled, glyphwalk_fixed, glyphwalk_whole, glyphwalk_float };
    static const struct { int kind; double offset, step, least, most; } scales[GLYPHWALK_FEATURES] = {
{{SCALES}}    };
    for (int32_t i = 0; i < GLYPHWALK_FEATURES; i++) {
        const double least = scales[i].least, most = scales[i].most;
        if (scales[i].kind == glyphwalk_float) {
            union { float value; uint32_t bits; } both;
            both.value = (float)values[i];
            features[i] = (glyphwalk_feature)both.{{MEMBER}};
            continue;
        }
        const double exact = (values[i] - scales[i].offset) / scales[i].step;
        if (exact != exact) return i + 1;
        const double near = exact < least - 1 ? least - 1 : exact > most + 1 ? most + 1 : exact;
        const int64_t cut = (int64_t)near;
        const double rest = near - (double)cut;
        /* A half goes to the even code. */
        const int away = rest > 0.5 || rest < -0.5 || ((rest == 0.5 || rest == -0.5) && cut % 2);
        const double code = (double)(away ? cut + (rest > 0 ? 1 : -1) : cut);
        if (scales[i].kind != glyphwalk_scaled && (code < least || code > most)) return i + 1;
        if (scales[i].kind == glyphwalk_whole && rest != 0) return i + 1;
        features[i] = (glyphwalk_feature)(code < least ? least : code > most ? most : code);
    }
    return 0;
}
#endif
