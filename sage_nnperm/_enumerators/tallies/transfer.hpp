// Carrying the statistics through the states: prefixes with one node and one memory are merged.
#pragma once

#include <deque>
#include <exception>
#include <functional>
#include <string_view>
#include <thread>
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
        const Cell* memory;
        Terms terms;
    };

    std::deque<Entry> entries;  // a vector would pause to move them all

    Layer(Watch& watch, int position) : watch_(&watch), position_(position) {}
    Layer& operator=(Layer&&) = default;

    // Freeing millions of polynomials takes seconds, for which an interrupt should not wait.
    ~Layer() {
        if (std::uncaught_exceptions() == 0 || entries.size() < MOST_ENTRIES_FREED_AT_ONCE) return;
        try {
            std::thread([abandoned = std::move(entries)] {}).detach();
        } catch (const std::exception&) {  // with no thread to spare, they are freed here
        }
    }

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

    // Nothing can be added after this.
    void drop_first() {
        term_words_ -= entries.front().terms.capacity();
        entries.pop_front();
    }

    size_t bytes() const {
        return entries.size() * (sizeof(Entry) + BYTES_PER_ALLOCATION) +
               cells_ * sizeof(Cell) + slots_.size() * sizeof(Slot) +
               term_words_ * sizeof(uint64_t);
    }

private:
    static constexpr size_t BYTES_PER_ALLOCATION = 24, MOST_ENTRIES_FREED_AT_ONCE = 1 << 18;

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
            if (entry.node == node && cells == std::u16string_view(entry.memory, entry.length)) {
                return entry;
            }
        }
        entries.push_back({node, uint16_t(height), uint16_t(cells.size()), keep(cells), {}});
        slots_[place] = {hash, uint32_t(entries.size())};
        return entries.back();
    }

    const Cell* keep(std::u16string_view cells) {
        if (pages_.empty() || pages_.back().capacity() - pages_.back().size() < cells.size()) {
            pages_.emplace_back().reserve(cells.size() + cells_ / 8);
            cells_ += pages_.back().capacity();
        }
        std::vector<Cell>& page = pages_.back();
        return &*page.insert(page.end(), cells.begin(), cells.end());
    }

    void grow() {
        if (entries.size() > UINT32_MAX / 2) throw OverBudget{};
        std::vector<Slot> slots(2 * slots_.size());
        for (const Slot& slot : slots_) {
            watch_->work(1, position_);
            if (!slot.number) continue;
            size_t place = slot.hash & (slots.size() - 1);
            while (slots[place].number) place = (place + 1) & (slots.size() - 1);
            slots[place] = slot;
        }
        slots_ = std::move(slots);
    }

    Watch* watch_;
    int position_;
    std::deque<std::vector<Cell>> pages_;  // of memories, which never move
    std::vector<Slot> slots_ = std::vector<Slot>(16);
    size_t cells_ = 0, term_words_ = 0;
};

// The number of prefixes of each length fits in so many limbs, and never falls.
inline Terms transfer(const Graph& graph, const Weights& weights, const std::vector<size_t>& widths,
                      size_t budget, Watch watch) {
    constexpr size_t STEPS_PER_LOOKUP = 32;
    const Scorer scorer(weights);
    std::vector<Cell> next(Scorer::HEADER + graph.size);
    const Terms one{0, 1, 1};
    size_t width = 1;
    Layer layer(watch, 0);
    layer.add(0, 0, {next.data(), size_t(scorer.start(next.data()))}, one, 0, width);

    for (int position = 0; position < 2 * graph.size; ++position) {
        for (; width < widths[position + 1]; ++width) {
            for (Layer::Entry& entry : layer.entries) {
                layer.replace(entry, widened(entry.terms, width));
                if (layer.bytes() > budget) throw OverBudget{};
                watch.work(STEPS_PER_LOOKUP + entry.terms.size(), position);
            }
        }
        Layer longer(watch, position);
        for (; !layer.entries.empty(); layer.drop_first()) {
            const Layer::Entry& entry = layer.entries.front();
            for (const Move* move = graph.begin(entry.node); move < graph.end(entry.node); ++move) {
                Score shift = 0;
                const size_t length = scorer.step(entry.memory, position, entry.height, move->rank,
                                                  next.data(), shift);
                const int height = entry.height + (move->rank == CLOSE ? -1 : 1);
                longer.add(move->target, height, {next.data(), length}, entry.terms, shift, width);
                if (layer.bytes() + longer.bytes() > budget) throw OverBudget{};
                watch.work(STEPS_PER_LOOKUP + length + entry.terms.size(), position);
            }
        }
        layer = std::move(longer);
    }
    Terms total;
    for (const Layer::Entry& entry : layer.entries) add_shifted(total, entry.terms, 0, width);
    return total;
}

}  // namespace nnperm::tallies
