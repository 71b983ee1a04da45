// Arithmetic on arrays of residues modulo a prime below 2^31.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

// The loader picks the widest instructions that the processor has.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

// Shoup's multiplication has no division in the loop, which is therefore vectorized.
WIDEST_VECTORS static void add_multiple(uint32_t *__restrict target, const uint32_t *source,
                                        std::size_t length, uint32_t factor, uint32_t prime) {
    const uint32_t quotient = (uint64_t{factor} << 32) / prime;
    for (std::size_t k = 0; k < length; ++k) {
        const uint32_t multiple = uint64_t{source[k]} * quotient >> 32;
        const uint32_t product = source[k] * factor - multiple * prime;
        const uint32_t sum = target[k] + std::min(product, product - prime);
        target[k] = std::min(sum, sum - prime);
    }
}
