// A threat is what the unopened letters would have to do to complete a pattern.
//
// Both copies of a letter count as placed once it is opened, since arcs close in the order in
// which they open. So only the *fresh* (unopened) letters are still free, and the closings of
// the open arcs cut the future into *slots*. docs/algorithms.md justifies the rules below.
#pragma once

#include <cstring>
#include <type_traits>

#include "shapes.hpp"

namespace nnperm {

// Where one letter of a threat must lie, as four margins.
struct Box {
    uint16_t below, above;   // how many fresh letters are too small, too large
    uint16_t before, after;  // how many slots are too early, too late

    // The second copies of all fresh letters lie in the last slot.
    bool reaches_last_slot() const { return after == 0; }

    uint64_t bits() const {
        uint64_t packed;
        std::memcpy(&packed, this, sizeof packed);
        return packed;
    }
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

inline void raise_to(uint16_t& margin, int least) {
    margin = uint16_t(std::max<int>(margin, least));
}

// Renumber a margin after the loss of `count` letters or slots with `kept` others on its side.
inline void lose(uint16_t& margin, int kept, int count) {
    margin = uint16_t(margin - std::clamp(margin - kept, 0, count));
}

// Calls `body(length)`, with a constant if the length is short, so that its loops unroll.
template <class Body>
inline __attribute__((always_inline)) auto with_length(int length, Body body) {
    switch (length) {
        case 1:
            return body(std::integral_constant<int, 1>{});
        case 2:
            return body(std::integral_constant<int, 2>{});
        case 3:
            return body(std::integral_constant<int, 3>{});
        case 4:
            return body(std::integral_constant<int, 4>{});
        default:
            return body(length);
    }
}

struct Threat {
    const Shape* shape;
    std::array<Box, MAX_PATTERN_LENGTH> box;

    int length() const { return shape->length; }

    bool operator==(const Threat& other) const {
        if (shape != other.shape) return false;
        uint64_t difference = 0;
        for (int i = 0; i < length(); ++i) difference |= box[i].bits() ^ other.box[i].bits();
        return difference == 0;
    }

    // Renumber after the loss of `count` fresh letters that have so many others on either side.
    void lose_letters(int smaller, int count, int larger) {
        for (int i = 0; i < length(); ++i) {
            lose(box[i].below, smaller, count);
            lose(box[i].above, larger, count);
        }
    }

    void lose_slots(int earlier, int count, int later) {
        for (int i = 0; i < length(); ++i) {
            lose(box[i].before, earlier, count);
            lose(box[i].after, later, count);
        }
    }

    // Shrink the boxes to what the order of the letters allows; false if one becomes empty.
    template <class Length>
    bool tighten(int fresh, int open, Length length) {
        const auto& letter = shape->letter;
        for (int i = 1; i < length; ++i) {
            const int low = shape->by_value[i - 1], high = shape->by_value[i];
            raise_to(box[high].below, box[low].below + letter[high] - letter[low]);
        }
        for (int i = length - 1; i > 0; --i) {
            const int low = shape->by_value[i - 1], high = shape->by_value[i];
            raise_to(box[low].above, box[high].above + letter[high] - letter[low]);
            raise_to(box[i - 1].after, box[i].after);
        }
        int earliest = 0;
        for (int i = 0; i < length; ++i) {
            earliest = shape->is_second_copy(i) ? open : std::max<int>(earliest, box[i].before);
            if (box[i].below + box[i].above >= fresh || earliest + box[i].after > open)
                return false;
            box[i].before = uint16_t(earliest);
        }
        // Whatever fills such a last box, its second copy does too: the slot is no condition.
        Box& last = box[length - 1];
        if (shape->is_single(length - 1) && last.reaches_last_slot()) last.before = 0;
        return true;
    }

    // Whether every way of writing the fresh letters carries it out.
    bool is_inevitable() const {
        const bool one_letter = length() == 1 || (length() == 2 && !shape->is_single(0));
        return one_letter && box[0].before == 0 && box[0].reaches_last_slot();
    }

    // Whether a second copy is sure to fill the last box once the others are filled.
    bool last_box_is_free(int fresh) const {
        const int last = length() - 1;
        if (last == 0 || !box[last].reaches_last_slot() || box[last - 1].reaches_last_slot())
            return false;
        if (!shape->is_single(last)) return true;
        int i = 0;
        while (shape->by_value[i] != last) ++i;
        return i == 0 || i == last ||
               box[shape->by_value[i - 1]].above + box[shape->by_value[i + 1]].below > fresh;
    }

    // Whether carrying it out also carries out `other`.
    bool implies(const Threat& other) const {
        const auto [first, end] = shape->occurrences_of(*other.shape);
        return std::any_of(first, end, [&](const Positions& at) { return implies(other, at); });
    }

    bool implies(const Threat& other, const Positions& at) const {
        const int count = other.length();
        int i = 0;
        while (i < count && other.box[i].contains(box[at[i]])) ++i;
        if (i == count) return true;
        // First copies come again, in the same order, in the last slot.
        if (!other.box[i].reaches_last_slot() || box[at[count - 1]].reaches_last_slot())
            return false;
        for (; i < count; ++i)
            if (!other.box[i].contains_letters_of(box[at[i]])) return false;
        return true;
    }

    // If `other`, of the same shape, contains one of its two boxes, let the other box grow.
    bool grow_pair_into(const Threat& other, int fresh, int open) {
        if (!shape->is_single(0)) {
            const bool grown = box[0].grow_into(other.box[0], fresh, open);
            box[1].below = box[0].below;
            box[1].above = box[0].above;
            return grown;
        }
        const int free = other.box[0].contains(box[0]);
        return other.box[1 - free].contains(box[1 - free]) &&
               box[free].grow_into(other.box[free], fresh, open);
    }

    // Whether it is two letters that may lie in the last slots, but not in the first.
    bool is_late_pair() const {
        return length() == 2 && shape->is_single(0) && box[0].before > 0 &&
               box[0].reaches_last_slot();
    }

    // A late pair may begin anywhere if its second letter is banned from the slots that are too
    // early: that letter then opens second, and the second copies carry the threat out.
    bool start_early(Box ban, int open) {
        const bool applies = ban.before == 0 && open - ban.after + 1 >= box[0].before &&
                             ban.contains_letters_of(box[1]);
        if (applies) box[0].before = 0;
        return applies;
    }
};

}  // namespace nnperm
