// One thread's part in a sweep: it passes the weights of a state on to its children.
#pragma once

#include "charted_automaton.hpp"
#include "pile.hpp"
#include "search.hpp"

namespace nnperm {

class Sweeper {
public:
    Sweeper(ByLevel<Roster>& rosters, Ream& ream, const Catalogue& catalogue, Worker& worker)
        : piles(rosters.size()),
          charts(rosters, catalogue, worker.allowance),
          charted_(charts, catalogue, worker.automaton, worker.allowance),
          ream_(ream),
          catalogue_(catalogue),
          worker_(worker) {}

    ByLevel<Pile> piles;  // the records that it has made
    Charts charts;

    // All that the charts can answer is compiled into this one function. The rest is `noinline`.
    __attribute__((flatten)) void expand(Chart& chart, Record record) {
        const auto [key, weights] = record;
        if (!read_key(chart, key)) return expand_uncharted(spelt_out(chart, key), weights);
        if (chart.may_have_cut(from_.threats) && multiply_over_cut(spelt_out(chart, key), weights))
            return;
        const uint64_t openings = chart.bans.openings(from_.threats);
        for (uint64_t moves = openings << 1 | (chart.open > 0); moves; moves &= moves - 1) {
            const int move = CLOSE + __builtin_ctzll(moves);
            const auto step = charted_.step(from_, move);
            if (step == ChartedAutomaton::ALIVE)
                send(*charted_.child().chart, charted_.child().threats, weights);
            if (step == ChartedAutomaton::UNCHARTED) follow(spelt_out(chart, key), move, weights);
        }
    }

    __attribute__((noinline)) void settle_and_send(State& state, std::string_view weights) {
        if (!worker_.automaton.settle(state, true)) return;
        Chart& chart = charts.at(state.fresh, state.open);
        locals_.clear();
        for (const Number number : state.threats) locals_.push_back(chart.local_of(number));
        std::sort(locals_.begin(), locals_.end());
        send(chart, locals_, weights);
    }

private:
    __attribute__((noinline)) void follow(const State& state, int move, std::string_view weights) {
        if (worker_.automaton.step(state, move, child_)) settle_and_send(child_, weights);
    }

    __attribute__((noinline)) void expand_uncharted(const State& state, std::string_view weights) {
        if (multiply_over_cut(state, weights)) return;
        worker_.automaton.list_moves(state, moves_);
        for (const int move : moves_) follow(state, move, weights);
    }

    // The smaller word is counted depth first, and the sweep goes on with the larger.
    __attribute__((noinline)) bool multiply_over_cut(const State& state, std::string_view weights) {
        const auto cut = find_cut(state, catalogue_.cards());
        if (!cut) return false;
        if (!make_part(worker_.automaton, state, *cut, true, child_) ||
            !make_part(worker_.automaton, state, *cut, false, smaller_))
            return true;
        if (child_.fresh + child_.open < smaller_.fresh) std::swap(child_, smaller_);
        const std::string_view factor = worker_.completions(smaller_);
        if (factor == ZERO) return true;
        product_.clear();
        product_.add(weights);
        product_.multiply(factor);
        settle_and_send(child_, product_.bytes());
        return true;
    }

    // A key holds the greatest local number and then the steps down, most of which take one byte.
    template <class Sorted>
    void send(const Chart& chart, const Sorted& threats, std::string_view weights) {
        const size_t longest = (threats.end() - threats.begin()) * LONGEST_VARINT + BLOCK;
        if (key_.size() < longest) key_.resize(longest);
        char* end = key_.data();
        if (auto local = threats.end(); local != threats.begin())
            for (write_varint(end, *--local); local != threats.begin(); --local)
                write_varint(end, local[0] - local[-1]);
        const Record record{{key_.data(), size_t(end - key_.data())}, weights};
        piles.at(chart.fresh, chart.fresh > 0 ? chart.open : 0)
            .write(record, ream_, worker_.allowance);
    }

    template <class Visit>
    static void read_locals(std::string_view key, Visit visit) {
        if (key.empty()) return;
        const char *at = key.data(), *end = at + key.size();
        for (Local local = read_varint(at);; local -= read_varint(at)) {
            visit(local);
            if (at == end) return;
        }
    }

    // The state goes to `from_`, unless the chart cannot hold it.
    bool read_key(Chart& chart, std::string_view key) {
        const char* greatest = key.data();
        if (key.empty() || key.size() > from_.threats.items.size() ||
            !chart.covers(read_varint(greatest)))
            return false;
        uint16_t* end = from_.threats.items.data();
        read_locals(key, [&](Local local) { *end++ = uint16_t(local); });
        from_.chart = &chart;
        from_.threats.end_at(end);
        return true;
    }

    __attribute__((noinline)) const State& spelt_out(Chart& chart, std::string_view key) {
        state_.fresh = chart.fresh;
        state_.open = chart.open;
        state_.threats.clear();
        read_locals(key, [&](Local local) { state_.threats.push_back(chart.number_of(local)); });
        return state_;
    }

    ChartedAutomaton charted_;
    Ream& ream_;
    const Catalogue& catalogue_;
    Worker& worker_;
    ChartedState from_;
    State state_, child_, smaller_;
    std::vector<int> moves_;
    std::vector<Local> locals_;
    std::string key_;
    Weights product_;
};

}  // namespace nnperm
