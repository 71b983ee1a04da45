// What a move makes of one threat. Most threats recur in many states, so the answers are cached.
#pragma once

#include "draft.hpp"
#include "reduction.hpp"

namespace nnperm {

struct Move {
    enum Kind { OPEN_LETTER, DROP_LETTERS, DROP_SLOTS } kind;
    int first, count;  // the letters or slots
    int fresh, open;   // after the move

    static constexpr int FIELD_BITS = 14;

    // It differs from move to move, and is never 0.
    uint64_t label() const {
        uint64_t label = kind + 1;
        for (const int field : {count, fresh, open, first}) label = label << FIELD_BITS | field;
        return label;
    }

    // These take the numbers of fresh letters and open arcs before the move.
    static Move opening(int rank, int fresh, int open) {
        return {OPEN_LETTER, rank, 1, fresh - 1, open + 1};
    }
    static Move dropping_slots(int first, int count, int fresh, int open) {
        return {DROP_SLOTS, first, count, fresh, open - count};
    }
};

// A method that makes threats returns false if one of them is inevitable.
class Moves {
public:
    Moves(Catalogue& catalogue, Reduction& reduction, Allowance& allowance)
        : catalogue_(catalogue), reduction_(reduction), allowance_(allowance) {}

    bool apply(const Move& move, const Threats& from, Threats& to) {
        allowance_.tick(from.size() + 1);
        const uint64_t label = move.label();
        // The moves of one threat lie side by side.
        const uint64_t offset = mixed(label >> Move::FIELD_BITS) + move.first;
        const auto line_of = [&](Number number) -> Line& {
            return cache_[offset + (number * GOLDEN_RATIO >> 40)];
        };
        for (const Number number : from) __builtin_prefetch(&line_of(number));
        if (buffer_.size() < from.size() * MOST_SUCCESSORS)
            buffer_.resize(from.size() * MOST_SUCCESSORS);
        Number* end = buffer_.data();
        for (const Number number : from) {
            if (const Line& line = line_of(number); line.move == label && line.threat == number) {
                if (line.count == Line::DEAD) return false;
                std::memcpy(end, &line.successors, sizeof line.successors);
                end += line.count;
                continue;
            }
            to.clear();
            drafted_ = 0;
            const bool alive = draft_successors(number, move);
            if (alive) number_drafts(move.fresh, move.open, to);
            if (to.size() > 2) reduction_.reduce(to);
            cache_.note_miss(allowance_);
            if (Line& line = line_of(number); to.size() <= line.successors.size()) {
                line.move = label;
                line.threat = number;
                line.count = alive ? to.size() : Line::DEAD;
                for (size_t i = 0; i < to.size(); ++i) line.successors[i] = to[i];
            }
            if (!alive) return false;
            for (const Number successor : to) *end++ = successor;
        }
        to.assign(buffer_.data(), end);
        return true;
    }

    // Add a threat in its simplest form, unless it cannot be carried out.
    bool add(const Draft& threat, int fresh, int open, Threats& to) {
        drafted_ = 0;
        if (!draft(threat, fresh, open)) return false;
        number_drafts(fresh, open, to);
        return true;
    }

private:
    // Two for each of: the threat, its rest after each second copy, and after a first copy.
    static constexpr size_t MOST_SUCCESSORS = 2 * (MAX_PATTERN_LENGTH + 2);

    struct alignas(32) Line {
        static constexpr uint64_t DEAD = 7;
        uint64_t count : 3, move : 61;
        Number threat;
        std::array<Number, 5> successors;
    };

    // Numbers are dear, so bans first grow into each other, and drafts under a ban are dropped.
    void number_drafts(int fresh, int open, Threats& to) {
        bans_.clear();
        const Shape* ban_shape = nullptr;
        for (size_t i = 0; i < drafted_; ++i) {
            const Draft& threat = drafts_[i];
            if (threat.length() > 1 || is_banned(threat.box[0])) continue;
            allowance_.tick(bans_.size());
            ban_shape = threat.shape;
            Box ban = threat.box[0];
            size_t kept = 0;
            for (Box earlier : bans_) {
                ban.grow_into(earlier, fresh, open);
                earlier.grow_into(ban, fresh, open);
                if (!ban.contains(earlier)) bans_[kept++] = earlier;
            }
            bans_.resize(kept);
            bans_.push_back(ban);
        }
        for (const Box ban : bans_) to.push_back(catalogue_.number({ban_shape, &ban}, allowance_));
        for (size_t i = 0; i < drafted_; ++i) {
            const Draft& threat = drafts_[i];
            bool banned = threat.length() == 1;
            for (int j = 0; j < threat.length() && !banned; ++j) banned = is_banned(threat.box[j]);
            if (!banned) to.push_back(catalogue_.number(threat, allowance_));
        }
    }

    bool is_banned(Box box) const {
        bool banned = false;
        for (const Box ban : bans_) banned |= ban.contains(box);
        return banned;
    }

    bool draft(const Draft& loose, int fresh, int open) {
        return with_length(loose.length(),
                           [&](auto length) { return draft(loose, fresh, open, length); });
    }

    template <class Length>
    bool draft(const Draft& loose, int fresh, int open, Length length) {
        Draft& threat = drafts_[drafted_];
        if (!threat.tighten(loose, fresh, open, length)) return true;
        ++drafted_;
        if (threat.is_inevitable()) return false;
        if (threat.last_box_is_free(fresh)) threat.shape = threat.shape->without_last_position;
        // A pair that may lie anywhere bans its first letter from all slots but the last.
        const Box first = threat.box[0];
        if (threat.length() == 2 && first.before == 0 && first.after == 0 && open > 0) {
            const Shape* single = threat.shape->without_last_position;
            Draft& ban = drafts_[drafted_++];
            ban.shape = single;
            ban.box[0].set(first.margins() + margins(0, 0, 0, 1));
        }
        return true;
    }

    bool draft_successors(Number number, const Move& move) {
        const Threat old = catalogue_.cards()[number].threat();
        if (move.kind == Move::OPEN_LETTER)
            return with_length(old.length(),
                               [&](auto length) { return open_letter(old, move, length); });
        Draft threat = Draft::of(old);
        if (move.kind == Move::DROP_LETTERS)
            threat.lose(margins(move.count, move.count, 0, 0),
                        margins(move.first, move.fresh - move.first, 0, 0));
        else
            threat.lose(margins(0, 0, move.count, move.count),
                        margins(0, 0, move.first, move.open + 1 - move.first));
        return draft(threat, move.fresh, move.open);
    }

    // The new letter plays one of the threat's letters, or none.
    template <class Length>
    bool open_letter(Threat old, const Move& move, Length length) {
        const int smaller = move.first, larger = move.fresh - smaller;
        const Shape& shape = *old.shape;
        Draft threat;
        threat.shape = &shape;
        for (int i = 0; i < length; ++i) {
            // A margin loses the letter if it held it, and gains the new slot if it held the last.
            const Margins box = old.box[i].margins();
            threat.box[i].set(box +
                              ((box > margins(smaller, larger, 0, 0)) & margins(-1, -1, 0, 1)));
        }
        for (int i = 0; i < length; ++i) {
            const Box box = old.box[i];
            if (box.below > smaller || box.above > larger) continue;
            const bool fits_first_copy = i == 0 && box.before == 0;
            if (fits_first_copy && !draft_rest(threat, 0, shape.twin[0], move, length))
                return false;
            const bool fits_second_copy = shape.is_single(i) && box.reaches_last_slot();
            if (fits_second_copy && !draft_rest(threat, i, i, move, length)) return false;
        }
        return draft(threat, move.fresh, move.open, length);
    }

    // What is left of a threat when the new letter plays the letter at `position`, with its second
    // copy at `closing` (-1 if that takes no part).
    template <class Length>
    bool draft_rest(const Draft& threat, int position, int closing, const Move& move,
                    Length length) {
        const Shape& shape = *threat.shape;
        Draft rest;
        rest.shape = shape.without_letter[position];
        if (rest.length() == 0) return false;
        const Margins beside = margins(move.first, move.fresh - move.first, move.open, 1);
        for (int i = 0, kept = 0; i < length; ++i) {
            Margins applies = (shape.leads[i * length + position] >= 0) & margins(-1, -1, 0, 0);
            if (closing >= 0)
                applies |= (shape.leads[i * length + closing] >= 0) & margins(0, 0, -1, -1);
            rest.box[kept].set(greater_of(threat.box[i].margins(), beside & applies));
            kept += shape.letter[i] != shape.letter[position];
        }
        return draft(rest, move.fresh, move.open);
    }

    Catalogue& catalogue_;
    Reduction& reduction_;
    Allowance& allowance_;
    Cache<Line> cache_{1 << 17};
    Threats buffer_;
    std::array<Draft, MOST_SUCCESSORS> drafts_;
    size_t drafted_ = 0;
    std::vector<Box> bans_;
};

}  // namespace nnperm
