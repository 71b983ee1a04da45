// States whose completions fall into two words, one on the low letters and one on the high.
#pragma once

#include <optional>

#include "automaton.hpp"

namespace nnperm {

// The `low` least fresh letters must all be finished before any other begins, or the reverse.
struct Cut {
    int low;
    bool low_first;

    // Whether the threat could begin in the first word and end in the second.
    bool is_crossed_by(Threat threat, int fresh) const {
        const Shape& shape = *threat.shape;
        const auto fits = [&](int position, bool is_low) {
            const Box box = threat.box[position];
            return is_low ? box.below < low : box.above < fresh - low;
        };
        for (int split = 1; split < shape.length && fits(split - 1, low_first); ++split) {
            bool crosses = true;
            for (int j = split; j < shape.length && crosses; ++j) {
                crosses = fits(j, !low_first) && threat.box[j].reaches_last_slot();
                for (int i = 0; i < split && crosses; ++i)
                    crosses = low_first ? shape.letter[i] < shape.letter[j]
                                        : shape.letter[i] > shape.letter[j];
            }
            if (crosses) return true;
        }
        return false;
    }
};

// The cut that a threat enforces, if it forbids any letter of one side before any of the other.
inline std::optional<Cut> cut_of(Threat threat, int fresh) {
    if (threat.length() != 2 || !threat.shape->is_single(0)) return std::nullopt;
    const Box low = threat.box[threat.shape->by_value[0]];
    const Box high = threat.box[threat.shape->by_value[1]];
    const bool in_all_slots = (low.before | low.after | high.before | high.after) == 0;
    if (!in_all_slots || low.below > 0 || high.above > 0 || low.above + high.below > fresh)
        return std::nullopt;
    return Cut{high.below, threat.shape->by_value[0] == 1};
}

// The first word holds all the closings that are due, so the second lies in the last slot.
inline bool make_part(Automaton& automaton, const State& state, Cut cut, bool first, State& to) {
    const bool low = first == cut.low_first;
    return automaton.drop_letters(state, low ? cut.low : 0, low ? state.fresh - cut.low : cut.low,
                                  to) &&
           (first || automaton.drop_slots(to, 0, state.open));
}

// A cut whose two words cannot interact.
inline std::optional<Cut> find_cut(const State& state, Cards cards) {
    for (const Number candidate : state.threats) {
        const auto cut = cut_of(cards[candidate].threat(), state.fresh);
        const auto crosses = [&](Number other) {
            return cut->is_crossed_by(cards[other].threat(), state.fresh);
        };
        if (cut && std::none_of(state.threats.begin(), state.threats.end(), crosses)) return cut;
    }
    return std::nullopt;
}

}  // namespace nnperm
