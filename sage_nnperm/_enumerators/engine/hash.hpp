// Hashing a word at a time, and a cache that keeps one answer for each hash.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "allowance.hpp"

namespace nnperm {

constexpr uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15;

inline uint64_t mixed(uint64_t bits) {
    bits = (bits ^ bits >> 32) * GOLDEN_RATIO;
    return bits ^ bits >> 29;
}

// It starts small, since most questions are, and leaves nearly all of the budget to the states.
template <class Line>
class Cache {
public:
    explicit Cache(size_t most_lines) : most_lines_(most_lines), lines_(1) {}

    Line& operator[](uint64_t hash) { return lines_[hash & mask_]; }

    // This may move the lines.
    void note_miss(Allowance& allowance) {
        const size_t size = lines_.size(), bytes = size * sizeof(Line);
        if (++misses_ < size || size >= most_lines_) return;
        misses_ = 0;
        if (bytes > allowance.bytes_left() / 64) return;
        loan_.raise(bytes, allowance);
        // Each line belongs either where it is or as far into the new half.
        lines_.resize(2 * size);
        std::copy_n(lines_.begin(), size, lines_.begin() + size);
        mask_ = 2 * size - 1;
    }

private:
    size_t most_lines_, misses_ = 0, mask_ = 0;
    std::vector<Line> lines_;
    Loan loan_;
};

}  // namespace nnperm
