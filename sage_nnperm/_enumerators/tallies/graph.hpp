// The states of an automaton for one size, in layers by the number of letters written.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace nnperm::tallies {

constexpr int CLOSE = -1;

struct Move {
    int rank;  // of the fresh letter that opens, or CLOSE
    uint32_t target;
};

// Node 0 is the empty prefix, and each path of 2 * size moves from it is a word.
struct Graph {
    int size = 0;
    std::vector<Move> moves;
    std::vector<size_t> offsets{0};  // node i has the moves from offsets[i] to offsets[i + 1]

    const Move* begin(uint32_t node) const { return moves.data() + offsets[node]; }
    const Move* end(uint32_t node) const { return moves.data() + offsets[node + 1]; }
    size_t bytes() const {
        return moves.capacity() * sizeof(Move) + offsets.capacity() * sizeof(size_t);
    }
};

struct Stopped {};
struct OverBudget {};

// Lets the caller look in on a long computation, and stop it.
class Watch {
public:
    using Poll = bool (*)(void* context, int position);

    Watch(Poll should_stop, void* context) : should_stop_(should_stop), context_(context) {}

    void work(size_t steps, int position) {
        if ((steps_ += steps) < STEPS_BETWEEN_POLLS) return;
        steps_ = 0;
        if (should_stop_(context_, position)) throw Stopped{};
    }

private:
    static constexpr size_t STEPS_BETWEEN_POLLS = 1 << 22;

    Poll should_stop_;
    void* context_;
    size_t steps_ = 0;
};

}  // namespace nnperm::tallies
