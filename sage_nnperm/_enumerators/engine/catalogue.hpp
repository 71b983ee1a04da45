// Each threat is stored and numbered once, so that a state is a short list of small integers.
#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <new>
#include <optional>

#include "arena.hpp"
#include "card.hpp"
#include "hash.hpp"

namespace nnperm {

// The cards by number. They lie in pages, which never move.
struct Cards {
    static constexpr size_t PER_PAGE = 64;

    Card* const* pages;

    const Card& operator[](Number number) const {
        return pages[number / PER_PAGE][number % PER_PAGE];
    }
};

// Threads read it without a lock. So an index that is outgrown is copied, and stays.
class Catalogue {
public:
    Shapes shapes;

    Catalogue() : latest_(&indexes_.emplace_back(4)) {}

    // The cards of all threats that are numbered so far.
    Cards cards() const { return latest_.load()->cards(); }

    Number number(Threat threat, Allowance& allowance) {
        const uint64_t hash = hash_of(threat);
        if (const auto known = latest_.load()->find(threat, hash)) return *known;
        std::unique_lock lock(mutex_);
        while (size_ == latest_.load()->capacity()) {
            copy_piece_of_index(allowance);
            // The tick may run the caller's code, which must not find the lock held.
            lock.unlock();
            allowance.tick(PIECE);
            lock.lock();
        }
        Index& index = *latest_;
        if (const auto known = index.find(threat, hash)) return *known;
        if (size_ >> Card::NUMBER_BITS) throw std::bad_alloc();
        Card*& page = index.pages[size_ / Cards::PER_PAGE];
        if (!page) page = allocate<Card>(Cards::PER_PAGE * sizeof(Card), allowance);
        Box* room = allocate<Box>(Card::bytes_to_store(threat), allowance);
        new (page + size_ % Cards::PER_PAGE) Card(Card::of(threat, size_, room));
        index.enter(size_, hash);
        return size_++;
    }

private:
    static constexpr Number PIECE = 1 << 10;

    using Slot = std::atomic<uint32_t>;  // a tag from the hash and then a number, or 0 if empty

    struct Index {
        std::vector<Slot> slots;
        std::vector<Card*> pages;

        explicit Index(size_t size) : slots(size), pages(size / Cards::PER_PAGE + 1) {}

        size_t capacity() const { return slots.size() / 4 * 3; }
        size_t bytes() const { return slots.size() * sizeof(Slot) + pages.size() * sizeof(Card*); }
        Cards cards() const { return {pages.data()}; }
        Slot& slot(uint64_t hash) { return slots[hash & (slots.size() - 1)]; }

        static uint32_t tag_of(uint64_t hash) {
            return std::max<uint32_t>(hash >> (32 + Card::NUMBER_BITS), 1) << Card::NUMBER_BITS;
        }

        std::optional<Number> find(Threat threat, uint64_t hash) {
            for (const uint32_t tag = tag_of(hash); const uint32_t held = slot(hash); ++hash)
                if (const Number number = held ^ tag;
                    number >> Card::NUMBER_BITS == 0 && cards()[number].is_for(threat))
                    return number;
            return std::nullopt;
        }

        void enter(Number number, uint64_t hash) {
            const uint32_t tag = tag_of(hash);
            while (slot(hash)) ++hash;
            slot(hash).store(tag | number, std::memory_order_release);
        }
    };

    static uint64_t hash_of(Threat threat) {
        uint64_t hash = threat.shape->id;
        for (int i = 0; i < threat.length(); ++i) hash = mixed(hash ^ threat.box[i].bits());
        return hash;
    }

    template <class Item>
    Item* allocate(size_t bytes, Allowance& allowance) {
        return reinterpret_cast<Item*>(arena_.at(arena_.allocate(bytes, alignof(Item), allowance)));
    }

    // A large index takes seconds to copy, so a call may stop between pieces. The next goes on.
    void copy_piece_of_index(Allowance& allowance) {
        const Index& old = *latest_;
        if (copied_ == 0) {
            allowance.spend(2 * old.bytes());
            Index& larger = indexes_.emplace_back(2 * old.slots.size());
            std::copy(old.pages.begin(), old.pages.end(), larger.pages.begin());
        }
        Index& larger = indexes_.back();
        for (const Number end = std::min(copied_ + PIECE, size_); copied_ < end; ++copied_)
            larger.enter(copied_, hash_of(old.cards()[copied_].threat()));
        if (copied_ < size_) return;
        copied_ = 0;
        latest_ = &larger;
    }

    std::deque<Index> indexes_;
    std::atomic<Index*> latest_;
    alignas(64) std::mutex mutex_;  // for every change
    Arena arena_;
    Number size_ = 0, copied_ = 0;
};

}  // namespace nnperm
