// Sets of small numbers as bits, and tables that have such a set for each of them.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

namespace nnperm {

// As many bits as the processor fetches at once.
struct alignas(64) Band {
    static constexpr size_t WORDS = 8, BITS = 64 * WORDS;

    std::array<uint64_t, WORDS> words;
};

// The union of the bands with these indices.
template <class Indices>
Band unite(const std::vector<Band>& bands, const Indices& indices) {
    using Quarter = uint64_t __attribute__((vector_size(16), may_alias));
    Quarter sum[4] = {};
    for (const size_t index : indices)
        for (int i = 0; i < 4; ++i) sum[i] |= reinterpret_cast<const Quarter*>(&bands[index])[i];
    Band all;
    std::memcpy(&all, sum, sizeof all);
    return all;
}

// Shift a new lowest bit in. As a sum, that is one instruction.
inline void push_bit(uint64_t& bits, bool bit) { bits += bits + bit; }

// Visit the position of each bit, from the lowest up, for as long as the visits return true.
template <class Visit>
bool all_bits(uint64_t bits, Visit visit) {
    for (; bits; bits &= bits - 1)
        if (!visit(__builtin_ctzll(bits))) return false;
    return true;
}

// A square table. It is stored band by band, so that it can grow both ways.
class BitTable {
public:
    static constexpr size_t MOST_BANDS = 8, LARGEST = MOST_BANDS * Band::BITS;

    static size_t bytes_for(size_t size) { return size * bands_for(size) * sizeof(Band); }

    void enlarge(size_t size) {
        for (size_t i = 0; i < bands_for(size); ++i) bands_[i].resize(size);
    }

    bool has(size_t row, size_t bit) { return word_of(row, bit) >> bit % 64 & 1; }
    void add(size_t row, size_t bit) { word_of(row, bit) |= uint64_t(1) << bit % 64; }
    void remove(size_t row, size_t bit) { word_of(row, bit) &= ~(uint64_t(1) << bit % 64); }

    void fill_below_diagonal(size_t row) {
        for (size_t bit = 0; bit < row; bit += 64) word_of(row, bit) = UINT64_MAX;
        word_of(row, row) = (uint64_t(1) << row % 64) - 1;
    }

    template <class Rows>
    Band unite(const Rows& rows, int band) const {
        return nnperm::unite(bands_[band], rows);
    }

private:
    static size_t bands_for(size_t size) { return (size + Band::BITS - 1) / Band::BITS; }

    uint64_t& word_of(size_t row, size_t bit) {
        return bands_[bit / Band::BITS][row].words[bit % Band::BITS / 64];
    }

    std::array<std::vector<Band>, MOST_BANDS> bands_;
};

// Holds a list of numbers against their own rows in a table.
class Sieve {
public:
    // Sort the list, without repeats and without the numbers that are in one of its rows. `bands`
    // has a bit for each band in which the list may have a number.
    template <class List>
    void sift(List& list, unsigned bands, const BitTable& table) {
        for (const size_t number : list) listed_[number / 64] |= uint64_t(1) << number % 64;
        uint64_t words = 0;  // a bit for each word that keeps a number
        all_bits(bands_ = bands, [&](int band) {
            const Band struck = table.unite(list, band);
            uint64_t keeping = 0;
            for (size_t i = Band::WORDS; i-- > 0;) {
                const size_t word = band * Band::WORDS + i;
                unread_[word] = kept_[word] = std::exchange(listed_[word], 0) & ~struck.words[i];
                push_bit(keeping, kept_[word] != 0);
            }
            words |= keeping << band * Band::WORDS;
            return true;
        });
        // One loop over all words is quicker than a loop for each, whose end cannot be predicted.
        auto* end = list.items.data();
        while (words) {
            const int word = __builtin_ctzll(words);
            *end++ = 64 * word + __builtin_ctzll(unread_[word]);
            unread_[word] &= unread_[word] - 1;
            const bool word_is_done = unread_[word] == 0;
            words &= words - word_is_done;  // drops the lowest bit, or none, without a branch
        }
        list.end_at(end);
    }

    // Visit the numbers that `sift` kept and that are in one of the list's rows in another table,
    // for as long as the visits return true.
    template <class List, class Visit>
    bool all_caught(const List& list, const BitTable& table, Visit visit) const {
        return all_bits(bands_, [&](int band) {
            Band caught = table.unite(list, band);
            uint64_t any = 0;
            for (size_t i = 0; i < Band::WORDS; ++i)
                any |= caught.words[i] &= kept_[band * Band::WORDS + i];
            for (size_t i = 0; any && i < Band::WORDS; ++i) {
                const size_t first = band * Band::BITS + 64 * i;
                if (!all_bits(caught.words[i], [&](int bit) { return visit(first + bit); }))
                    return false;
            }
            return true;
        });
    }

private:
    using Words = std::array<uint64_t, BitTable::LARGEST / 64>;

    alignas(64) Words listed_{}, kept_, unread_;
    unsigned bands_ = 0;
};

}  // namespace nnperm
