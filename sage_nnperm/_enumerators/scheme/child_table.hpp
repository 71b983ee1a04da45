// From the table of a word to that of its child. A table lists the minimal forbidden parts.
#pragma once

#include "effort.hpp"
#include "part.hpp"

namespace nnperm {

constexpr int DROPPED = -1;

struct PartTable {
    int gaps = 1, slots = 1;
    std::vector<Part> forbidden;  // sorted
};

// Before it is reduced, the child has the parent's gaps with the chosen one split in two, and the
// parent's slots from the chosen one on, with a new last slot.
class ChildTable {
public:
    PartTable table;
    std::vector<int> gap_images, slot_images;  // from before the reduction to after, or DROPPED

    // The obstructions are the minimal words outside the class, as parts in one gap and one slot.
    ChildTable(const PartTable& parent, const std::vector<Part>& obstructions, int gap, int slot,
               Effort& effort)
        : gap_(gap),
          slot_(slot),
          gaps_(parent.gaps + 1),
          last_(parent.slots - slot),
          effort_(effort) {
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
        int least_rank = 0, in_gap = 0, earliest = 0, in_slot = 0;
        for (const Letter letter : part) {
            least_rank += letter.gap < gap_;
            in_gap += letter.gap == gap_;
            earliest += letter.time - slot_ < last_ - 1;
            in_slot += letter.time - slot_ == last_ - 1;
        }
        for (int above = least_rank; above <= least_rank + in_gap; ++above)
            for (int after = earliest; after <= earliest + in_slot; ++after) {
                Part lifted = part;
                for (int i = 0; i < part.size; ++i) {
                    lifted.letters[i].gap += part.letters[i].rank >= above;
                    lifted.letters[i].time += (i >= after) - slot_;
                }
                add(lifted);
            }
    }

    // The new arc plays the first letter of the part.
    void add_after_the_arc(const Part& part) {
        Part rest;
        for (int i = 1; i < part.size; ++i) {
            const auto [rank, gap, time] = part.letters[i];
            const bool above = rank > part.letters[0].rank;
            rest.push_back({uint8_t(rank - above), uint8_t(gap + above), uint8_t(time - slot_)});
        }
        add(rest);
    }

    // The new arc plays the first letter of an obstruction, whose others may lie in many places.
    void add_placements(const Part& word, const Part& placed) {
        const Letter next = word.letters[placed.size + 1];
        const bool above = next.rank > word.letters[0].rank;
        int least_gap = above ? gap_ + 1 : 0, greatest_gap = above ? gaps_ - 1 : gap_;
        int earliest = placed.size ? placed.letters[placed.size - 1].time : 0, latest = last_ - 1;
        if (next.time > 0) earliest = latest = last_ + next.time - 1;
        Part longer = placed;
        uint8_t rank = 0;
        for (int i = 0; i < placed.size; ++i) {
            Letter& letter = longer.letters[i];
            if (word.letters[i + 1].rank < next.rank) {
                least_gap = std::max<int>(least_gap, letter.gap);
                ++rank;
            } else {
                greatest_gap = std::min<int>(greatest_gap, letter.gap);
                ++letter.rank;
            }
        }
        ++longer.size;
        for (int gap = least_gap; gap <= greatest_gap; ++gap)
            for (int time = earliest; time <= latest; ++time) {
                longer.letters[placed.size] = {rank, uint8_t(gap), uint8_t(time)};
                if (holds_forbidden(longer, 1u << placed.size, false)) continue;
                if (longer.size + 1 == word.size) found_.insert(longer);
                else add_placements(word, longer);
            }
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
            count += previous == DROPPED || !std::all_of(parts.begin(), parts.end(), is_blind);
            images[here] = count - 1;
            previous = here;
        }
        return images;
    }

    // Move the letter in `from` that is nearest to the neighbouring place `to`, if there is one.
    bool stays_forbidden(Part part, uint8_t Letter::*place, int from, int to) {
        effort_.step();
        const auto order = [&](const Letter& letter) {
            return (to - from) * (place == &Letter::gap ? letter.rank : &letter - part.begin());
        };
        Letter* nearest = nullptr;
        for (Letter& letter : part)
            if (letter.*place == from && (!nearest || order(letter) > order(*nearest)))
                nearest = &letter;
        if (nearest) nearest->*place = uint8_t(to);
        return !nearest || found_.contains(part);
    }

    const int gap_, slot_;   // of the new arc, in the parent
    const int gaps_, last_;  // of the child, before the reduction
    Effort& effort_;
    PartSet found_;
};

}  // namespace nnperm
