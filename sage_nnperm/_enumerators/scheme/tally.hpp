// Natural numbers whose carries are put off, so that the compiler can vectorize their addition.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace nnperm {

constexpr int DIGIT_BITS = 56;
constexpr uint64_t DIGIT_MASK = (uint64_t(1) << DIGIT_BITS) - 1;
using Wide = unsigned __int128;

// Little-endian digits in base 2^56, each below load_ * 2^56.
class Tally {
public:
    Tally() = default;
    explicit Tally(uint64_t digit) : digits_{digit}, load_(1) {}

    size_t size() const { return digits_.size(); }
    size_t bytes() const { return size() ? 8 * digits_.capacity() + ALLOCATION_BYTES : 0; }

    // A number must be settled before it is added to another.
    void settle() {
        if (load_ > MOST_LOAD / 4) carry();
    }

    void add(const Tally& term) {
        if (!size()) {
            *this = term;
            return;
        }
        make_room(term.size(), term.load_);
        uint64_t* __restrict sum = digits_.data();
        const uint64_t* __restrict digits = term.digits_.data();
        for (size_t i = 0, end = term.size(); i < end; ++i) sum[i] += digits[i];
    }

    // Add the term times one digit, which stands at the given place.
    void add_multiple(const Tally& term, uint64_t digit, size_t place) {
        if (digit == 0) return;
        make_room(place + term.size() + 1, term.load_ + 1);
        uint64_t* sum = digits_.data() + place;
        uint64_t high = 0;
        for (const uint64_t other : term.digits_) {
            const Wide product = Wide(other) * digit;
            *sum++ += (uint64_t(product) & DIGIT_MASK) + high;
            high = uint64_t(product >> DIGIT_BITS);
        }
        if ((*sum += high) == 0 && sum == &digits_.back()) digits_.pop_back();
    }

    std::string little_endian() const {
        std::string bytes;
        Wide rest = 0;
        for (size_t i = 0; i < size() || rest; ++i) {
            if (i < size()) rest += digits_[i];
            for (int bit = 0; bit < DIGIT_BITS; bit += 8, rest >>= 8) bytes.push_back(char(rest));
        }
        return bytes;
    }

private:
    static constexpr unsigned MOST_LOAD = 1 << (64 - DIGIT_BITS), ALLOCATION_BYTES = 16;

    void make_room(size_t digits, unsigned load) {
        if (load_ + load > MOST_LOAD) carry();
        load_ += load;
        extend(digits);
    }

    // A vector would double its memory, and these grow by little.
    void extend(size_t digits) {
        if (digits > digits_.capacity()) digits_.reserve(digits + 2);
        if (digits > size()) digits_.resize(digits);
    }

    // Each digit hands its excess to the next, but no further.
    void carry() {
        if (digits_.back() >> DIGIT_BITS) extend(size() + 1);
        uint64_t* digits = digits_.data();
        for (size_t i = size() - 1; i > 0; --i)
            digits[i] = (digits[i] & DIGIT_MASK) + (digits[i - 1] >> DIGIT_BITS);
        digits[0] &= DIGIT_MASK;
        load_ = 2;
    }

    std::vector<uint64_t> digits_;
    unsigned load_ = 0;
};

}  // namespace nnperm
