// Natural numbers whose carries are put off, so that eight digits are added at a time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace nnperm {

constexpr int DIGIT_BITS = 56, BLOCK_DIGITS = 8;
constexpr uint64_t DIGIT_MASK = (uint64_t(1) << DIGIT_BITS) - 1;
constexpr uint32_t MOST_BLOCKS_PREFETCHED = 32;
using Wide = unsigned __int128;
using Lanes = uint64_t __attribute__((vector_size(8 * BLOCK_DIGITS)));

struct alignas(sizeof(Lanes)) Block {
    Lanes digits;
};

// Little-endian digits in base 2^56, each below load * 2^56. Zero has no block.
struct Tally {
    std::unique_ptr<Block[]> blocks;
    uint32_t size = 0, load = 0;

    uint64_t* digits() const { return reinterpret_cast<uint64_t*>(blocks.get()); }

    // Into the second cache, which can wait for more lines at once than the first.
    void prefetch() const {
        const uint32_t count = std::min(size, MOST_BLOCKS_PREFETCHED);
        for (uint32_t i = 0; i < count; ++i) __builtin_prefetch(&blocks[i], 0, 2);
    }

    std::string little_endian() const {
        std::string bytes;
        Wide rest = 0;
        for (size_t i = 0, end = size_t(size) * BLOCK_DIGITS; i < end || rest; ++i) {
            if (i < end) rest += digits()[i];
            for (int bit = 0; bit < DIGIT_BITS; bit += 8, rest >>= 8) bytes.push_back(char(rest));
        }
        return bytes;
    }
};

// The arithmetic of tallies. It reuses the memory that was released last, which is still in cache.
class Adder {
public:
    size_t bytes() const { return bytes_; }

    Tally one() {
        Tally tally;
        make_room(tally, 1, 1);
        tally.blocks[0].digits[0] = 1;
        return tally;
    }

    void release(Tally& tally) {
        if (tally.size == 0) return;
        if (tally.size < LONGEST_SPARE && spares_[tally.size].count < MOST_SPARES) {
            Spares& spares = spares_[tally.size];
            spares.blocks[spares.count++] = std::move(tally.blocks);
        } else {
            bytes_ -= bytes_of_blocks(tally.size);
        }
        tally = {};
    }

    // A number must be settled before it is added to another.
    void settle(Tally& tally) {
        if (tally.load > MOST_LOAD / 4) carry(tally);
    }

    void add(Tally& sum, const Tally& term) {
        const Block* const terms = term.blocks.get();
        const uint32_t size = term.size;
        if (sum.size == 0) {
            sum = allocate(size, term.load);
            copy(terms, sum.blocks.get(), size);
            return;
        }
        make_room(sum, size, term.load);
        Block* const sums = sum.blocks.get();
        for (uint32_t i = 0; i < size; ++i) sums[i].digits += terms[i].digits;
    }

    // Add the term times one digit, which stands at the given place.
    void add_multiple(Tally& sum, const Tally& term, uint64_t digit, size_t place) {
        if (digit == 0) return;
        const uint64_t* const terms = term.digits();
        size_t length = size_t(term.size) * BLOCK_DIGITS;
        while (terms[length - 1] == 0) --length;
        make_room(sum, uint32_t((place + length) / BLOCK_DIGITS + 1), term.load + 1);
        uint64_t* const sums = sum.digits() + place;
        uint64_t high = 0;
        for (size_t i = 0; i < length; ++i) {
            const Wide product = Wide(terms[i]) * digit;
            sums[i] += (uint64_t(product) & DIGIT_MASK) + high;
            high = uint64_t(product >> DIGIT_BITS);
        }
        sums[length] += high;
    }

private:
    static constexpr uint32_t MOST_LOAD = 1 << (64 - DIGIT_BITS);
    static constexpr uint32_t LONGEST_SPARE = 64, MOST_SPARES = 31;

    struct Spares {
        size_t count = 0;
        std::unique_ptr<Block[]> blocks[MOST_SPARES];
    };

    // Alignment costs the allocator up to one more block.
    static size_t bytes_of_blocks(uint32_t size) { return (size + size_t(1)) * sizeof(Block); }

    static void copy(const Block* from, Block* to, uint32_t size) {
        for (uint32_t i = 0; i < size; ++i) to[i].digits = from[i].digits;
    }

    Tally allocate(uint32_t size, uint32_t load) {
        if (size < LONGEST_SPARE && spares_[size].count)
            return {std::move(spares_[size].blocks[--spares_[size].count]), size, load};
        bytes_ += bytes_of_blocks(size);
        return {std::unique_ptr<Block[]>(new Block[size]), size, load};
    }

    void make_room(Tally& tally, uint32_t size, uint32_t load) {
        if (tally.load + load > MOST_LOAD) carry(tally);
        tally.load += load;
        if (size > tally.size) extend(tally, size);
    }

    void extend(Tally& tally, uint32_t size) {
        Tally longer = allocate(size, tally.load);
        copy(tally.blocks.get(), longer.blocks.get(), tally.size);
        for (uint32_t i = tally.size; i < size; ++i) longer.blocks[i].digits = Lanes{};
        release(tally);
        tally = std::move(longer);
    }

    // Each digit hands its excess to the next, but no further.
    void carry(Tally& tally) {
        if (tally.blocks[tally.size - 1].digits[BLOCK_DIGITS - 1] >> DIGIT_BITS)
            extend(tally, tally.size + 1);
        Block* const blocks = tally.blocks.get();
        Lanes below{};
        for (uint32_t i = 0, size = tally.size; i < size; ++i) {
            const Lanes up = blocks[i].digits >> DIGIT_BITS;
            const Lanes moved{below[7], up[0], up[1], up[2], up[3], up[4], up[5], up[6]};
            blocks[i].digits = (blocks[i].digits & DIGIT_MASK) + moved;
            below = up;
        }
        tally.load = 2;
    }

    std::vector<Spares> spares_ = std::vector<Spares>(LONGEST_SPARE);  // by their size
    size_t bytes_ = 0;
};

}  // namespace nnperm
