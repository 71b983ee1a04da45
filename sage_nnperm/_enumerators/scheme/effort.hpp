// Counts steps, and lets the caller look in now and then.
#pragma once

#include <cstdint>

namespace nnperm {

struct Abandoned {};

struct Effort {
    uint64_t steps = 0;
    uint64_t period = 1 << 14;
    bool (*should_stop)(void* context) = nullptr;
    void* context = nullptr;

    void step(uint64_t count = 1) {
        if ((steps += count) - last_look_ < period) return;
        last_look_ = steps;
        if (should_stop(context)) throw Abandoned{};
    }

private:
    uint64_t last_look_ = 0;
};

}  // namespace nnperm
