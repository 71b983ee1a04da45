// Counts the words of several sizes at once, by passing weights from each level to the later ones.
// A level is forgotten once it is done, so the states in memory are a small part of them all.
#pragma once

#include "crew.hpp"
#include "merger.hpp"
#include "sweeper.hpp"
#include "workshop.hpp"

namespace nnperm {

// So that the length of a weight fits its byte, and there are few levels.
constexpr int MAX_SWEPT_SIZE = 64;

class Sweep {
public:
    Sweep(Workshop& workshop, Worker& caller, size_t most_bytes, int size, int threads)
        : workshop_(workshop), size_(size), crew_(caller.allowance), rosters_(size) {
        add_hand(caller);
        for (int number = 1; number < threads; ++number)
            add_hand(*hired_.emplace_back(
                workshop.hire(number, most_bytes, [this] { return crew_.has_failed(); })));
    }

    // Count the words that begin in this state, which has no open arc.
    void enter(State& start) {
        Weights weights;
        weights.add(size_ - start.fresh, ONE);
        hands_[0].sweeper.settle_and_send(start, weights.bytes());
    }

    // The counts are the weights of the state with no fresh letter.
    Weights run() {
        for (int fresh = size_; fresh > 0; --fresh)
            for (int open = size_ - fresh; open >= 0; --open) finish(fresh, open);
        Weights counts;
        for (const Sheet& sheet : take_level(0, 0).sheets)
            sheet.read([&](Record record) { counts.add(record.weights); });
        return counts;
    }

    size_t states() const { return states_; }

private:
    static constexpr size_t SHEETS_IN_PART = 16, MOST_PARTS = 2048, PARTS_FOR_EACH_THREAD = 4;
    // Dealing fewer is not worth the start of a thread.
    static constexpr size_t SHEETS_DEALT_BY_THREAD = 32;

    // What one thread works with.
    struct Hand {
        Hand(ByLevel<Roster>& rosters, Ream& ream, const Catalogue& catalogue, Worker& worker)
            : allowance(worker.allowance), sweeper(rosters, ream, catalogue, worker) {}

        Allowance& allowance;
        Sweeper sweeper;
        std::vector<Pile> parts;  // of the current level
        Merger merger;
    };

    void add_hand(Worker& worker) {
        hands_.emplace_back(rosters_, ream_, workshop_.memo.catalogue, worker);
    }

    // A level is dealt into parts, each of which one thread merges within its cache.
    void finish(int fresh, int open) {
        Pile level = take_level(fresh, open);
        const size_t sheets = level.sheets.size();
        const size_t for_threads = std::min(sheets, PARTS_FOR_EACH_THREAD * hands_.size());
        const size_t parts = std::min(std::max(sheets / SHEETS_IN_PART, for_threads), MOST_PARTS);
        for (Hand& hand : hands_) hand.parts.resize(parts);
        share(parts, sheets / SHEETS_DEALT_BY_THREAD, [&](Hand& hand, size_t batch) {
            for (size_t i = sheets * batch / parts; i < sheets * (batch + 1) / parts; ++i)
                deal(std::move(level.sheets[i]), hand);
        });
        share(parts, parts, [&](Hand& hand, size_t part) { expand(fresh, open, part, hand); });
        for (Hand& hand : hands_) hand.sweeper.charts.discard(fresh, open);
    }

    void deal(Sheet sheet, Hand& hand) {
        hand.allowance.tick(sheet.records());
        sheet.read([&](Record record) {
            hand.parts[record.part(hand.parts.size())].write(record, ream_, hand.allowance);
        });
    }

    void expand(int fresh, int open, size_t part, Hand& hand) {
        Pile pile;
        for (Hand& dealer : hands_) pile.take(dealer.parts[part]);
        Chart& chart = hand.sweeper.charts.at(fresh, open);
        const size_t states = hand.merger.read(
            pile, hand.allowance, [&](Record record) { hand.sweeper.expand(chart, record); });
        states_ += states;
        workshop_.swept += states;
    }

    Pile take_level(int fresh, int open) {
        Pile level;
        for (Hand& hand : hands_) level.take(hand.sweeper.piles.at(fresh, open));
        return level;
    }

    template <class Task>
    void share(size_t tasks, size_t most_threads, Task task) {
        crew_.share(tasks, std::min(hands_.size(), most_threads),
                    [&](size_t thread, size_t i) { task(hands_[thread], i); });
    }

    Workshop& workshop_;
    const int size_;
    Crew crew_;
    Ream ream_;
    ByLevel<Roster> rosters_;
    std::vector<Workshop::Hired> hired_;
    std::deque<Hand> hands_;
    std::atomic<size_t> states_{0};
};

}  // namespace nnperm
