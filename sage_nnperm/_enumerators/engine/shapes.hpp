// The patterns to avoid and all their subsequences, each numbered when it is first needed.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "allowance.hpp"
#include "box.hpp"

namespace nnperm {

constexpr int MAX_PATTERN_LENGTH = 10;

// A hexadecimal digit for each position, the first one lowest. The letters are 1, 2, ..., none
// comes more than twice, and there is no nesting.
using Pattern = uint64_t;
using Positions = std::array<int8_t, MAX_PATTERN_LENGTH>;

inline int letter_at(Pattern pattern, int position) { return pattern >> 4 * position & 15; }

inline int number_of_letters(Pattern pattern) {
    int greatest = 0;
    for (; pattern; pattern >>= 4) greatest = std::max(greatest, letter_at(pattern, 0));
    return greatest;
}

struct Shape {
    int id = 0;  // greater than that of any proper subshape
    int length = 0;
    Pattern pattern = 0;
    Positions letter{};
    Positions twin{};           // position of the other copy of the letter, or -1
    Positions by_value{};       // the positions, sorted by letter
    int first_second_copy = 0;  // its position, or the length if there is none
    // For each pair of positions, by how much the first one's margins must exceed the other's.
    std::vector<Margins> leads;
    const Shape* without_last_position = nullptr;
    std::array<const Shape*, MAX_PATTERN_LENGTH> without_letter{};

    struct Subshape {
        int id;
        uint16_t first, end;  // its range among the occurrences
    };
    std::vector<Subshape> subshapes;  // itself last
    std::vector<Positions> occurrences;

    std::pair<const Positions*, const Positions*> occurrences_of(const Shape& other) const {
        const Subshape* found = subshapes.data();
        for (size_t size = subshapes.size(); size > 1; size -= size / 2)
            found += found[size / 2].id <= other.id ? size / 2 : 0;
        if (found->id != other.id) return {};
        return {occurrences.data() + found->first, occurrences.data() + found->end};
    }

    bool is_single(int position) const { return twin[position] < 0; }
    bool is_second_copy(int position) const {
        return twin[position] >= 0 && twin[position] < position;
    }
};

class Shapes {
public:
    const Shape& of(Pattern pattern, Allowance& allowance) {
        std::lock_guard lock(mutex_);
        return *shape_of(pattern, allowance);
    }

private:
    static constexpr size_t BYTES_IN_MAP = 80;  // a node, a bucket, and the allocator's share

    static Pattern standardized(Pattern pattern, unsigned kept_positions) {
        unsigned letters = 0;
        for (unsigned rest = kept_positions; rest; rest &= rest - 1)
            letters |= 1u << letter_at(pattern, __builtin_ctz(rest));
        std::array<Pattern, MAX_PATTERN_LENGTH + 1> rank{};
        for (int x = 1; x <= MAX_PATTERN_LENGTH; ++x) rank[x] = rank[x - 1] + (letters >> x & 1);
        Pattern kept = 0;
        for (unsigned rest = kept_positions, shift = 0; rest; rest &= rest - 1, shift += 4)
            kept |= rank[letter_at(pattern, __builtin_ctz(rest))] << shift;
        return kept;
    }

    const Shape* shape_of(Pattern pattern, Allowance& allowance) {
        if (const auto known = known_.find(pattern); known != known_.end()) return known->second;
        Shape shape;
        shape.pattern = pattern;
        for (; letter_at(pattern, shape.length); ++shape.length)
            shape.letter[shape.length] = int8_t(letter_at(pattern, shape.length));
        const unsigned all = (1u << shape.length) - 1;
        for (int i = 0; i < shape.length; ++i) {
            shape.by_value[i] = int8_t(i);
            shape.twin[i] = -1;
            unsigned others = all & ~(1u << i);
            shape.without_last_position = shape_of(standardized(pattern, others), allowance);
            for (int j = 0; j < shape.length; ++j)
                if (j != i && shape.letter[j] == shape.letter[i]) {
                    shape.twin[i] = int8_t(j);
                    others &= ~(1u << j);
                }
            shape.without_letter[i] = shape_of(standardized(pattern, others), allowance);
        }
        std::stable_sort(shape.by_value.begin(), shape.by_value.begin() + shape.length,
                         [&](int i, int j) { return shape.letter[i] < shape.letter[j]; });
        shape.id = int(shapes_.size());
        while (shape.first_second_copy < shape.length &&
               !shape.is_second_copy(shape.first_second_copy))
            ++shape.first_second_copy;
        list_leads(shape);
        list_subshapes(shape);
        allowance.spend(sizeof shape + BYTES_IN_MAP + shape.occurrences.size() * sizeof(Positions) +
                        shape.subshapes.size() * sizeof(Shape::Subshape) +
                        shape.leads.size() * sizeof(Margins));
        const Shape* kept = &shapes_.emplace_back(std::move(shape));
        return known_[pattern] = kept;
    }

    static void list_leads(Shape& shape) {
        constexpr int NO_BOUND = INT16_MIN;
        shape.leads.reserve(shape.length * shape.length);
        for (int i = 0; i < shape.length; ++i)
            for (int j = 0; j < shape.length; ++j) {
                const int rise = shape.letter[i] - shape.letter[j];
                shape.leads.push_back(margins(rise >= 0 ? rise : NO_BOUND,
                                              rise <= 0 ? -rise : NO_BOUND, i >= j ? 0 : NO_BOUND,
                                              i <= j ? 0 : NO_BOUND));
            }
    }

    void list_subshapes(Shape& shape) const {
        const unsigned all = (1u << shape.length) - 1;
        std::vector<std::pair<int, unsigned>> found{{shape.id, all}};
        for (unsigned kept = 1; kept < all; ++kept)
            found.emplace_back(known_.at(standardized(shape.pattern, kept))->id, kept);
        std::sort(found.begin(), found.end());
        shape.occurrences.resize(found.size());
        for (uint16_t i = 0; i < found.size(); ++i) {
            const auto [id, kept] = found[i];
            if (i == 0 || id != found[i - 1].first) shape.subshapes.push_back({id, i, i});
            ++shape.subshapes.back().end;
            for (int position = 0, count = 0; position < shape.length; ++position)
                if (kept >> position & 1) shape.occurrences[i][count++] = int8_t(position);
        }
        shape.subshapes.shrink_to_fit();
    }

    std::mutex mutex_;
    std::unordered_map<Pattern, const Shape*> known_;
    std::deque<Shape> shapes_;
};

}  // namespace nnperm
