// A threat is what the unopened letters would have to do to complete a pattern.
//
// Both copies of a letter count as placed once it is opened, since arcs close in the order in
// which they open. So only the *fresh* (unopened) letters are still free, and the closings of
// the open arcs cut the future into *slots*. docs/algorithms.md justifies the rules below.
#pragma once

#include "shapes.hpp"

namespace nnperm {

// A view: the boxes belong to the catalogue, or to a draft.
struct Threat {
    const Shape* shape;
    const Box* box;  // one for each position

    int length() const { return shape->length; }

    bool operator==(Threat other) const {
        if (shape != other.shape) return false;
        uint64_t difference = 0;
        for (int i = 0; i < length(); ++i) difference |= box[i].bits() ^ other.box[i].bits();
        return difference == 0;
    }

    // Whether it becomes inevitable if any letter of its first box opens now. In aab, the boxes
    // leave a fresh b for each a, and the second copy of b comes after that of a.
    bool forbids_first_letter() const {
        return length() == 3 && shape->twin[0] == 1 && box[0].before == 0 &&
               box[2].reaches_last_slot();
    }

    // Whether carrying it out also carries out `other`.
    bool implies(Threat other) const {
        const auto [first, end] = shape->occurrences_of(*other.shape);
        return std::any_of(first, end, [&](const Positions& at) { return implies(other, at); });
    }

    bool implies(Threat other, const Positions& at) const {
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
};

}  // namespace nnperm
