// The sums of running_sums.py at the arguments that occur. Every level of the tree uses this graph.
#pragma once

#include <algorithm>
#include <cstdint>
#include <new>
#include <vector>

#include "effort.hpp"

namespace nnperm {

struct Term {
    int target;  // a sum, which is a shape if the term descends
    bool descends;
    std::vector<std::vector<int>> arguments;  // coefficients of 1 and of the parameters
    std::vector<int> factors;                 // parameters
    std::vector<uint64_t> copies;             // digits, as in a Tally
};

using Sums = std::vector<std::vector<Term>>;
using Key = std::vector<int>;  // a sum and its arguments, padded with zeros
constexpr uint32_t ABSENT = UINT32_MAX;

template <class Item>
size_t bytes_of(const std::vector<Item>& items) {
    return items.capacity() * sizeof(Item);
}

// Numbers keys in the order of their arrival.
class Keys {
public:
    explicit Keys(size_t width) : width_(width) {}

    uint32_t size() const { return size_; }
    size_t bytes() const { return bytes_of(keys_) + bytes_of(index_); }
    Key operator[](uint32_t number) const { return Key(at(number), at(number) + width_); }
    uint32_t find(const Key& key) const { return index_[place(key.data())]; }

    uint32_t insert(const Key& key, Effort& effort) {
        uint32_t& entry = index_[place(key.data())];
        if (entry != ABSENT) return entry;
        if (size_ == ABSENT) throw std::bad_alloc();
        keys_.insert(keys_.end(), key.begin(), key.end());
        entry = size_++;
        if (size_ > index_.size() / 2) {
            index_.assign(2 * index_.size(), ABSENT);
            for (uint32_t i = 0; i < size_; ++i, effort.step()) index_[place(at(i))] = i;
        }
        return size_ - 1;
    }

private:
    const int* at(uint32_t number) const { return keys_.data() + number * width_; }

    size_t place(const int* key) const {
        uint64_t hash = 0;
        for (size_t i = 0; i < width_; ++i)
            hash = (hash ^ hash >> 29 ^ key[i]) * 0x9e3779b97f4a7c15;
        for (hash >>= 28;; ++hash) {
            const size_t place = hash & (index_.size() - 1);
            if (index_[place] == ABSENT || std::equal(key, key + width_, at(index_[place])))
                return place;
        }
    }

    size_t width_;
    uint32_t size_ = 0;
    std::vector<int> keys_;
    std::vector<uint32_t> index_ = std::vector<uint32_t>(64, ABSENT);
};

struct Edge {
    const Term* term;
    uint32_t target;  // a label of the next level if the term descends, and else an earlier node
    uint32_t factor;
};

struct Edges {
    const Edge *first, *last;
    const Edge* begin() const { return first; }
    const Edge* end() const { return last; }
};

class LabelGraph {
public:
    LabelGraph(const Sums& sums, size_t width, Effort& effort)
        : sums_(&sums), effort_(&effort), labels_(width), nodes_(width), key_(width) {}

    uint32_t labels() const { return labels_.size(); }
    uint32_t nodes() const { return nodes_.size(); }
    Key key_of(uint32_t label) const { return labels_[label]; }
    uint32_t label(const Key& key) { return labels_.insert(key, *effort_); }

    Edges edges(uint32_t node) const {
        return {edges_.data() + starts_[node], edges_.data() + starts_[node + 1]};
    }

    size_t bytes() const {
        return labels_.bytes() + nodes_.bytes() + bytes_of(edges_) + bytes_of(starts_) +
               bytes_of(node_of_);
    }

    // The node that sums the children of a label. It is built when it is first needed.
    uint32_t node_of(uint32_t label) {
        if (label >= node_of_.size()) node_of_.resize(labels(), ABSENT);
        if (node_of_[label] == ABSENT) node_of_[label] = build(key_of(label));
        return node_of_[label];
    }

private:
    static constexpr int STEPS_PER_LOOKUP = 4;

    uint32_t build(Key wanted) {
        uint32_t node = nodes_.find(wanted);
        if (node != ABSENT) return node;
        // A running sum is a chain of up to n nodes, which is too deep for recursion.
        std::vector<Key> waiting;
        waiting.push_back(std::move(wanted));
        while (!waiting.empty()) {
            if (add_edges(waiting.back())) {
                node = nodes_.insert(waiting.back(), *effort_);
                starts_.push_back(edges_.size());
                waiting.pop_back();
            } else {
                edges_.resize(starts_.back());
                waiting.push_back(key_);
            }
        }
        return node;
    }

    // Returns false, with its key in key_, if an edge leads to a node that is not built yet.
    bool add_edges(const Key& source) {
        for (const Term& term : (*sums_)[source[0]]) {
            effort_->step(STEPS_PER_LOOKUP);
            if (!aim(term, source)) continue;
            Edge edge{&term, term.descends ? label(key_) : nodes_.find(key_), 1};
            if (edge.target == ABSENT) return false;
            for (const int parameter : term.factors) edge.factor *= source[1 + parameter];
            edges_.push_back(edge);
        }
        return true;
    }

    // Puts the target in key_. An argument of 0 stands for an empty sum.
    bool aim(const Term& term, const Key& source) {
        std::fill(key_.begin(), key_.end(), 0);
        auto argument = key_.begin();
        *argument = term.target;
        for (const auto& form : term.arguments) {
            *++argument = form[0];
            for (size_t i = 1; i < form.size(); ++i) *argument += form[i] * source[i];
            if (*argument == 0) return false;
        }
        return true;
    }

    const Sums* sums_;
    Effort* effort_;
    Keys labels_, nodes_;
    Key key_;
    std::vector<Edge> edges_;
    std::vector<size_t> starts_{0};
    std::vector<uint32_t> node_of_;
};

// A set of nodes or labels that is emptied from the top, so a node comes before its targets.
class Agenda {
public:
    void add(uint32_t number) {
        const size_t word = number / 64;
        if (word >= bits_.size()) bits_.resize(word + 1);
        bits_[word] |= uint64_t(1) << number % 64;
    }

    uint32_t pop() {
        while (!bits_.empty() && bits_.back() == 0) bits_.pop_back();
        if (bits_.empty()) return ABSENT;
        const int bit = 63 - __builtin_clzll(bits_.back());
        bits_.back() ^= uint64_t(1) << bit;
        return uint32_t(64 * (bits_.size() - 1) + bit);
    }

private:
    std::vector<uint64_t> bits_;
};

// What counting and sampling share. After an exception it is of no further use.
class Sweep {
public:
    Effort effort;
    size_t budget = 0;

    Sweep(Sums sums, Key root)
        : sums_(std::move(sums)), width_(root.size()), graph_(sums_, width_, effort) {
        effort.period = 1 << 20;
        labels_.add(graph_.label(root));
    }
    virtual ~Sweep() = default;
    virtual size_t bytes() const = 0;

protected:
    void check_budget() const {
        if (bytes() > budget) throw std::bad_alloc();
    }

    const Sums sums_;
    const size_t width_;
    LabelGraph graph_;
    Agenda labels_, nodes_;  // of the next level, and of this one
};

}  // namespace nnperm
