// Natural numbers of any size, with sums and products: linking GMP would need its headers at
// build time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace nnperm {

// Little-endian bytes with no leading zero, so zero is empty.
using Natural = std::string;

inline void add_to(Natural& sum, std::string_view term) {
    if (sum.size() < term.size()) sum.resize(term.size());
    unsigned carry = 0;
    for (size_t i = 0; i < term.size() || carry; ++i) {
        if (i == sum.size()) sum.push_back(0);
        carry += uint8_t(sum[i]) + (i < term.size() ? uint8_t(term[i]) : 0);
        sum[i] = char(carry);
        carry >>= 8;
    }
}

inline Natural product(std::string_view left, std::string_view right) {
    Natural result(left.size() + right.size(), 0);
    for (size_t i = 0; i < left.size(); ++i) {
        unsigned carry = 0;
        for (size_t j = 0; j < right.size(); ++j) {
            carry += uint8_t(result[i + j]) + uint8_t(left[i]) * uint8_t(right[j]);
            result[i + j] = char(carry);
            carry >>= 8;
        }
        result[i + right.size()] = char(carry);
    }
    while (!result.empty() && result.back() == 0) result.pop_back();
    return result;
}

}  // namespace nnperm
