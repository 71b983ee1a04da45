// A hash table from bytes to bytes that threads read without a lock.
//
// It is made of pages, and a full page splits in two. So nothing is ever freed, and it grows
// without a pause or a second copy. A reader may miss an entry while its page splits, which
// costs only time. It never finds a wrong one, since it compares the whole key.
#pragma once

#include <array>
#include <list>
#include <mutex>
#include <new>
#include <optional>
#include <string_view>
#include <thread>
#include <utility>

#include "arena.hpp"
#include "hash.hpp"
#include "varint.hpp"

namespace nnperm {

// Held for nanoseconds. A thread that slept on a mutex would often wake on the other one's core.
class SpinLock {
public:
    void lock() {
        for (unsigned tries = 1; held_.exchange(true, std::memory_order_acquire); ++tries)
            if (tries % 256 == 0) std::this_thread::yield();
    }
    void unlock() { held_.store(false, std::memory_order_release); }

private:
    std::atomic<bool> held_{false};
};

struct Key {
    std::string_view bytes;
    uint64_t hash = 0;
};

// Entries are never changed or moved, so a value that was found stays valid.
class Shard {
public:
    std::optional<std::string_view> find(Key key) const {
        const Page* page = page_of(tag_of(key));
        const uint64_t held = page ? search(*page, key).second : 0;
        if (!held) return std::nullopt;
        return entry(held).value;
    }

    // Start fetching what `find` will read: first the slot, and once that has come, the entry.
    void prefetch_slot(Key key) const {
        if (const Page* page = page_of(tag_of(key)))
            __builtin_prefetch(&page->slots[home(tag_of(key))]);
    }
    void prefetch_entry(Key key) const {
        const Page* page = page_of(tag_of(key));
        if (!page) return;
        for (size_t i = home(tag_of(key)); const uint64_t held = page->slots[i]; i = next(i))
            if (tag_in(held) == tag_of(key)) return __builtin_prefetch(arena_.at(address_in(held)));
    }

    void insert(Key key, std::string_view value, Allowance& allowance) {
        const uint64_t tag = tag_of(key);
        std::lock_guard lock(mutex_);
        if (!directory_) {
            Page* first = new_page(0, allowance);
            directory_ = &directories_.emplace_back(1);
            directories_.back()[0] = first;
        }
        while (page_of(tag)->entries == MOST_ENTRIES) split(tag, allowance);
        Page& page = *page_of(tag);
        const auto [i, held] = search(page, key);
        if (held) return;
        const uint64_t address = store(key.bytes, value, allowance);
        page.slots[i].store(tag << Arena::ADDRESS_BITS | address, std::memory_order_release);
        ++page.entries;
        size_.store(size_ + 1, std::memory_order_relaxed);
    }

    size_t size() const { return size_; }

private:
    // The low bits of a tag choose the page, and the high ones the slot.
    static constexpr int TAG_BITS = 64 - Arena::ADDRESS_BITS, SLOT_BITS = 8;
    static constexpr size_t SLOTS = 1 << SLOT_BITS, MOST_ENTRIES = SLOTS * 13 / 16;

    struct Page {
        uint32_t depth, entries;  // how many bits its tags share; how many slots are in use
        std::array<std::atomic<uint64_t>, SLOTS> slots;  // a tag and an address, or 0
    };
    using Directory = std::vector<std::atomic<Page*>>;

    struct Entry {
        std::string_view key, value;
    };

    static uint64_t tag_of(Key key) {
        return std::max<uint64_t>(key.hash >> Arena::ADDRESS_BITS, 1);
    }
    static uint64_t tag_in(uint64_t slot) { return slot >> Arena::ADDRESS_BITS; }
    static uint64_t address_in(uint64_t slot) { return slot << TAG_BITS >> TAG_BITS; }
    static size_t home(uint64_t tag) { return tag >> (TAG_BITS - SLOT_BITS); }
    static size_t next(size_t i) { return (i + 1) % SLOTS; }

    Page* page_of(uint64_t tag) const {
        const Directory* directory = directory_;
        return directory ? (*directory)[tag & (directory->size() - 1)].load() : nullptr;
    }

    // The slot that holds the key, or the empty one where it belongs, and what it held.
    std::pair<size_t, uint64_t> search(const Page& page, Key key) const {
        const uint64_t tag = tag_of(key);
        for (size_t i = home(tag);; i = next(i)) {
            const uint64_t held = page.slots[i];
            if (!held || (tag_in(held) == tag && entry(held).key == key.bytes)) return {i, held};
        }
    }

    Entry entry(uint64_t slot) const {
        const char* at = arena_.at(address_in(slot));
        const size_t key_bytes = read_varint(at), value_bytes = read_varint(at);
        return {{at, key_bytes}, {at + key_bytes, value_bytes}};
    }

    uint64_t store(std::string_view key, std::string_view value, Allowance& allowance) {
        char header[2 * LONGEST_VARINT], *end = header;
        write_varint(end, key.size());
        write_varint(end, value.size());
        const uint64_t address =
            arena_.allocate(end - header + key.size() + value.size(), 1, allowance);
        char* at = std::copy(header, end, arena_.at(address));
        std::copy(value.begin(), value.end(), std::copy(key.begin(), key.end(), at));
        return address;
    }

    Page* new_page(uint32_t depth, Allowance& allowance) {
        const uint64_t address = arena_.allocate(sizeof(Page), alignof(Page), allowance);
        return new (arena_.at(address)) Page{depth, 0, {}};
    }

    void split(uint64_t tag, Allowance& allowance) {
        Page& old = *page_of(tag);
        const uint64_t bit = uint64_t(1) << old.depth;
        if (bit == directories_.back().size()) double_directory(allowance);
        Page& added = *new_page(old.depth + 1, allowance);
        ++old.depth;
        old.entries = 0;
        std::array<uint64_t, SLOTS> held;
        for (size_t i = 0; i < SLOTS; ++i) {
            held[i] = old.slots[i];
            old.slots[i].store(0, std::memory_order_relaxed);
        }
        for (const uint64_t slot : held) {
            if (!slot) continue;
            Page& page = tag_in(slot) & bit ? added : old;
            size_t i = home(tag_in(slot));
            while (page.slots[i]) i = next(i);
            page.slots[i].store(slot, std::memory_order_release);
            ++page.entries;
        }
        Directory& directory = directories_.back();
        for (size_t i = tag % bit + bit; i < directory.size(); i += 2 * bit) directory[i] = &added;
    }

    void double_directory(Allowance& allowance) {
        const Directory& old = directories_.back();
        if (old.size() >> (TAG_BITS - 1)) throw std::bad_alloc();
        allowance.spend(2 * old.size() * sizeof(Page*));
        Directory& larger = directories_.emplace_back(2 * old.size());
        for (size_t i = 0; i < larger.size(); ++i)
            larger[i].store(old[i & (old.size() - 1)], std::memory_order_relaxed);
        directory_ = &larger;
    }

    std::atomic<const Directory*> directory_{nullptr};
    Arena arena_;
    alignas(64) SpinLock mutex_;  // for all that follows, and for every change
    std::atomic<size_t> size_{0};
    std::list<Directory> directories_;
};

// Each shard has its own lock.
class Table {
public:
    Shard& operator[](Key key) {
        // The shares are uneven, or all pages would split at once and be half empty together.
        const uint64_t x = uint16_t(key.hash);
        return shards_[SHARDS * x * (4 * 65536 - x) / 3 >> 32];
    }

    size_t size() const {
        size_t entries = 0;
        for (const Shard& shard : shards_) entries += shard.size();
        return entries;
    }

private:
    static constexpr size_t SHARDS = 16;
    std::array<Shard, SHARDS> shards_;
};

}  // namespace nnperm
