// A polynomial whose exponents are scores, stored as runs of consecutive terms.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "scorer.hpp"

namespace nnperm::tallies {

// The runs by increasing score, none touching another. Each is its first score, its number of
// terms, and their coefficients in `width` limbs each, least significant first. The caller picks a
// width that no coefficient overflows, so the coefficients of a run add up as one long number.
using Terms = std::vector<uint64_t>;

// Reads the runs in turn, with each score raised by a shift.
class Runs {
public:
    static constexpr size_t HEADER = 2;

    Runs(const Terms& terms, Score shift, size_t width)
        : run_(terms.data()), end_(run_ + terms.size()), shift_(shift), width_(width) {}

    explicit operator bool() const { return run_ != end_; }
    void operator++() { run_ += HEADER + limbs(); }

    Score first() const { return run_[0] + shift_; }
    Score past_last() const { return first() + run_[1]; }
    size_t limbs() const { return run_[1] * width_; }
    const uint64_t* coefficients() const { return run_ + HEADER; }

private:
    const uint64_t *run_, *end_;
    Score shift_;
    size_t width_;
};

inline void add_limbs(uint64_t* sum, const uint64_t* other, size_t limbs) {
    uint64_t carry = 0;
    for (size_t i = 0; i < limbs; ++i) {
        const uint64_t partial = sum[i] + other[i], total = partial + carry;
        carry = (partial < other[i]) | (total < partial);
        sum[i] = total;
    }
}

// Whether the first has a place for every term of the second.
inline bool covers(Runs outer, Runs inner) {
    for (; inner; ++inner) {
        while (outer && outer.past_last() < inner.past_last()) ++outer;
        if (!outer || outer.first() > inner.first()) return false;
    }
    return true;
}

// Call `visit(first, past_last)` for each run of the union.
template <typename Visit>
void for_each_joined_run(Runs one, Runs other, Visit visit) {
    auto earlier = [&]() -> Runs& {
        return !other || (one && one.first() < other.first()) ? one : other;
    };
    while (one || other) {
        const Score first = earlier().first();
        Score past_last = first;
        for (Runs* runs = &earlier(); *runs && runs->first() <= past_last; runs = &earlier()) {
            past_last = std::max(past_last, runs->past_last());
            ++*runs;
        }
        visit(first, past_last);
    }
}

// Call `write(place, coefficients, limbs)` for each run, with its place in terms that cover it.
template <typename Write>
void write_into(Terms& terms, Runs runs, size_t width, Write write) {
    for (Runs host(terms, 0, width); runs; ++runs) {
        while (host.past_last() < runs.past_last()) ++host;
        const size_t start = host.coefficients() - terms.data();
        write(&terms[start + (runs.first() - host.first()) * width], runs.coefficients(),
              runs.limbs());
    }
}

inline void copy_limbs(uint64_t* copy, const uint64_t* original, size_t limbs) {
    std::copy_n(original, limbs, copy);
}

// Add the terms to the sum, with each of their scores raised by `shift`.
inline void add_shifted(Terms& sum, const Terms& terms, Score shift, size_t width) {
    if (sum.empty()) {
        sum = terms;
        for (size_t i = 0; i < sum.size(); i += Runs::HEADER + sum[i + 1] * width) sum[i] += shift;
        return;
    }
    const Runs present(sum, 0, width), added(terms, shift, width);
    if (!covers(present, added)) {
        size_t used = 0;
        for_each_joined_run(present, added, [&](Score first, Score past_last) {
            used += Runs::HEADER + (past_last - first) * width;
        });
        Terms joined(used);
        used = 0;
        for_each_joined_run(present, added, [&](Score first, Score past_last) {
            joined[used] = first;
            joined[used + 1] = past_last - first;
            used += Runs::HEADER + (past_last - first) * width;
        });
        write_into(joined, present, width, copy_limbs);
        sum = std::move(joined);
    }
    write_into(sum, added, width, add_limbs);
}

// Return the same polynomial with one more limb for each coefficient.
inline Terms widened(const Terms& terms, size_t width) {
    Terms wider;
    wider.reserve(terms.size() + terms.size() / width);
    for (Runs runs(terms, 0, width); runs; ++runs) {
        wider.insert(wider.end(), {runs.first(), runs.past_last() - runs.first()});
        for (size_t i = 0; i < runs.limbs(); i += width) {
            wider.insert(wider.end(), runs.coefficients() + i, runs.coefficients() + i + width);
            wider.push_back(0);
        }
    }
    return wider;
}

}  // namespace nnperm::tallies
