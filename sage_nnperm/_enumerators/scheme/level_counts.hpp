// How many words of a level have each label, carried from one level to the next.
#pragma once

#include "label_graph.hpp"
#include "tally.hpp"

namespace nnperm {

class LevelCounts : public Sweep {
public:
    LevelCounts(Sums sums, Key root) : Sweep(std::move(sums), std::move(root)) {
        level_.emplace_back(labels_.pop(), Tally(1));
        digit_bytes_ = level_[0].second.bytes();
    }

    size_t bytes() const override {
        return graph_.bytes() + bytes_of(level_) + bytes_of(at_node_) + bytes_of(at_label_) +
               digit_bytes_;
    }

    // The totals of the next levels: at most so many, and fewer once that takes a while.
    std::vector<std::string> advance(size_t levels) {
        std::vector<std::string> totals;
        const uint64_t enough = effort.steps + effort.period;
        while (totals.size() < levels && effort.steps < enough) {
            enter_level();
            push_down();
            totals.push_back(gather_level().little_endian());
        }
        return totals;
    }

    // The counts of the last level reached, summed over the labels of each shape.
    std::vector<std::string> shape_totals(size_t shapes) const {
        std::vector<Tally> sums(shapes);
        for (const auto& [label, count] : level_) sums.at(graph_.key_of(label)[0]).add(count);
        std::vector<std::string> totals;
        for (const Tally& sum : sums) totals.push_back(sum.little_endian());
        return totals;
    }

private:
    static constexpr int DIGITS_PER_STEP = 32, MOST_IDLE_NODES = 1 << 14;

    void enter_level() {
        // Where a variable is n plus a constant, the nodes of earlier levels never come back.
        if (graph_.nodes() > 4 * busy_nodes_ + MOST_IDLE_NODES) {
            LabelGraph fresh(sums_, width_, effort);
            for (auto& [label, count] : level_) label = fresh.label(graph_.key_of(label));
            graph_ = std::move(fresh);
        }
        // Nodes are built in the order of their labels, which keeps neighbours close in memory.
        for (auto entry = level_.rbegin(); entry != level_.rend(); ++entry) {
            const uint32_t node = graph_.node_of(entry->first);
            if (node >= at_node_.size()) at_node_.resize(graph_.nodes());
            at_node_[node] = std::move(entry->second);
            nodes_.add(node);
            check_budget();
        }
        level_.clear();
        at_label_.resize(graph_.labels());
    }

    void push_down() {
        busy_nodes_ = 0;
        for (uint32_t node; (node = nodes_.pop()) != ABSENT; ++busy_nodes_) {
            Tally count = std::exchange(at_node_[node], {});
            digit_bytes_ -= count.bytes();
            count.settle();
            const Edges edges = graph_.edges(node);
            effort.step((edges.last - edges.first) * (1 + count.size() / DIGITS_PER_STEP));
            for (const Edge& edge : edges) {
                (edge.term->descends ? labels_ : nodes_).add(edge.target);
                Tally& sum = (edge.term->descends ? at_label_ : at_node_)[edge.target];
                digit_bytes_ -= sum.bytes();
                push(count, edge, sum, &edge + 1 == edges.last);
                digit_bytes_ += sum.bytes();
            }
            if (busy_nodes_ % 64 == 0) check_budget();
        }
    }

    void push(Tally& count, const Edge& edge, Tally& sum, bool is_last_use) {
        const std::vector<uint64_t>& copies = edge.term->copies;
        if (edge.factor == 1 && copies.size() == 1 && copies[0] == 1) {
            if (is_last_use && sum.size() == 0) sum = std::move(count);
            else sum.add(count);
            return;
        }
        for (size_t place = 0; place < copies.size(); ++place) {
            if (copies[place] == 0) continue;
            const Wide times = Wide(copies[place]) * edge.factor;
            sum.add_multiple(count, uint64_t(times) & DIGIT_MASK, place);
            sum.add_multiple(count, uint64_t(times >> DIGIT_BITS), place + 1);
            effort.step(count.size() / DIGITS_PER_STEP);
        }
    }

    Tally gather_level() {
        Tally total;
        for (uint32_t label; (label = labels_.pop()) != ABSENT;) {
            Tally& count = level_.emplace_back(label, std::exchange(at_label_[label], {})).second;
            digit_bytes_ -= count.bytes();
            count.settle();
            digit_bytes_ += count.bytes();
            total.add(count);
            effort.step(1 + count.size() / DIGITS_PER_STEP);
        }
        return total;
    }

    std::vector<std::pair<uint32_t, Tally>> level_;  // by decreasing label
    std::vector<Tally> at_node_, at_label_;
    size_t digit_bytes_ = 0, busy_nodes_ = 0;
};

}  // namespace nnperm
