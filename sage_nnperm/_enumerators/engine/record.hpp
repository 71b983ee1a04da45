// A state as a sweep passes it on.
#pragma once

#include "hash.hpp"
#include "natural.hpp"

namespace nnperm {

// A record is read in whole blocks, which is quicker than to stop short. So a block must be free
// to read after its key, and after its weights.
constexpr size_t BLOCK = 32;

// A state, and its *weights*: how many prefixes lead to it, for each size from the largest down.
// A weight is a byte for its length and then its bytes. Zeros at the end may be left out.
struct Record {
    std::string_view key, weights;

    // States that begin alike, with the same rare threats, need the same few rows of the charts.
    size_t part(size_t parts) const {
        const uint32_t beginning = key.empty() ? 0 : first_word(key);
        return (beginning * GOLDEN_RATIO >> 32) * parts >> 32;
    }

    uint64_t hash() const {
        uint64_t hash = 0;
        for (size_t i = 0; i < key.size(); i += 16) {
            unsigned __int128 bytes;
            std::memcpy(&bytes, key.data() + i, 16);
            bytes <<= 8 * (16 - std::min<size_t>(key.size() - i, 16));
            hash = mixed(mixed(hash ^ uint64_t(bytes)) ^ uint64_t(bytes >> 64));
        }
        return hash;
    }
};

// A sum of weights.
class Weights {
public:
    std::string_view operator[](size_t i) const { return i < used_ ? sums_[i].bytes() : ZERO; }

    void clear() {
        for (; used_ > 0; --used_) sums_[used_ - 1].clear();
    }

    void add(size_t i, std::string_view weight) {
        if (i >= sums_.size()) sums_.resize(i + 1);
        sums_[i].add(weight);
        used_ = std::max(used_, i + 1);
    }

    void add(std::string_view weights) {
        for (size_t i = 0; !weights.empty(); weights.remove_prefix(1 + weights[0]))
            add(i++, weights.substr(1, weights[0]));
    }

    void multiply(std::string_view factor) {
        for (size_t i = 0; i < used_; ++i) sums_[i].multiply(factor);
    }

    // The bytes are valid until the next call.
    std::string_view bytes() {
        size_t size = 0;
        for (size_t i = 0; i < used_; ++i) {
            const std::string_view sum = sums_[i].bytes();
            if (text_.size() < size + sum.size() + 1 + BLOCK)
                text_.resize(2 * size + sum.size() + 1 + BLOCK);
            text_[size++] = char(sum.size());
            for (size_t j = 0; j < sum.size(); j += 8) std::memcpy(&text_[size + j], &sum[j], 8);
            size += sum.size();
        }
        return {text_.data(), size};
    }

private:
    std::vector<Natural> sums_;
    size_t used_ = 0;
    std::string text_;
};

}  // namespace nnperm
