// How many words of a level have each label, carried from one level to the next.
#pragma once

#include "label_graph.hpp"
#include "tally.hpp"

namespace nnperm {

class LevelCounts : public Sweep {
public:
    LevelCounts(Sums sums, Key root) : Sweep(std::move(sums), std::move(root)) {
        at_label_.push_back(adder_.one());
    }

    size_t bytes() const override {
        return graph_.bytes() + bytes_of(level_) + bytes_of(at_node_) + bytes_of(at_label_) +
               adder_.bytes();
    }

    // The totals of the next levels: at most so many, and fewer once that takes a while.
    std::vector<std::string> advance(size_t levels) {
        std::vector<std::string> totals;
        const uint64_t enough = effort.steps + effort.period;
        while (totals.size() < levels && (totals.empty() || effort.steps < enough)) {
            // A level is added up as it is used, since reading it from memory is most of the cost.
            const bool is_last = !is_reported_ && totals.size() + 1 == levels;
            Tally total = is_last ? level_total() : descend();
            if (!is_reported_) totals.push_back(total.little_endian());
            is_reported_ = is_last;
            adder_.release(total);
        }
        return totals;
    }

    // The counts of the last level that was asked for, summed over the labels of each shape.
    std::vector<std::string> shape_totals(size_t shapes) {
        std::vector<Tally> sums(shapes);
        for (uint32_t label = 0; label < at_label_.size(); ++label)
            if (at_label_[label].size) add(sums.at(graph_.key_of(label)[0]), at_label_[label]);
        std::vector<std::string> totals;
        for (Tally& sum : sums) {
            totals.push_back(sum.little_endian());
            adder_.release(sum);
        }
        return totals;
    }

private:
    static constexpr uint32_t BLOCKS_PER_STEP = 4, MOST_IDLE_NODES = 1 << 14;
    static constexpr uint32_t LOOK_AHEAD = 8, MOST_REPEATED_ADDITIONS = 4;

    struct NodeCounts {
        Tally own;       // of the words whose label this node stands for
        Tally received;  // from other nodes
    };

    void add(Tally& sum, Tally& term) {
        adder_.settle(term);
        adder_.add(sum, term);
    }

    Tally level_total() {
        Tally total;
        for (Tally& count : at_label_) {
            if (count.size == 0) continue;
            add(total, count);
            effort.step(1 + count.size / BLOCKS_PER_STEP);
        }
        return total;
    }

    // Go to the next level, and return the total of the one that is left.
    Tally descend() {
        enter_level();
#if defined(__x86_64__)
        if (__builtin_cpu_supports("avx512f")) return push_down_avx512();
        if (__builtin_cpu_supports("avx2")) return push_down_avx2();
#endif
        return push_down();
    }

#if defined(__x86_64__)
    // The same code, compiled for wider vectors.
    __attribute__((target("avx512f"), flatten)) Tally push_down_avx512() { return push_down(); }
    __attribute__((target("avx2"), flatten)) Tally push_down_avx2() { return push_down(); }
#endif

    void enter_level() {
        level_.clear();
        for (uint32_t label; (label = labels_.pop()) != ABSENT;) level_.push_back(label);
        // Where a variable is n plus a constant, the nodes of earlier levels never come back.
        if (graph_.nodes() > 4 * busy_nodes_ + MOST_IDLE_NODES) forget_idle_nodes();
        // Nodes are built in the order of their labels, which keeps neighbours close in memory.
        for (auto label = level_.rbegin(); label != level_.rend(); ++label) {
            const uint32_t node = graph_.node_of(*label);
            if (node >= at_node_.size()) {
                at_node_.resize(graph_.nodes());
                check_budget();
            }
            std::swap(at_node_[node].own, at_label_[*label]);
            nodes_.add(node);
        }
        at_label_.resize(graph_.labels());
    }

    void forget_idle_nodes() {
        LabelGraph fresh(sums_, width_, effort);
        std::vector<Tally> counts;
        for (auto label = level_.rbegin(); label != level_.rend(); ++label) {
            counts.push_back(std::move(at_label_[*label]));
            *label = fresh.label(graph_.key_of(*label));
        }
        graph_ = std::move(fresh);
        at_label_ = std::move(counts);
        at_node_.clear();
    }

    Tally push_down() {
        Tally total;
        busy_nodes_ = 0;
        for (uint32_t node; (node = nodes_.pop()) != ABSENT; ++busy_nodes_) {
            if (node >= LOOK_AHEAD) at_node_[node - LOOK_AHEAD].own.prefetch();
            auto& [own, count] = at_node_[node];
            if (own.size) {
                add(total, own);
                if (count.size) adder_.add(count, own);
                else std::swap(count, own);
                adder_.release(own);
            }
            adder_.settle(count);
            const Edges edges = graph_.edges(node);
            effort.step((edges.last - edges.first + 1) * (1 + count.size / BLOCKS_PER_STEP));
            for (const Edge& edge : edges) push(count, edge, &edge + 1 == edges.last);
            adder_.release(count);
            if (busy_nodes_ % 64 == 0) check_budget();
        }
        return total;
    }

    void push(Tally& count, const Edge& edge, bool is_last_use) {
        const bool descends = edge.term->descends;
        Tally& sum = descends ? at_label_[edge.target] : at_node_[edge.target].received;
        if (sum.size == 0) (descends ? labels_ : nodes_).add(edge.target);
        const std::vector<uint64_t>& copies = edge.term->copies;
        if (copies.size() == 1 && Wide(copies[0]) * edge.factor <= MOST_REPEATED_ADDITIONS) {
            const uint64_t times = copies[0] * edge.factor;
            if (is_last_use && times == 1 && sum.size == 0) return std::swap(sum, count);
            for (uint64_t i = 0; i < times; ++i) adder_.add(sum, count);
            return;
        }
        for (size_t place = 0; place < copies.size(); ++place) {
            if (copies[place] == 0) continue;
            const Wide times = Wide(copies[place]) * edge.factor;
            adder_.add_multiple(sum, count, uint64_t(times) & DIGIT_MASK, place);
            adder_.add_multiple(sum, count, uint64_t(times >> DIGIT_BITS), place + 1);
            effort.step(count.size / BLOCKS_PER_STEP);
        }
    }

    Adder adder_;
    std::vector<uint32_t> level_;  // its labels, in decreasing order
    std::vector<NodeCounts> at_node_;
    std::vector<Tally> at_label_;
    size_t busy_nodes_ = 0;
    bool is_reported_ = true;  // whether the total of this level has been returned
};

}  // namespace nnperm
