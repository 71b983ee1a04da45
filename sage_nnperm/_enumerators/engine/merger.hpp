// Merging the records of each state, in a pile that is small enough for the processor's cache.
#pragma once

#include "pile.hpp"

namespace nnperm {

class Merger {
public:
    // Visit each state once, with the sum of its weights, and return how many there are.
    template <class Visit>
    size_t read(const Pile& pile, Allowance& allowance, Visit visit) {
        const size_t records = pile.records();
        if (const size_t room = entries_.capacity(); records > room) {
            loan_.raise((records - room) * (sizeof(Entry) + 5 * sizeof(uint32_t)), allowance);
            entries_.reserve(records);
        }
        size_t slots = 1;
        while (slots < 2 * records) slots *= 2;
        slots_.assign(slots, NONE);
        entries_.clear();
        firsts_.clear();
        for (const Sheet& sheet : pile.sheets) {
            allowance.tick(sheet.records());
            sheet.read([&](Record record) { enter(record); });
        }
        for (const uint32_t first : firsts_) visit(merged(entries_[first]));
        return firsts_.size();
    }

private:
    static constexpr uint32_t NONE = UINT32_MAX;

    struct Entry {
        Record record;
        uint32_t hash, next;  // the next entry with the same key
    };

    void enter(Record record) {
        const uint32_t hash = record.hash(), index = entries_.size();
        entries_.emplace_back() = {record, hash, NONE};
        for (size_t i = hash;; ++i) {
            uint32_t& slot = slots_[i & (slots_.size() - 1)];
            if (slot == NONE) return firsts_.push_back(slot = index);
            if (Entry& first = entries_[slot];
                first.hash == hash && first.record.key == record.key) {
                entries_.back().next = std::exchange(first.next, index);
                return;
            }
        }
    }

    Record merged(const Entry& first) {
        if (first.next == NONE) return first.record;
        sum_.clear();
        sum_.add(first.record.weights);
        for (uint32_t i = first.next; i != NONE; i = entries_[i].next)
            sum_.add(entries_[i].record.weights);
        return {first.record.key, sum_.bytes()};
    }

    std::vector<Entry> entries_;
    std::vector<uint32_t> slots_, firsts_;
    Weights sum_;
    Loan loan_;
};

}  // namespace nnperm
