// The state of a prefix, and how it changes when one more letter is written.
#pragma once

#include <utility>

#include "moves.hpp"

namespace nnperm {

struct State {
    int fresh = 0;
    int open = 0;
    Threats threats;  // once they are reduced, they are in order and none implies another
};

constexpr int CLOSE = -1;

// A method that builds a state returns false if it sees that the state has no completion.
class Automaton {
public:
    Automaton(Catalogue& catalogue, Allowance& allowance)
        : catalogue_(catalogue),
          allowance_(allowance),
          reduction_(catalogue, allowance),
          moves_(catalogue, reduction_, allowance) {}

    bool add(const Draft& threat, State& to) {
        return moves_.add(threat, to.fresh, to.open, to.threats);
    }

    void reduce(State& state) { reduction_.reduce(state.threats); }

    bool apply(const Move& move, const State& from, State& to) {
        to.fresh = move.fresh;
        to.open = move.open;
        return moves_.apply(move, from.threats, to.threats);
    }

    // The move is CLOSE, or the rank of the fresh letter to open.
    bool step(const State& from, int move, State& to) {
        if (move == CLOSE) return from.open > 0 && drop_slots(from, 0, 1, to);
        return apply(Move::opening(move, from.fresh, from.open), from, to);
    }

    // All moves but the openings that one threat forbids.
    void list_moves(const State& state, std::vector<int>& moves) {
        moves.assign(state.open > 0, CLOSE);
        gather_bans(state);
        // These hold for the next move only, so they are no bans of the state.
        const Cards cards = catalogue_.cards();
        for (const Number number : state.threats)
            if (const Card& card = cards[number];
                card.length() == 3 && card.threat().forbids_first_letter())
                bans_[ban_count_++] = card.first_box;
        for (int rank = 0; (rank = next_unbanned(state, 0, rank)) < state.fresh; ++rank)
            moves.push_back(rank);
    }

    // Strike some fresh letters from the alphabet.
    bool drop_letters(const State& from, int first, int count, State& to) {
        return apply({Move::DROP_LETTERS, first, count, from.fresh - count, from.open}, from, to);
    }

    bool drop_slots(const State& from, int first, int count, State& to) {
        return apply(Move::dropping_slots(first, count, from.fresh, from.open), from, to);
    }

    bool drop_slots(State& state, int first, int count) {
        std::swap(state, spare_);
        return drop_slots(spare_, first, count, state);
    }

    // Drop the slots in which bans forbid every opening. Only the number of completions stays.
    bool drop_unusable_slots(State& state) {
        gather_bans(state);
        // Such a slot lies under a ban on the least letter, and under one on the greatest.
        Box least{0, 0, UINT16_MAX, UINT16_MAX}, greatest = least;
        const auto cover_if = [](bool applies, Box& slots, Box ban) {
            slots.before = std::min<uint16_t>(slots.before, ban.before | (applies - 1));
            slots.after = std::min<uint16_t>(slots.after, ban.after | (applies - 1));
        };
        for (size_t i = 0; i < ban_count_; ++i) {
            cover_if(bans_[i].below == 0, least, bans_[i]);
            cover_if(bans_[i].above == 0, greatest, bans_[i]);
        }
        const int earliest = std::max(least.before, greatest.before);
        const int latest = state.open - std::max(least.after, greatest.after);
        unusable_.clear();
        for (int last = latest, first; last >= earliest; last = first - 1) {
            first = first_like_slot(state, last);
            if (next_unbanned(state, last, 0) < state.fresh) continue;
            if (unusable_.empty() || unusable_.back().first > last + 1) unusable_.emplace_back();
            unusable_.back() = {first, unusable_.back().second + last - first + 1};
        }
        for (const auto& [first, count] : unusable_)
            if (!drop_slots(state, first, count)) return false;
        return true;
    }

    enum Growth { SAME, GROWN, DEAD };
    static constexpr int MOST_ROUNDS = 8;

    // Add to a reduced state the larger threats that follow from its own, so that equal sets of
    // completions are more often written alike. Stopping after any round is harmless.
    Growth grow(State& state, int round) {
        if (round == MOST_ROUNDS) return SAME;
        const Cards cards = catalogue_.cards();
        const size_t size = state.threats.size();
        size_t bans = 0, short_ones = 0;
        for (const Number number : state.threats) {
            bans += cards[number].is_ban();
            short_ones += cards[number].length() <= 2;
        }
        allowance_.tick(short_ones * short_ones);
        if (!grow_bans(state, bans) || !grow_pairs(state, bans, short_ones)) return DEAD;
        return state.threats.size() > size ? GROWN : SAME;
    }

    // Add what one threat grows into with the help of one other.
    bool grow_with(Number number, Number other, State& to) {
        const Cards cards = catalogue_.cards();
        if (cards[number].length() > 2 || cards[other].length() > cards[number].length())
            return true;
        Draft larger = Draft::of(cards[number].threat());
        return !larger.grow_with(cards[other].threat(), to.fresh, to.open) ||
               add_grown(larger, number, to);
    }

    // Reduce and grow for as long as that changes the state.
    bool settle(State& state, bool dropping_slots) {
        for (int round = 0;; ++round) {
            if (dropping_slots && !drop_unusable_slots(state)) return false;
            reduce(state);
            if (const Growth growth = grow(state, round); growth != GROWN) return growth == SAME;
        }
    }

private:
    // The bans come first in a reduced state, and the threats of two positions next.
    bool grow_bans(State& state, size_t bans) {
        const Cards cards = catalogue_.cards();
        for (size_t i = 0; i < bans; ++i) {
            const Card& card = cards[state.threats[i]];
            Box box = card.first_box;
            for (size_t j = 0; j < bans; ++j)
                box.grow_into(cards[state.threats[j]].first_box, state.fresh, state.open);
            if (box.bits() != card.first_box.bits() && !add({card.threat().shape, {box}}, state))
                return false;
        }
        return true;
    }

    bool grow_pairs(State& state, size_t bans, size_t end) {
        const Cards cards = catalogue_.cards();
        Threats& threats = state.threats;
        for (size_t i = bans; i < end; ++i) {
            const Number old = threats[i];
            Draft larger = Draft::of(cards[old].threat());
            bool grown = false;
            for (size_t j = bans; j < end; ++j)
                if (const Card& other = cards[threats[j]];
                    j != i && other.shape_id == cards[old].shape_id)
                    grown |= larger.grow_pair_into(other.threat(), state.fresh, state.open);
            if (!grown && larger.is_late_pair())
                for (size_t j = 0; j < bans; ++j)
                    grown |= larger.start_early(cards[threats[j]].first_box, state.open);
            if (grown && !add_grown(larger, old, state)) return false;
        }
        return true;
    }

    bool add_grown(const Draft& larger, Number old, State& state) {
        Threats& threats = state.threats;
        const size_t added = threats.size();
        if (!add(larger, state)) return false;
        // It may have been tightened back.
        if (std::count(threats.begin() + added, threats.end(), old)) threats.resize(added);
        return true;
    }

    void gather_bans(const State& state) {
        const Cards cards = catalogue_.cards();
        if (bans_.size() < state.threats.size()) bans_.resize(state.threats.size());
        Box* end = bans_.data();
        for (const Number number : state.threats) {
            *end = cards[number].first_box;
            end += cards[number].is_ban();
        }
        ban_count_ = end - bans_.data();
    }

    // The first of the run of slots, up to this one, that lie under the same gathered bans.
    int first_like_slot(const State& state, int slot) const {
        int first = 0;
        for (size_t i = 0; i < ban_count_; ++i)
            for (const int edge : {int(bans_[i].before), state.open + 1 - bans_[i].after})
                first = std::max(first, (edge <= slot) * edge);
        return first;
    }

    // The least rank from this one on that the gathered bans allow in a slot.
    int next_unbanned(const State& state, int slot, int rank) const {
        for (int tried = -1; rank != tried && rank < state.fresh;) {
            tried = rank;
            for (size_t i = 0; i < ban_count_; ++i) {
                const Box ban = bans_[i];
                const bool applies =
                    (ban.before <= slot) & (slot <= state.open - ban.after) & (ban.below <= rank);
                rank = std::max(rank, applies * (state.fresh - ban.above));
            }
        }
        return rank;
    }

    Catalogue& catalogue_;
    Allowance& allowance_;
    Reduction reduction_;
    Moves moves_;
    State spare_;
    std::vector<std::pair<int, int>> unusable_;  // runs of slots, the latest first
    std::vector<Box> bans_;
    size_t ban_count_ = 0;
};

}  // namespace nnperm
