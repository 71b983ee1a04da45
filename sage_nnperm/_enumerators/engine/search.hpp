// Counts the completions of a state depth first, remembering every state that it finishes.
#pragma once

#include "cuts.hpp"
#include "natural.hpp"
#include "table.hpp"

namespace nnperm {

// What is known about one set of patterns. It serves every size, and is true at every moment.
struct Memo {
    std::atomic<size_t> bytes{0};
    Catalogue catalogue;
    Table completions;
    Table viable;  // states with a completion, not yet counted
};

// The search keeps its own stack: a word may have 2,000 letters, and a thread a small stack.
class Worker {
public:
    explicit Worker(Memo& memo)
        : allowance(memo.bytes), automaton(memo.catalogue, allowance), memo_(memo) {}

    Allowance allowance;
    Automaton automaton;
    // Workers with different numbers try the moves in different orders, and so share the work.
    int number = 0;

    bool has_completion(const State& state) { return !search(state, false).empty(); }
    // The number is valid until the next search.
    std::string_view completions(const State& state) { return search(state, true); }

private:
    // Children are made a few at a time, so that their waits for memory overlap.
    static constexpr size_t BATCH = 8;

    struct Node {
        State state;
        std::vector<char> key_buffer;
        Key key;
    };

    // How the answer for a state follows from those for its children.
    enum Plan { SUM_OVER_MOVES, PRODUCT_OVER_CUT, LOOK_FOR_DEAD_SUBSTATE, FINISHED };

    struct Frame {
        const Node* node;
        bool counting;  // if not, any total but zero will do
        Plan plan;
        Natural total;

        std::vector<int> moves;  // still to be made, from the back
        std::array<Node, BATCH> batch;
        size_t made, taken;  // of the batch

        Node smaller;  // a part of the cut, or a substate
        Cut cut;
        int parts_begun;
        bool suspected;
        std::vector<int> letters;  // still to be struck out, from the back

        bool has_moves() const { return taken < made || !moves.empty(); }
    };

    std::string_view search(const State& state, bool counting) {
        root_.state = state;
        if (!simplify(root_)) return ZERO;
        if (const auto known = look_up(root_, counting)) return *known;
        begin(0, root_, counting);
        for (size_t depth = 0;;) {
            Frame& here = *frames_[depth];
            if (here.plan == FINISHED) {
                Table& table =
                    here.counting || here.total.is_zero() ? memo_.completions : memo_.viable;
                table[here.node->key].insert(here.node->key, here.total.bytes(), allowance);
                if (depth == 0) return here.total.bytes();
                absorb(*frames_[--depth], here.total.bytes());
            } else if (Node* child = next_child(here)) {
                counting = here.counting && here.plan != LOOK_FOR_DEAD_SUBSTATE;
                if (const auto known = look_up(*child, counting)) absorb(here, *known);
                else begin(++depth, *child, counting);
            }
        }
    }

    // Pass to a smaller state with as many completions, and give it its key.
    bool simplify(Node& node) {
        if (!automaton.drop_unusable_slots(node.state)) return false;
        reduce(node);
        return true;
    }

    void reduce(Node& node) {
        automaton.reduce(node.state);
        const auto& [fresh, open, threats] = node.state;
        const size_t longest = (threats.size() + 2) * LONGEST_VARINT;
        if (node.key_buffer.size() < longest) node.key_buffer.resize(longest);
        char* end = node.key_buffer.data();
        write_varint(end, fresh);
        write_varint(end, open);
        uint64_t hash = mixed(uint64_t(fresh) << 16 | open);
        for (const Number number : threats) {
            *end++ = char(number);
            *end++ = char(number >> 8 | (number >> 15 ? 128 : 0));
            if (number >> 15) write_varint(end, number >> 15);
            hash = (hash ^ number) * GOLDEN_RATIO;
        }
        node.key = {{node.key_buffer.data(), size_t(end - node.key_buffer.data())}, mixed(hash)};
    }

    // Most states are known as they come, so only the others pay for growing their threats.
    std::optional<std::string_view> look_up(Node& node, bool counting) {
        if (node.state.fresh == 0) return ONE;
        for (int round = 0;; ++round) {
            if (const auto known = memo_.completions[node.key].find(node.key)) return known;
            if (!counting && memo_.viable[node.key].find(node.key)) return ONE;
            const auto growth = automaton.grow(node.state, round);
            if (growth == Automaton::SAME) return std::nullopt;
            if (growth == Automaton::DEAD || !simplify(node)) return ZERO;
        }
    }

    void begin(size_t depth, const Node& node, bool counting) {
        if (depth == frames_.size()) frames_.push_back(std::make_unique<Frame>());
        Frame& here = *frames_[depth];
        here.node = &node;
        here.counting = counting;
        here.total.clear();
        if (const auto cut = find_cut(node.state, memo_.catalogue.cards())) {
            here.plan = PRODUCT_OVER_CUT;
            here.total.add(ONE);
            here.cut = *cut;
            here.parts_begun = 0;
            return;
        }
        here.plan = SUM_OVER_MOVES;
        here.made = here.taken = 0;
        here.suspected = false;
        list_moves(node.state, depth, here.moves);
    }

    void list_moves(const State& state, size_t depth, std::vector<int>& moves) {
        automaton.list_moves(state, moves);
        if (number % 2 == 0) std::reverse(moves.begin(), moves.end());
        if (number > 1 && !moves.empty())
            std::rotate(moves.begin(), moves.begin() + number / 2 * (depth + 1) % moves.size(),
                        moves.end());
    }

    // The next state whose answer is needed. If there is none, the frame is finished.
    Node* next_child(Frame& here) {
        if (here.plan == SUM_OVER_MOVES) {
            if (here.taken == here.made) make_batch(here);
            if (here.taken < here.made) return &here.batch[here.taken++];
        } else {
            const State& state = here.node->state;
            State& smaller = here.smaller.state;
            const bool built =
                here.plan == PRODUCT_OVER_CUT
                    ? make_part(automaton, state, here.cut, here.parts_begun++ == 0, smaller)
                    : automaton.drop_letters(state, pop(here.letters), 1, smaller);
            if (built && simplify(here.smaller)) return &here.smaller;
            here.total.clear();
        }
        here.plan = FINISHED;
        return nullptr;
    }

    void make_batch(Frame& here) {
        here.made = here.taken = 0;
        while (!here.moves.empty() && here.made < (here.counting ? BATCH : 1)) {
            Node& child = here.batch[here.made];
            const int move = pop(here.moves);
            if (!automaton.step(here.node->state, move, child.state)) continue;
            if (move == CLOSE) reduce(child);  // closing makes no slot unusable
            else if (!simplify(child)) continue;
            memo_.completions[child.key].prefetch_slot(child.key);
            ++here.made;
        }
        for (size_t i = 1; i < here.made; ++i) {
            const Key key = here.batch[i].key;
            memo_.completions[key].prefetch_entry(key);
        }
    }

    void absorb(Frame& here, std::string_view answer) {
        if (here.plan == PRODUCT_OVER_CUT) {
            here.total.multiply(answer);
            if (here.parts_begun == 2 || answer.empty()) here.plan = FINISHED;
        } else if (here.plan == LOOK_FOR_DEAD_SUBSTATE) {
            if (answer.empty()) here.plan = FINISHED;
            else if (here.letters.empty()) here.plan = SUM_OVER_MOVES;
        } else if (!answer.empty()) {
            here.total.add(answer);
            if (!here.counting) here.plan = FINISHED;
        } else if (here.total.is_zero() && here.has_moves() &&
                   !std::exchange(here.suspected, true)) {
            // Deleting a letter from a completion leaves a completion. So a state is dead as soon
            // as it is dead without one of its letters, which keeps thin classes cheap.
            here.plan = LOOK_FOR_DEAD_SUBSTATE;
            here.letters = unlike_letters(here.node->state);
        }
    }

    // One letter from each run of fresh letters that no threat tells apart, longest run last.
    std::vector<int> unlike_letters(const State& state) const {
        const Cards cards = memo_.catalogue.cards();
        std::vector<int> starts, run_length(state.fresh + 1);
        run_length[0] = 1;  // at first, only a mark where a run starts
        for (const Number number : state.threats)
            for (int i = 0; i < cards[number].length(); ++i) {
                const Box box = cards[number].threat().box[i];
                run_length[box.below] = run_length[state.fresh - box.above] = 1;
            }
        for (int rank = 0; rank < state.fresh; ++rank)
            if (run_length[rank]) starts.push_back(rank);
            else ++run_length[starts.back()];
        std::sort(starts.begin(), starts.end(), [&](int a, int b) {
            return std::pair(run_length[a], b) < std::pair(run_length[b], a);
        });
        return starts;
    }

    static int pop(std::vector<int>& list) {
        const int last = list.back();
        list.pop_back();
        return last;
    }

    Memo& memo_;
    Node root_;
    std::vector<std::unique_ptr<Frame>> frames_;
};

}  // namespace nnperm
