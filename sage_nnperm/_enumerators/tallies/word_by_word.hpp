// Tallying the words one by one, which needs no more memory than the answer does.
#pragma once

#include <unordered_map>
#include <vector>

#include "graph.hpp"
#include "scorer.hpp"

namespace nnperm::tallies {

// The prefixes of length `split` are dealt out in turn, and this is the hand number `part`.
struct Share {
    int split;
    size_t part, parts;
};

using Counts = std::unordered_map<Score, uint64_t>;

inline Counts walk(const Graph& graph, const Weights& weights, Share share, size_t most_terms,
                   Watch watch) {
    struct Frame {
        const Move *move, *end;
        int height;
        Score score;
    };
    const Scorer scorer(weights);
    const int length = 2 * graph.size;
    const size_t stride = Scorer::HEADER + graph.size;
    std::vector<Cell> memories((length + 1) * stride);
    std::vector<Frame> path(length);
    Counts counts;
    size_t dealt = 0;

    scorer.start(memories.data());
    path[0] = {graph.begin(0), graph.end(0), 0, 0};
    for (int position = 0; position >= 0;) {
        Frame& frame = path[position];
        if (frame.move == frame.end) {
            --position;
            continue;
        }
        const Move move = *frame.move++;
        watch.work(2 + frame.height, position);
        if (position + 1 == share.split && dealt++ % share.parts != share.part) continue;
        Score score = frame.score;
        Cell* memory = &memories[position * stride];
        scorer.step(memory, position, frame.height, move.rank, memory + stride, score);
        if (position + 1 < length) {
            const int height = frame.height + (move.rank == CLOSE ? -1 : 1);
            path[++position] = {graph.begin(move.target), graph.end(move.target), height, score};
        } else if (++counts[score] == 1 && counts.size() > most_terms) {
            throw OverBudget{};
        }
    }
    return counts;
}

}  // namespace nnperm::tallies
