// Natural numbers of any size, with sums and products: linking GMP would need its headers at
// build time.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace nnperm {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

// The first eight bytes as a word, with zeros for any that are missing. There is at least one.
inline uint64_t first_word(std::string_view bytes) {
    const auto load = [&](size_t at, auto word) {
        std::memcpy(&word, bytes.data() + at, sizeof word);
        return uint64_t(word) << 8 * at;
    };
    const size_t size = bytes.size();
    if (size >= 8) return load(0, uint64_t());
    if (size >= 4) return load(0, uint32_t()) | load(size - 4, uint32_t());
    return load(0, uint8_t()) | load(size / 2, uint8_t()) | load(size - 1, uint8_t());
}

// A number is stored and passed as little-endian bytes with no leading zero.
constexpr std::string_view ZERO = "", ONE = "\1";

// In hexadecimal, with a space after it.
inline std::string written(std::string_view number) {
    std::string text = "0";
    for (size_t i = number.size(); i-- > 0;)
        for (const int shift : {4, 0}) text += "0123456789abcdef"[number[i] >> shift & 15];
    return text + ' ';
}

class Natural {
public:
    explicit Natural(uint64_t value = 0) : words_(value > 0, value) {}

    bool is_zero() const { return words_.empty(); }
    void clear() { words_.clear(); }

    std::string_view bytes() const {
        if (is_zero()) return ZERO;
        return {reinterpret_cast<const char*>(words_.data()),
                8 * words_.size() - __builtin_clzll(words_.back()) / 8};
    }

    void add(std::string_view term) {
        bool carry = false;
        for (size_t i = 0; 8 * i < term.size() || carry; ++i) {
            if (i == words_.size()) words_.push_back(0);
            const uint64_t word = 8 * i < term.size() ? first_word(term.substr(8 * i)) : 0;
            carry = __builtin_add_overflow(words_[i], carry, &words_[i]);
            carry |= __builtin_add_overflow(words_[i], word, &words_[i]);
        }
    }

    void multiply(std::string_view factor) {
        const size_t size = words_.size();
        words_.resize(size + (factor.size() + 7) / 8);
        // The highest word first, so that each is read before any product reaches it.
        for (size_t i = size; i-- > 0;) {
            const unsigned __int128 word = std::exchange(words_[i], 0);
            unsigned __int128 carry = 0;
            for (size_t j = 0; 8 * j < factor.size() || carry; ++j, carry >>= 64) {
                if (8 * j < factor.size()) carry += word * first_word(factor.substr(8 * j));
                words_[i + j] = uint64_t(carry += words_[i + j]);
            }
        }
        while (!is_zero() && words_.back() == 0) words_.pop_back();
    }

private:
    std::vector<uint64_t> words_;  // the last is not zero
};

}  // namespace nnperm
