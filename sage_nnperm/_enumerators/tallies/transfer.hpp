// Carrying the statistics through the states: prefixes with one node and one memory are merged.
#pragma once

#include <functional>
#include <string_view>
#include <utility>
#include <vector>

#include "graph.hpp"
#include "scorer.hpp"
#include "terms.hpp"

namespace nnperm::tallies {

// The prefixes of one length.
class Layer {
public:
    struct Entry {
        uint32_t node;
        uint16_t height, length;
        size_t memory;  // where it starts in cells_
        Terms terms;
    };

    std::vector<Entry> entries;

    const Cell* memory(const Entry& entry) const { return &cells_[entry.memory]; }

    void add(uint32_t node, int height, std::u16string_view memory, const Terms& terms, Score shift,
             size_t width) {
        Terms& sum = find(node, height, memory).terms;
        term_words_ -= sum.capacity();
        add_shifted(sum, terms, shift, width);
        term_words_ += sum.capacity();
    }

    void replace(Entry& entry, Terms terms) {
        term_words_ += terms.capacity() - entry.terms.capacity();
        entry.terms = std::move(terms);
    }

    size_t bytes() const {
        return entries.capacity() * sizeof(Entry) + entries.size() * BYTES_PER_ALLOCATION +
               cells_.capacity() * sizeof(Cell) + slots_.size() * sizeof(Slot) +
               term_words_ * sizeof(uint64_t);
    }

private:
    static constexpr size_t BYTES_PER_ALLOCATION = 16;

    struct Slot {
        uint32_t hash = 0, number = 0;  // entries are numbered from 1
    };

    Entry& find(uint32_t node, int height, std::u16string_view cells) {
        if (2 * entries.size() >= slots_.size()) grow();
        const uint32_t hash = std::hash<std::u16string_view>()(cells) + node * 0x9E3779B1u;
        size_t place = hash & (slots_.size() - 1);
        for (; slots_[place].number; place = (place + 1) & (slots_.size() - 1)) {
            if (slots_[place].hash != hash) continue;
            Entry& entry = entries[slots_[place].number - 1];
            if (entry.node == node && cells == std::u16string_view(memory(entry), entry.length)) {
                return entry;
            }
        }
        entries.push_back({node, uint16_t(height), uint16_t(cells.size()), cells_.size(), {}});
        cells_.insert(cells_.end(), cells.begin(), cells.end());
        slots_[place] = {hash, uint32_t(entries.size())};
        return entries.back();
    }

    void grow() {
        if (entries.size() > UINT32_MAX / 2) throw OverBudget{};
        std::vector<Slot> slots(2 * slots_.size());
        for (const Slot& slot : slots_) {
            if (!slot.number) continue;
            size_t place = slot.hash & (slots.size() - 1);
            while (slots[place].number) place = (place + 1) & (slots.size() - 1);
            slots[place] = slot;
        }
        slots_ = std::move(slots);
    }

    std::vector<Cell> cells_;
    std::vector<Slot> slots_ = std::vector<Slot>(16);
    size_t term_words_ = 0;
};

// The number of prefixes of each length fits in so many limbs, and never falls.
inline Terms transfer(const Graph& graph, const Weights& weights, const std::vector<size_t>& widths,
                      size_t budget, Watch watch) {
    constexpr size_t STEPS_PER_LOOKUP = 32;
    const Scorer scorer(weights);
    std::vector<Cell> next(Scorer::HEADER + graph.size);
    const Terms one{0, 1, 1};
    size_t width = 1;
    Layer layer;
    layer.add(0, 0, {next.data(), size_t(scorer.start(next.data()))}, one, 0, width);

    for (int position = 0; position < 2 * graph.size; ++position) {
        for (; width < widths[position + 1]; ++width) {
            for (Layer::Entry& entry : layer.entries) {
                layer.replace(entry, widened(entry.terms, width));
                if (layer.bytes() > budget) throw OverBudget{};
                watch.work(STEPS_PER_LOOKUP + entry.terms.size(), position);
            }
        }
        Layer longer;
        for (Layer::Entry& entry : layer.entries) {
            for (const Move* move = graph.begin(entry.node); move < graph.end(entry.node); ++move) {
                Score shift = 0;
                const size_t length = scorer.step(layer.memory(entry), position, entry.height,
                                                  move->rank, next.data(), shift);
                const int height = entry.height + (move->rank == CLOSE ? -1 : 1);
                longer.add(move->target, height, {next.data(), length}, entry.terms, shift, width);
                if (layer.bytes() + longer.bytes() > budget) throw OverBudget{};
                watch.work(STEPS_PER_LOOKUP + length + entry.terms.size(), position);
            }
            layer.replace(entry, {});
        }
        layer = std::move(longer);
    }
    Terms total;
    for (const Layer::Entry& entry : layer.entries) add_shifted(total, entry.terms, 0, width);
    return total;
}

}  // namespace nnperm::tallies
