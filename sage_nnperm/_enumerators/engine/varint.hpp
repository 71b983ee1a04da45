// Small numbers in few bytes: seven bits to a byte, whose top bit says that more follow.
#pragma once

#include <cstdint>

namespace nnperm {

constexpr int LONGEST_VARINT = 6;  // for numbers below 2^42

inline void write_varint(char*& at, uint64_t value) {
    for (; value >= 128; value >>= 7) *at++ = char(value | 128);
    *at++ = char(value);
}

inline uint64_t read_varint(const char*& at) {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
        const uint64_t byte = uint8_t(*at++);
        value |= (byte & 127) << shift;
        if (byte < 128) return value;
    }
}

}  // namespace nnperm
