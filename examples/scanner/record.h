// What the two simulators share: the page that goes in, and the record of what came out.

#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "glyphwalk_model.h"

[[noreturn]] inline void fail(const char* cause) {
    std::fprintf(stderr, "error: %s\n", cause);
    std::exit(1);
}

struct Page {
    unsigned width = 0, height = 0;
    std::vector<uint8_t> pixels;

    Page() {
        FILE* const file = std::fopen("page.pgm", "rb");
        if (!file || std::fscanf(file, "P5 %u %u 255%*c", &width, &height) != 2) fail("cannot read page.pgm");
        pixels.resize(size_t{width} * height);
        if (std::fread(pixels.data(), 1, pixels.size(), file) != pixels.size()) fail("page.pgm is cut short");
        std::fclose(file);
    }
};

struct Record {
    std::vector<uint32_t> frame_words, verdicts;
    std::string text;

    // The firmware ends each page with a form feed.
    bool is_complete() const { return !text.empty() && text.back() == '\f'; }

    // The clocks, a line for each frame with its verdict, an empty line, and the text.
    void print(uint64_t clocks) const {
        std::printf("%llu\n", static_cast<unsigned long long>(clocks));
        for (size_t frame = 0; frame < verdicts.size(); frame++) {
            for (size_t i = 0; i < GLYPHWALK_SAMPLE_WORDS; i++) {
                std::printf("%08x", frame_words.at(frame * GLYPHWALK_SAMPLE_WORDS + i));
            }
            std::printf(" %x\n", verdicts[frame]);
        }
        std::printf("\n%s", text.c_str());
    }
};
