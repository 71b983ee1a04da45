// From the table of a word to that of its child. A table lists the minimal forbidden parts.
#pragma once

#include "effort.hpp"
#include "part.hpp"

namespace nnperm {

constexpr int DROPPED = -1, NONE = -1;

struct PartTable {
    int gaps = 1, slots = 1;
    std::vector<Part> forbidden;  // sorted
    std::vector<int> singles;     // for each block; empty unless the table is finer
};

// Before it is reduced, the child has the parent's gaps with the chosen one split in two, and the
// parent's slots from the chosen one on, with a new last slot. If the arc takes a run of a finer
// table, the places that touch the arc are pieces of their own, and the rest may be empty.
class ChildTable {
public:
    PartTable table;
    std::vector<int> gap_images, slot_images;  // as in an Insertion of structure.py
    bool may_have_empty_block = false;

    // The obstructions are the minimal words outside the class, as parts in one gap and one slot.
    ChildTable(const PartTable& parent, const std::vector<Part>& obstructions, int gap, int slot,
               Effort& effort)
        : finer_(!parent.singles.empty()),
          cuts_gaps_(finer_ && !parent.singles[gap]),
          cuts_slots_(finer_ && !parent.singles[parent.gaps + slot]),
          gap_(gap),
          slot_(slot),
          gaps_(parent.gaps + 1 + 2 * cuts_gaps_),
          last_(parent.slots - slot + cuts_slots_),
          effort_(effort) {
        if (finer_) size_pieces(parent);
        // By increasing size, so that a part is kept only if it is minimal.
        for (int size = 1; size <= MOST_LETTERS; ++size) {
            for (const Part& part : parent.forbidden) {
                const Letter first = part.letters[0];
                if (part.size == size && first.time >= slot) add_without_the_arc(part);
                if (part.size == size + 1 && first.time == slot && first.gap == gap)
                    add_after_the_arc(part);
            }
            for (const Part& word : obstructions)
                if (Part placed; word.size == size + 1) add_placements(word, placed);
        }
        reduce();
    }

private:
    enum Size { ONE, SOME, MAYBE_NONE };
    using Sizes = std::vector<Size>;  // of the pieces; empty unless the table is finer

    // Which neighbours of the new arc share its gap or its slot in the parent.
    struct Touching {
        bool below, above, after;
    };

    void size_pieces(const PartTable& parent) {
        for (const int single : parent.singles) gap_sizes_.push_back(single ? ONE : SOME);
        slot_sizes_.assign(gap_sizes_.begin() + parent.gaps + slot_, gap_sizes_.end());
        gap_sizes_.resize(parent.gaps);
        gap_sizes_[gap_] = slot_sizes_[0] = ONE;
        gap_sizes_.insert(gap_sizes_.begin() + gap_, ONE);
        slot_sizes_.push_back(ONE);
        if (cuts_gaps_)
            for (const int at : {gap_ + 2, gap_})
                gap_sizes_.insert(gap_sizes_.begin() + at, MAYBE_NONE);
        if (cuts_slots_) slot_sizes_.insert(slot_sizes_.begin() + 1, MAYBE_NONE);
    }

    // Whether a forbidden part lies inside. `needed` is 0, or the bit of a last letter to use.
    bool holds_forbidden(const Part& part, unsigned needed, bool properly) {
        const unsigned all = (1u << part.size) - 1;
        for (unsigned kept = std::max(needed, 1u); kept + properly <= all; ++kept) {
            effort_.step();
            if (found_.has_size(__builtin_popcount(kept)) &&
                found_.contains(part.restricted(kept, last_)))
                return true;
        }
        return false;
    }

    void add(const Part& part) {
        effort_.step();
        if (!holds_forbidden(part, 0, true)) found_.insert(part);
    }

    // The new arc cuts one gap and the old last slot, so the part may lie on either side of each.
    void add_without_the_arc(const Part& part) {
        const int old_last = last_ - 1 - cuts_slots_;
        int least_rank = 0, in_gap = 0, earliest = 0, in_slot = 0;
        for (const Letter letter : part) {
            least_rank += letter.gap < gap_;
            in_gap += letter.gap == gap_;
            earliest += letter.time - slot_ < old_last;
            in_slot += letter.time - slot_ == old_last;
        }
        for (int above = least_rank; above <= least_rank + in_gap; ++above)
            for (int after = earliest; after <= earliest + in_slot; ++after) {
                Part lifted = part;
                for (int i = 0; i < part.size; ++i) {
                    lifted.letters[i].gap += part.letters[i].rank >= above;
                    lifted.letters[i].time += (i >= after) - slot_;
                }
                const bool has_below = above > least_rank, has_above = above < least_rank + in_gap;
                if (finer_) add_each_touching(lifted, above, has_below, has_above);
                else add(lifted);
            }
    }

    void add_each_touching(const Part& part, int above, bool has_below, bool has_above) {
        // The arc may land between two letters of one gap, and then both touch it.
        const bool is_inside = has_below && has_above && !(part.gap_cuts >> above & 1);
        for (const bool after : {false, true}) {
            if (after && !(cuts_slots_ && part.letters[0].time == 0)) continue;
            add(in_pieces(part, above, {is_inside, is_inside, after}));
            if (is_inside || !cuts_gaps_) continue;
            if (has_below) add(in_pieces(part, above, {true, false, after}));
            if (has_above) add(in_pieces(part, above, {false, true, after}));
        }
    }

    // The new arc plays the first letter of the part.
    void add_after_the_arc(const Part& part) {
        const int own = part.letters[0].rank;
        Part rest;
        for (int i = 1; i < part.size; ++i) {
            const auto [rank, gap, time] = part.letters[i];
            const bool above = rank > own;
            rest.push_back({uint8_t(rank - above), uint8_t(gap + above), uint8_t(time - slot_)});
        }
        if (!finer_) return add(rest);
        const unsigned all = (1u << part.size) - 1;
        rest.gap_cuts = cuts_among(part.gap_cuts, all ^ 1u << own);
        rest.slot_cuts = cuts_among(part.slot_cuts, all ^ 1u);
        add(in_pieces(rest, own, {!(part.gap_cuts >> own & 1), !(part.gap_cuts >> own & 2),
                                  !(part.slot_cuts & 2)}));
    }

    // Refine a part that lies on the two sides of the arc, from the rank `above` on the upper one.
    Part in_pieces(Part part, int above, Touching touching) const {
        for (int i = 0; i < part.size; ++i) {
            auto& [rank, gap, time] = part.letters[i];
            if (cuts_gaps_ && gap == gap_)
                gap += touching.below && !are_apart(part.gap_cuts, rank, above - 1);
            else if (cuts_gaps_ && gap > gap_)
                gap += 2 - (touching.above && !are_apart(part.gap_cuts, rank, above));
            if (cuts_slots_) time += !touching.after || are_apart(part.slot_cuts, 0, i);
            if (i > 0 && time >= last_ && part.letters[i - 1].time < last_)
                part.slot_cuts |= 1 << i;  // the arc closes here
        }
        if (0 < above && above < part.size) part.gap_cuts |= 1 << above;
        return part;
    }

    // The new arc plays the first letter of an obstruction, whose others may lie in many places.
    void add_placements(const Part& word, const Part& placed) {
        const Letter next = word.letters[placed.size + 1];
        int below = NONE, above = NONE;  // the gaps of its neighbours by value
        Part longer = placed;
        uint8_t rank = 0;
        for (int i = 0; i < placed.size; ++i) {
            Letter& letter = longer.letters[i];
            if (word.letters[i + 1].rank < next.rank) {
                below = std::max<int>(below, letter.gap);
                ++rank;
            } else {
                if (above == NONE || letter.gap < above) above = letter.gap;
                ++letter.rank;
            }
        }
        ++longer.size;
        const int first_upper = gap_ + 1 + cuts_gaps_;
        const bool is_upper = next.rank > word.letters[0].rank;
        const int least_gap = std::max(below, is_upper ? first_upper : 0);
        const int greatest_gap =
            std::min(above == NONE ? gaps_ : above, (is_upper ? gaps_ : first_upper) - 1);
        const int before =
            placed.size ? std::min<int>(placed.letters[placed.size - 1].time, last_) : NONE;
        int earliest = std::max(before, 0), latest = last_ - 1;
        if (next.time > 0) earliest = latest = last_ + next.time - 1;
        for (int gap = least_gap; gap <= greatest_gap; ++gap)
            for (int time = earliest; time <= latest; ++time) {
                longer.letters[placed.size] = {rank, uint8_t(gap), uint8_t(time)};
                if (!finer_) {
                    go_on_placing(word, longer);
                    continue;
                }
                for (unsigned cuts = 0; cuts < 8; ++cuts) {
                    const unsigned by_value = cuts & 3, by_opening = cuts >> 2;
                    if (!can_be(by_value & 1, below, gap, gap_sizes_) ||
                        !can_be(by_value & 2, above, gap, gap_sizes_) ||
                        !can_be(by_opening, before, std::min(time, last_), slot_sizes_) ||
                        (below != NONE && above != NONE &&
                         bool(by_value) != are_apart(placed.gap_cuts, rank - 1, rank)))
                        continue;
                    longer.gap_cuts = (placed.gap_cuts & ((1u << rank) - 1)) | by_value << rank |
                                      placed.gap_cuts >> (rank + 1) << (rank + 2);
                    longer.slot_cuts = placed.slot_cuts | by_opening << placed.size;
                    go_on_placing(word, longer);
                }
            }
    }

    void go_on_placing(const Part& word, const Part& placed) {
        if (holds_forbidden(placed, 1u << (placed.size - 1), false)) return;
        if (placed.size + 1 == word.size) found_.insert(placed);
        else add_placements(word, placed);
    }

    // Whether a letter in the piece `own` can be apart from its neighbour, or can be together.
    static bool can_be(bool apart, int neighbour, int own, const Sizes& sizes) {
        if (neighbour == NONE) return !apart;
        return apart ? neighbour != own || sizes[own] != ONE : neighbour == own;
    }

    void reduce() {
        std::vector<bool> gap_is_open(gaps_), slot_is_open(last_ + 1);
        for (uint8_t gap = 0; gap < gaps_; ++gap)
            for (uint8_t slot = 0; slot <= last_; ++slot) {
                Part single;
                single.push_back({0, gap, slot});
                if (!found_.contains(single)) gap_is_open[gap] = slot_is_open[slot] = true;
            }
        std::vector<Part> parts;
        for (const Part& part : found_.parts())
            if (gap_is_open[part.letters[0].gap] &&
                (slot_is_open[part.letters[0].time] || part.letters[0].time == last_))
                parts.push_back(part);
        // Second copies go to the last slot, so it stays even if nothing may open there.
        slot_is_open[last_] = true;
        gap_images = fuse(gap_is_open, parts, &Letter::gap, table.gaps);
        slot_images = fuse(slot_is_open, parts, &Letter::time, table.slots);

        PartSet reduced;
        for (Part part : parts) {
            for (Letter& letter : part) {
                letter.gap = gap_images[letter.gap];
                letter.time = letter.time < last_ ? slot_images[letter.time]
                                                  : table.slots - 1 + letter.time - last_;
            }
            reduced.insert(part);
        }
        table.forbidden = reduced.parts();
        std::sort(table.forbidden.begin(), table.forbidden.end());

        if (finer_) {
            size_blocks(gap_sizes_, gap_images, table.gaps);
            size_blocks(slot_sizes_, slot_images, table.slots);
        }
        // Pieces that were not cut off go where their neighbours at the arc do.
        if (!cuts_gaps_)
            for (const int at : {gap_ + 1, gap_})
                gap_images.insert(gap_images.begin() + at, int(gap_images[at]));
        if (!cuts_slots_) slot_images.insert(slot_images.begin(), int(slot_images[0]));
    }

    void size_blocks(const Sizes& sizes, const std::vector<int>& images, int blocks) {
        for (int block = 0; block < blocks; ++block) {
            Sizes pieces;
            for (size_t i = 0; i < images.size(); ++i)
                if (images[i] == block) pieces.push_back(sizes[i]);
            table.singles.push_back(pieces == Sizes{ONE});
            may_have_empty_block |= pieces == Sizes(pieces.size(), MAYBE_NONE);
        }
    }

    // Number the open places, giving one number to neighbours that no part tells apart.
    std::vector<int> fuse(const std::vector<bool>& is_open, const std::vector<Part>& parts,
                          uint8_t Letter::*place, int& count) {
        std::vector<int> images(is_open.size(), DROPPED);
        count = 0;
        for (int here = 0, previous = DROPPED; here < int(is_open.size()); ++here) {
            if (!is_open[here]) continue;
            const auto is_blind = [&](const Part& part) {
                return stays_forbidden(part, place, previous, here) &&
                       stays_forbidden(part, place, here, previous);
            };
            const bool stays_single = finer_ && place == &Letter::time && here == last_;
            count += previous == DROPPED || stays_single ||
                     !std::all_of(parts.begin(), parts.end(), is_blind);
            images[here] = count - 1;
            previous = here;
        }
        return images;
    }

    // Move the letter in `from` that is nearest to the neighbouring place `to`, if there is one.
    // In a finer table, the letters that share its gap or slot go with it, if there is room.
    bool stays_forbidden(Part part, uint8_t Letter::*place, int from, int to) {
        effort_.step();
        const bool by_value = place == &Letter::gap;
        const auto index = [&](const Letter& letter) {
            return by_value ? letter.rank : int(&letter - part.begin());
        };
        Letter* nearest = nullptr;
        for (Letter& letter : part)
            if (letter.*place == from &&
                (!nearest || (index(letter) > index(*nearest)) == (to > from)))
                nearest = &letter;
        if (!nearest) return true;
        if (finer_) {
            const bool is_single = (by_value ? gap_sizes_ : slot_sizes_)[to] == ONE;
            const Cuts cuts = by_value ? part.gap_cuts : part.slot_cuts;
            for (Letter& letter : part) {
                if (!are_apart(cuts, index(letter), index(*nearest))) letter.*place = uint8_t(to);
                else if (is_single && letter.*place == to) return true;
            }
        }
        nearest->*place = uint8_t(to);
        return found_.contains(part);
    }

    const bool finer_, cuts_gaps_, cuts_slots_;  // the last two: whether it takes a finer run
    const int gap_, slot_;                       // of the new arc, in the parent
    const int gaps_, last_;                      // of the child, before the reduction
    Sizes gap_sizes_, slot_sizes_;
    Effort& effort_;
    PartSet found_;
};

}  // namespace nnperm
