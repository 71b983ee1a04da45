// A part: a few later letters, each placed relative to the word that they would continue.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <vector>

namespace nnperm {

constexpr int MOST_LETTERS = 10;

struct Letter {
    uint8_t rank;  // among the letters of the part
    uint8_t gap;
    // The slot of its first copy. Past the last slot, each unit is one more closing of the part.
    uint8_t time;
};

// Bit i says that a letter of the word lies between the letters i - 1 and i of a part.
using Cuts = uint16_t;

// Whether the letters i and j have a cut between them.
inline bool are_apart(Cuts cuts, int i, int j) {
    return cuts >> (std::min(i, j) + 1) & ((1u << std::abs(i - j)) - 1);
}

inline Cuts cuts_among(Cuts cuts, unsigned kept) {
    Cuts among = 0;
    for (int count = 1; kept & (kept - 1); ++count) {
        const int lower = __builtin_ctz(kept);
        kept &= kept - 1;
        among |= are_apart(cuts, lower, __builtin_ctz(kept)) << count;
    }
    return among;
}

// The letters come in the order of their opening, and unused ones are zero.
struct Part {
    uint16_t size = 0;
    std::array<Letter, MOST_LETTERS> letters{};
    Cuts gap_cuts = 0, slot_cuts = 0;  // by rank and by opening; only finer tables record them

    Letter* begin() { return letters.data(); }
    Letter* end() { return begin() + size; }
    const Letter* begin() const { return letters.data(); }
    const Letter* end() const { return begin() + size; }
    void push_back(Letter letter) { letters[size++] = letter; }

    // The letters whose bits are set.
    Part restricted(unsigned kept, int last_slot) const {
        const auto kept_below = [](unsigned bits, int count) {
            return __builtin_popcount(bits & ((1u << count) - 1));
        };
        unsigned ranks = 0;
        for (int i = 0; i < size; ++i) ranks |= (kept >> i & 1) << letters[i].rank;
        Part part;
        for (int i = 0; i < size; ++i) {
            if (!(kept >> i & 1)) continue;
            Letter letter = letters[i];
            letter.rank = kept_below(ranks, letter.rank);
            if (letter.time > last_slot)
                letter.time = last_slot + kept_below(kept, letter.time - last_slot);
            part.push_back(letter);
        }
        if (gap_cuts) part.gap_cuts = cuts_among(gap_cuts, ranks);
        if (slot_cuts) part.slot_cuts = cuts_among(slot_cuts, kept);
        return part;
    }

    bool operator==(const Part& other) const { return !std::memcmp(this, &other, sizeof(Part)); }
    // Parts with fewer letters come first.
    bool operator<(const Part& other) const {
        if (size != other.size) return size < other.size;
        return std::memcmp(this, &other, sizeof(Part)) < 0;
    }

    uint64_t hash() const {
        uint64_t words[sizeof(Part) / 8];
        uint64_t mixed = uint64_t(gap_cuts) << 52 | uint64_t(slot_cuts) << 28;
        std::memcpy(words, this, sizeof words);
        for (const uint64_t word : words) mixed = (mixed ^ mixed >> 29 ^ word) * 0x9e3779b97f4a7c15;
        return mixed >> 32;
    }
};
static_assert(sizeof(Part) == 36, "comparing and hashing the bytes needs no padding");

class PartSet {
public:
    bool contains(const Part& part) const { return index_[place(part)] != 0; }
    bool has_size(int size) const { return sizes_ >> size & 1; }
    const std::vector<Part>& parts() const { return parts_; }

    void insert(const Part& part) {
        uint32_t& entry = index_[place(part)];
        if (entry) return;
        parts_.push_back(part);
        entry = uint32_t(parts_.size());
        sizes_ |= 1u << part.size;
        if (3 * parts_.size() < index_.size()) return;
        index_.assign(4 * index_.size(), 0);
        for (uint32_t i = 0; i < parts_.size(); ++i) index_[place(parts_[i])] = i + 1;
    }

private:
    size_t place(const Part& part) const {
        for (size_t i = part.hash();; ++i) {
            const size_t at = i & (index_.size() - 1);
            if (index_[at] == 0 || parts_[index_[at] - 1] == part) return at;
        }
    }

    std::vector<Part> parts_;
    std::vector<uint32_t> index_ = std::vector<uint32_t>(64);  // 1 + the place in parts_, or 0
    unsigned sizes_ = 0;
};

}  // namespace nnperm
