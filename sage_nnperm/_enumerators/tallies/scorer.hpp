// The statistics of a word, added up letter by letter from a small memory of its prefix.
#pragma once

#include <cstdint>

#include "graph.hpp"

namespace nnperm::tallies {

// All statistics at once: the sum of each one times its weight.
using Score = uint64_t;

// A statistic that is not asked for has weight 0.
struct Weights {
    Score descents, ascents, plateaus, weak_descents, peaks, major_index, inversions, crossings,
        prime_factors, first_letter, weakly_decreasing_prefix_length;
};

// A memory is an array of cells. The gap of a letter is the number of fresh letters below it. What
// no statistic needs is left out or zero, so that as many prefixes as possible share a memory.
//
//   cell 0    the flags below
//   cell 1    the gap of the last letter
//   the rest  for each open letter from the oldest: twice its gap, plus 1 if it is less than the
//             one that opened before it
using Cell = char16_t;  // so the size must be below 2^15

class Scorer {
public:
    static constexpr int HEADER = 2;

    explicit Scorer(const Weights& weights)
        : weights_(weights),
          keeps_order_(weights.descents || weights.ascents || weights.weak_descents ||
                       weights.peaks || weights.major_index) {}

    // Write the memory of the empty prefix, and return its length.
    int start(Cell* memory) const {
        memory[0] = weights_.weakly_decreasing_prefix_length ? NEVER_ROSE : 0;
        memory[1] = 0;
        return HEADER;
    }

    // Make a move after `position` letters, with `height` arcs open. Add its share to the score,
    // write the new memory and return its length.
    int step(const Cell* memory, int position, int height, int rank, Cell* next,
             Score& score) const {
        const bool plateau = rank == CLOSE && (memory[0] & OPENED_ALONE);
        const bool compares = keeps_order_ || (memory[0] & NEVER_ROSE);
        next[0] = next[1] = 0;
        if (plateau) score += weights_.plateaus + weights_.weak_descents;
        if (rank != CLOSE) {
            score += weights_.crossings * height;
            if (position == 0) score += weights_.first_letter * (rank + 1);
            if (height == 0) score += weights_.prime_factors;
            if (height == 0 && (compares || weights_.plateaus)) next[0] = OPENED_ALONE;
        }
        if (compares) compare(memory, position, rank, plateau, next, score);
        // Until a word rises, its last letter is its least, so no other is needed to see it rise.
        if (next[0] & NEVER_ROSE) next[1] = rank == CLOSE ? memory[1] : rank;

        if (!keeps_order_ && !weights_.inversions) return HEADER;
        return rank == CLOSE ? close(memory, height, next)
                             : open(memory, height, rank, next, score);
    }

private:
    enum Flag : Cell {
        OPENED_ALONE = 1,  // the last letter is the only open one
        ABOVE_OLDEST = 2,  // the last letter is greater than the oldest open one
        JUST_ROSE = 4,
        NEVER_ROSE = 8,
    };

    static int gap(Cell letter) { return letter >> 1; }

    // Score the new letter against the last one.
    void compare(const Cell* memory, int position, int rank, bool plateau, Cell* next,
                 Score& score) const {
        const bool falls = rank == CLOSE ? memory[0] & ABOVE_OLDEST : memory[1] > rank;
        if (falls) {
            score += weights_.descents + weights_.weak_descents + weights_.major_index * position;
            if (memory[0] & JUST_ROSE) score += weights_.peaks;
        }
        if (!falls && !plateau && position > 0) {
            score += weights_.ascents;
            if (weights_.peaks) next[0] |= JUST_ROSE;
        } else if (memory[0] & NEVER_ROSE) {
            score += weights_.weakly_decreasing_prefix_length;
            next[0] |= NEVER_ROSE;
        }
    }

    int close(const Cell* memory, int height, Cell* next) const {
        const Cell* letters = memory + HEADER;
        for (int i = 1; i < height; ++i) next[HEADER + i - 1] = letters[i];
        if (keeps_order_) next[1] = gap(letters[0]);
        if (height > 1 && (letters[1] & 1)) {
            next[0] |= ABOVE_OLDEST;
            next[HEADER] &= ~1;
        }
        return HEADER + height - 1;
    }

    int open(const Cell* memory, int height, int rank, Cell* next, Score& score) const {
        const Cell* letters = memory + HEADER;
        int greater = 0;
        for (int i = 0; i < height; ++i) {
            const bool is_greater = gap(letters[i]) > rank;
            greater += is_greater;
            next[HEADER + i] = letters[i] - 2 * is_greater;
        }
        // 2211 has 4 inversions, counted when 2 opens. Crossing makes that 3, and 1212 has 1.
        score += weights_.inversions * static_cast<Score>(4 * rank + height - 2 * greater);
        next[HEADER + height] = 2 * rank;
        if (keeps_order_) next[1] = rank;
        if (keeps_order_ && height > 0) {
            if (gap(letters[height - 1]) > rank) next[HEADER + height] |= 1;
            if (gap(letters[0]) <= rank) next[0] |= ABOVE_OLDEST;
        }
        return HEADER + height + 1;
    }

    Weights weights_;
    bool keeps_order_;
};

}  // namespace nnperm::tallies
