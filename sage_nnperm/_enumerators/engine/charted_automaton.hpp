// The automaton again, by look-up in charts. It has no rule of its own: what a chart lacks is
// asked of the general automaton once, and written down.
#pragma once

#include "chart.hpp"

namespace nnperm {

struct ChartedState {
    Chart* chart;
    Locals threats;
};

class ChartedAutomaton {
public:
    // A state that the charts cannot hold is left to the general automaton.
    enum Step { ALIVE, DEAD, UNCHARTED };

    ChartedAutomaton(Charts& charts, const Catalogue& catalogue, Automaton& general,
                     Allowance& allowance)
        : charts_(charts), catalogue_(catalogue), general_(general), allowance_(allowance) {}

    // What the last step made, with its threats in order.
    const ChartedState& child() const { return *child_; }

    // Make a move, drop the unusable slots, and settle the state.
    Step step(const ChartedState& from, int move) {
        allowance_.tick(from.threats.size + 1);
        const Chart& chart = *from.chart;
        Step step = apply(from, move == CLOSE ? Move::dropping_slots(0, 1, chart.fresh, chart.open)
                                              : Move::opening(move, chart.fresh, chart.open));
        for (int round = 0; step == ALIVE; ++round) {
            // Closing makes no slot unusable, but growing may.
            if ((move != CLOSE || round > 0) && (step = drop_unusable_slots()) != ALIVE) break;
            // No two threats go for each other's sake, since implication has no cycles.
            sieve_.sift(child_->threats, bands_, child_->chart->implied_by);
            if (child_->threats.size > Locals::MOST) return UNCHARTED;
            changed_ = false;
            if (round < Automaton::MOST_ROUNDS) step = settle_pairs();
            if (!changed_) break;
        }
        return step;
    }

private:
    struct Growth {
        uint64_t label = 0;  // the level and the pair
        Successors threats;
    };

    Step apply(const ChartedState& from, Move move) {
        if (from.threats.size > Locals::MOST) return UNCHARTED;
        child_ = &buffers_[&from == &buffers_[0]];
        child_->chart = &charts_.at(move.fresh, move.open);
        Successors* table = from.chart->successors(move);
        for (;; learn_move(from, move, table)) {
            uint16_t* end = child_->threats.items.data();
            unsigned marks = 0;
            for (const Local local : from.threats) {
                marks |= table[local].marks;
                end = table[local].write(end);
            }
            child_->threats.end_at(end);
            bands_ = marks / Successors::FIRST_BAND;
            if (marks < Successors::UNKNOWN) return ALIVE;
            if (marks & Successors::DEAD) return DEAD;
            if (marks & Successors::UNCHARTED) return UNCHARTED;
        }
    }

    Step drop_unusable_slots() {
        if (child_->threats.size == 0) return ALIVE;
        // The latest run of slots goes first, so that the others keep their numbers.
        for (uint64_t unusable = child_->chart->bans.unusable_slots(child_->threats); unusable;) {
            const int end = 64 - __builtin_clzll(unusable);
            const int first = end - __builtin_clzll(~(unusable << (64 - end)));
            const Chart& chart = *child_->chart;
            const Move move = Move::dropping_slots(first, end - first, chart.fresh, chart.open);
            if (const Step step = apply(*child_, move); step != ALIVE) return step;
            unusable &= (uint64_t(1) << first) - 1;
        }
        return ALIVE;
    }

    // Compare the pairs of threats that are new to the chart, and add what any pair grows into.
    Step settle_pairs() {
        const Locals& threats = child_->threats;
        BitTable& unsettled = child_->chart->unsettled;
        const size_t size = threats.size;
        Step step = ALIVE;
        sieve_.all_caught(threats, unsettled, [&](Local earlier) {
            uint64_t partners = 0;
            for (size_t i = size; i-- > 0;)
                push_bit(partners, unsettled.has(threats.items[i], earlier));
            return all_bits(partners, [&](int i) {
                return (step = settle_pair(threats.items[i], earlier)) == ALIVE;
            });
        });
        return step;
    }

    Step settle_pair(Local later, Local earlier) {
        auto& [chart, threats] = *child_;
        const uint64_t label =
            uint64_t(chart->fresh << 16 | chart->open) << 32 | later << 16 | earlier;
        const Growth& line = growths_[mixed(label)];
        const Successors grown =
            line.label == label ? line.threats : learn_pair(later, earlier, label);
        if (grown.marks == Successors::NONE) return ALIVE;
        if (grown.marks == Successors::DEAD) return DEAD;
        if (grown.marks == Successors::UNCHARTED || !threats.has_room_for_successors())
            return UNCHARTED;
        threats.end_at(grown.write(&threats.items[threats.size]));
        bands_ |= grown.marks / Successors::FIRST_BAND;
        changed_ = true;
        return ALIVE;
    }

    __attribute__((noinline)) void learn_move(const ChartedState& from, Move move,
                                              Successors* table) {
        for (const Local local : from.threats) {
            if (table[local].marks != Successors::UNKNOWN) continue;
            single_.threats.assign(1, from.chart->number_of(local));
            table[local] = charted(general_.apply(move, single_, found_));
            if (table[local].marks == Successors::DEAD) return;
        }
    }

    // Returns what the pair grows into.
    __attribute__((noinline)) Successors learn_pair(Local later, Local earlier, uint64_t label) {
        Chart& chart = *child_->chart;
        const Local locals[] = {later, earlier};
        const Number numbers[] = {chart.number_of(later), chart.number_of(earlier)};
        const Cards cards = catalogue_.cards();
        for (const int i : {0, 1})
            if (cards[numbers[i]].implies(cards[numbers[1 - i]])) {
                chart.implied_by.add(locals[1 - i], locals[i]);
                chart.unsettled.remove(later, earlier);
                changed_ = true;
                return {{}, Successors::NONE};
            }
        found_.fresh = chart.fresh;
        found_.open = chart.open;
        found_.threats.clear();
        const bool alive = general_.grow_with(numbers[0], numbers[1], found_) &&
                           general_.grow_with(numbers[1], numbers[0], found_);
        if (alive && found_.threats.empty()) {
            chart.unsettled.remove(later, earlier);
            return {{}, Successors::NONE};
        }
        growths_.note_miss(allowance_);
        return (growths_[mixed(label)] = {label, charted(alive)}).threats;
    }

    // The threats that the general automaton has found, in the child's chart.
    Successors charted(bool alive) {
        if (!alive) return {{}, Successors::DEAD};
        general_.reduce(found_);
        if (found_.threats.size() > Successors::COUNT) return {{}, Successors::UNCHARTED};
        Successors successors{{}, Successors::NONE};
        for (const Number number : found_.threats) {
            const Local local = child_->chart->local_of(number);
            if (!child_->chart->covers(local)) return {{}, Successors::UNCHARTED};
            successors.add(local);
        }
        return successors;
    }

    Charts& charts_;
    const Catalogue& catalogue_;
    Automaton& general_;
    Allowance& allowance_;
    State single_, found_;
    Cache<Growth> growths_{1 << 14};
    Sieve sieve_;
    std::array<ChartedState, 2> buffers_{};
    ChartedState* child_ = nullptr;
    unsigned bands_ = 0;  // a bit for each band in which the child may have a threat
    bool changed_ = false;
};

}  // namespace nnperm
