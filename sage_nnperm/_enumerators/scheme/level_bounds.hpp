// Short upper bounds on the ways from each node to the last level. They give exactly uniform
// paths, because what was added in rounding up is rejected: see docs/schemes.md.
#pragma once

#include "label_graph.hpp"

namespace nnperm {

// The number units * 2^exponent.
struct Bound {
    uint32_t units = 0;
    int32_t exponent = 0;
};

// What one unit of a node's bound stands for.
struct Choice {
    uint32_t target;
    bool descends;
    // If the unit was rounded up, only remainder / 2^remainder_bits of it is real.
    uint64_t remainder;
    int remainder_bits;
};

class LevelBounds : public Sweep {
public:
    using Sweep::Sweep;

    size_t levels_done = 0;  // each is met twice: on the way down, and on the way up

    size_t bytes() const override { return graph_.bytes() + level_bytes_; }
    Key key_of(uint32_t label) const { return graph_.key_of(label); }
    uint32_t node_of(uint32_t label) { return graph_.node_of(label); }
    uint32_t units(size_t level, uint32_t node) const { return bound(level, node).units; }

    // Terms are rounded up to so many bits, at most 31.
    void fill(size_t levels, int precision) {
        for (; levels_done < levels; ++levels_done) list_level();
        std::vector<Bound> here(graph_.nodes()), below(graph_.nodes());
        std::vector<Share> shares;
        for (size_t level = levels; level-- > 0; ++levels_done, here.swap(below))
            for (auto& [node, bound] : levels_[level]) {
                shares.clear();
                for (const Edge& edge : graph_.edges(node))
                    shares.emplace_back(edge, !edge.term->descends  ? here[edge.target]
                                              : level + 1 == levels ? Bound{1, 0}
                                                                    : below[node_of(edge.target)]);
                effort.step(shares.size());
                here[node] = bound = rounded_sum(shares, precision);
            }
    }

    Choice choose(size_t level, uint32_t node, uint64_t unit) {
        const int exponent = bound(level, node).exponent;
        for (const Edge* edge = graph_.edges(node).first;; ++edge) {
            const bool descends = edge->term->descends;
            const Share share(*edge, !descends ? bound(level, edge->target)
                                     : level + 1 == levels_.size()
                                         ? Bound{1, 0}
                                         : bound(level + 1, node_of(edge->target)));
            const uint64_t units = share.rounded_up(exponent);
            if (unit < units) {
                const uint64_t remainder = unit + 1 == units ? share.remainder(exponent) : 0;
                return {edge->target, descends, remainder, exponent - share.exponent};
            }
            unit -= units;
        }
    }

private:
    struct Entry {
        uint32_t node;
        Bound bound;
    };

    // The exact product of an edge's multiplicity, which is below 2^32, and its target's bound.
    struct Share {
        uint64_t units;
        int exponent;

        Share(const Edge& edge, Bound bound)
            : units(edge.term->copies[0] * edge.factor * bound.units), exponent(bound.exponent) {}

        int bits() const { return units ? exponent + 64 - __builtin_clzll(units) : 0; }

        uint64_t remainder(int unit) const {
            const int shift = unit - exponent;
            return shift <= 0 ? 0 : shift >= 64 ? units : units & ((uint64_t(1) << shift) - 1);
        }

        uint64_t rounded_up(int unit) const {
            const int shift = unit - exponent;
            if (units == 0) return 0;
            if (shift <= 0) return units << -shift;
            return shift >= 64 ? 1 : ((units - 1) >> shift) + 1;
        }
    };

    static Bound rounded_sum(const std::vector<Share>& shares, int precision) {
        int exponent = 0;
        for (const Share& share : shares) exponent = std::max(exponent, share.bits() - precision);
        for (;; ++exponent) {
            uint64_t units = 0;
            for (const Share& share : shares) units += share.rounded_up(exponent);
            if (units <= UINT32_MAX) return {uint32_t(units), exponent};
        }
    }

    void list_level() {
        for (uint32_t label; (label = labels_.pop()) != ABSENT; check_budget())
            nodes_.add(graph_.node_of(label));
        std::vector<Entry> entries;
        for (uint32_t node; (node = nodes_.pop()) != ABSENT; effort.step()) {
            entries.push_back({node, {}});
            for (const Edge& edge : graph_.edges(node))
                (edge.term->descends ? labels_ : nodes_).add(edge.target);
        }
        level_bytes_ += bytes_of(levels_.emplace_back(entries.rbegin(), entries.rend()));
        check_budget();
    }

    Bound bound(size_t level, uint32_t node) const {
        const auto is_earlier = [node](const Entry& entry) { return entry.node < node; };
        const std::vector<Entry>& entries = levels_[level];
        return std::partition_point(entries.begin(), entries.end(), is_earlier)->bound;
    }

    std::vector<std::vector<Entry>> levels_;  // the nodes that each level uses, in order
    size_t level_bytes_ = 0;
};

}  // namespace nnperm
