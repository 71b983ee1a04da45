// Where one letter of a threat must lie: an interval of fresh letters and an interval of slots.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace nnperm {

// The four margins of a box, to be changed at once. A comparison gives -1 where it holds.
using Margins = int16_t __attribute__((vector_size(8)));

inline Margins margins(int below, int above, int before, int after) {
    return Margins{int16_t(below), int16_t(above), int16_t(before), int16_t(after)};
}
inline Margins greater_of(Margins left, Margins right) { return left > right ? left : right; }
inline Margins lesser_of(Margins left, Margins right) { return left < right ? left : right; }

struct alignas(8) Box {
    uint16_t below, above;   // how many fresh letters are too small, too large
    uint16_t before, after;  // how many slots are too early, too late

    // The second copies of all fresh letters lie in the last slot.
    bool reaches_last_slot() const { return after == 0; }

    uint64_t bits() const {
        uint64_t packed;
        std::memcpy(&packed, this, sizeof packed);
        return packed;
    }
    Margins margins() const { return Margins(bits()); }
    void set(Margins margins) { std::memcpy(this, &margins, sizeof margins); }

    // The top bit of each margin by which `inner` sticks out.
    uint64_t overhangs(Box inner) const {
        constexpr uint64_t top_bits = 0x8000800080008000;
        return ~((inner.bits() | top_bits) - bits()) & top_bits;
    }
    bool contains(Box inner) const { return overhangs(inner) == 0; }
    bool contains_letters_of(Box inner) const {
        return (overhangs(inner) & Box{0x8000, 0x8000, 0, 0}.bits()) == 0;
    }
    bool contains_slots_of(Box inner) const {
        return (overhangs(inner) & Box{0, 0, 0x8000, 0x8000}.bits()) == 0;
    }

    // Become a larger box within the union of the two, if there is one.
    bool grow_into(Box other, int fresh, int open) {
        const bool letters_touch = (below + other.above <= fresh) & (other.below + above <= fresh);
        const bool slots_touch =
            (before + other.after <= open + 1) & (other.before + after <= open + 1);
        const bool widens = other.contains_slots_of(*this) & !contains_letters_of(other);
        const bool lengthens = other.contains_letters_of(*this) & !contains_slots_of(other);
        if (!(letters_touch & slots_touch & (widens | lengthens))) return false;
        if (widens) below = std::min(below, other.below), above = std::min(above, other.above);
        else before = std::min(before, other.before), after = std::min(after, other.after);
        return true;
    }
};

}  // namespace nnperm
