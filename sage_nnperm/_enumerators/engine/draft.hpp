// A *draft* is a threat that is not numbered yet, and can still change.
#pragma once

#include <type_traits>

#include "threat.hpp"

namespace nnperm {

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

struct Draft {
    const Shape* shape;
    std::array<Box, MAX_PATTERN_LENGTH> box;

    static Draft of(Threat threat) {
        Draft draft;
        draft.shape = threat.shape;
        with_length(threat.length(), [&](auto length) {
            for (int i = 0; i < length; ++i) draft.box[i] = threat.box[i];
        });
        return draft;
    }

    operator Threat() const { return {shape, box.data()}; }
    int length() const { return shape->length; }

    // Renumber after the loss of some letters or slots, which have `kept` others on each side.
    void lose(Margins count, Margins kept) {
        for (int i = 0; i < length(); ++i) {
            const Margins old = box[i].margins();
            box[i].set(old - lesser_of(greater_of(old - kept, Margins{}), count));
        }
    }

    // Become `loose`, with boxes shrunk to what the order of the letters allows. False if one
    // becomes empty.
    template <class Length>
    bool tighten(const Draft& loose, int fresh, int open, Length length) {
        shape = loose.shape;
        const Margins* lead = shape->leads.data();
        bool empty = false;
        for (int i = 0; i < length; ++i) {
            Margins least = margins(0, 0, i < shape->first_second_copy ? 0 : open, 0);
            for (int j = 0; j < length; ++j)
                least = greater_of(least, loose.box[j].margins() + *lead++);
            box[i].set(least);
            empty |= (box[i].below + box[i].above >= fresh) | (box[i].before + box[i].after > open);
        }
        // Whatever fills such a last box, its second copy does too: the slot is no condition.
        Box& last = box[length - 1];
        if (shape->is_single(length - 1) && last.reaches_last_slot())
            last.set(last.margins() & margins(-1, -1, 0, 0));
        return !empty;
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

    // Become a larger threat that follows from the two, if a rule gives one.
    bool grow_with(Threat other, int fresh, int open) {
        if (length() > 2) return false;
        if (other.shape != shape)
            return other.length() == 1 && is_late_pair() && start_early(other.box[0], open);
        return length() == 1 ? box[0].grow_into(other.box[0], fresh, open)
                             : grow_pair_into(other, fresh, open);
    }

    // If `other`, of the same shape, contains one of its two boxes, let the other box grow.
    bool grow_pair_into(Threat other, int fresh, int open) {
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
