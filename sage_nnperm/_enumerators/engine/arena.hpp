// Memory that stays where it is until all of it is freed.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "allowance.hpp"

namespace nnperm {

// An address takes fewer bits than a pointer: it is the number of a chunk, and an offset.
class Arena {
public:
    static constexpr int CHUNK_BITS = 8, OFFSET_BITS = 26, ADDRESS_BITS = CHUNK_BITS + OFFSET_BITS;

    char* at(uint64_t address) const {
        return chunks_[address >> OFFSET_BITS].get() + address % (1 << OFFSET_BITS);
    }

    uint64_t allocate(size_t bytes, size_t alignment, Allowance& allowance) {
        used_ += -used_ & (alignment - 1);
        if (used_ + bytes > size_) add_chunk(bytes, allowance);
        return uint64_t(count_ - 1) << OFFSET_BITS | std::exchange(used_, used_ + bytes);
    }

private:
    static constexpr size_t HUGE_PAGE = 1 << 21;

    struct Free {
        void operator()(char* chunk) const { std::free(chunk); }
    };

    void add_chunk(size_t least, Allowance& allowance) {
        size_t size = std::max(least, std::min<size_t>(total_ / 8, 1 << OFFSET_BITS));
        const bool is_huge = size > HUGE_PAGE / 2;
        const size_t alignment = is_huge ? HUGE_PAGE : 64;
        size = (std::max<size_t>(size, 4096) + alignment - 1) / alignment * alignment;
        if (count_ == chunks_.size() || size > 1 << OFFSET_BITS) throw std::bad_alloc();
        allowance.spend(size);
        char* chunk = static_cast<char*>(std::aligned_alloc(alignment, size));
        if (!chunk) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        // Tables are read at random, which small pages make slower.
        if (is_huge) madvise(chunk, size, MADV_HUGEPAGE);
#endif
        chunks_[count_++].reset(chunk);
        total_ += size_ = size;
        used_ = 0;
    }

    std::array<std::unique_ptr<char, Free>, 1 << CHUNK_BITS> chunks_;
    alignas(64) size_t count_ = 0;
    size_t used_ = 0, size_ = 0, total_ = 0;
};

}  // namespace nnperm
