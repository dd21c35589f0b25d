// ASIO's sample types, worked out from their numbers: 16 is added for little-endian, and 8 to 11 are the 32-bit
// containers of 16, 18, 20 and 24 bits.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

struct SampleType {
    long number;

    int kind() const { return number % 16; }

    int bytes() const { return kind() == 0 ? 2 : kind() == 1 ? 3 : kind() == 4 ? 8 : 4; }

    double fullScale() const {
        static const int packedBits[] = {16, 18, 20, 24};
        return std::ldexp(1, (kind() >= 8 ? packedBits[kind() - 8] : 8 * bytes()) - 1);
    }

    void store(double value, unsigned char* sample) const {
        float single = value;
        int64_t integer = std::llround(value * fullScale());
        std::memcpy(sample, kind() == 3 ? (void*)&single : kind() == 4 ? (void*)&value : (void*)&integer, bytes());
        if (number < 16) std::reverse(sample, sample + bytes());
    }

    double load(const unsigned char* sample) const {
        union { unsigned char raw[8]; float single; double value; int64_t integer; } word = {};
        std::memcpy(word.raw, sample, bytes());
        if (number < 16) std::reverse(word.raw, word.raw + bytes());
        if (kind() == 3) return word.single;
        if (kind() == 4) return word.value;
        if (word.raw[bytes() - 1] & 0x80) word.integer -= int64_t(1) << (8 * bytes());
        return word.integer / fullScale();
    }
};
