// Memory that stays where it is until all of it is freed.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "allowance.hpp"

namespace nnperm {

// One piece of a growing store.
class Chunk {
public:
    static constexpr size_t PAGE = 1 << 12, HUGE_PAGE = 1 << 21, LARGEST = 1 << 26;

    // It adds an eighth to the bytes that the store has, in whole pages.
    Chunk(size_t least_bytes, size_t bytes_so_far, Allowance& allowance) {
        const size_t wanted = std::max(least_bytes, std::clamp(bytes_so_far / 8, PAGE, LARGEST));
        const bool is_huge = wanted > HUGE_PAGE / 2;
        const size_t page = is_huge ? HUGE_PAGE : PAGE;
        size_ = (wanted + page - 1) / page * page;
        loan_.raise(size_, allowance);
        data_.reset(static_cast<char*>(std::aligned_alloc(is_huge ? HUGE_PAGE : 64, size_)));
        if (!data_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        // Small pages are slower to read at random, and to give back.
        if (is_huge) madvise(data(), size_, MADV_HUGEPAGE);
#endif
    }

    char* data() const { return data_.get(); }
    size_t size() const { return size_; }

private:
    struct Free {
        void operator()(char* data) const { std::free(data); }
    };

    std::unique_ptr<char, Free> data_;
    size_t size_ = 0;
    Loan loan_;
};

// An address takes fewer bits than a pointer: it is the number of a chunk, and an offset.
class Arena {
public:
    static constexpr int CHUNK_BITS = 8, OFFSET_BITS = 26, ADDRESS_BITS = CHUNK_BITS + OFFSET_BITS;
    static_assert(Chunk::LARGEST == 1 << OFFSET_BITS);

    char* at(uint64_t address) const {
        return starts_[address >> OFFSET_BITS] + address % (1 << OFFSET_BITS);
    }

    uint64_t allocate(size_t bytes, size_t alignment, Allowance& allowance) {
        used_ += -used_ & (alignment - 1);
        if (used_ + bytes > size_) add_chunk(bytes, allowance);
        return uint64_t(chunks_.size() - 1) << OFFSET_BITS | std::exchange(used_, used_ + bytes);
    }

private:
    void add_chunk(size_t least, Allowance& allowance) {
        if (chunks_.size() == starts_.size() || least > Chunk::LARGEST) throw std::bad_alloc();
        const Chunk& chunk = chunks_.emplace_back(least, total_, allowance);
        starts_[chunks_.size() - 1] = chunk.data();
        total_ += size_ = chunk.size();
        used_ = 0;
    }

    std::array<char*, 1 << CHUNK_BITS> starts_;  // all that readers touch
    alignas(64) std::vector<Chunk> chunks_;
    size_t used_ = 0, size_ = 0, total_ = 0;
};

}  // namespace nnperm
