// One question from Python. There a state is a string that spells its threats out, so it stays
// valid when the memo is dropped. The empty string stands for no state. Counts are hexadecimal.
#pragma once

#include <chrono>

#include "sweep.hpp"

namespace nnperm {

// Threads that fill the memo for a state until this object is destroyed. If one fails, the calling
// thread meets the same failure, and reports it.
class Helpers {
public:
    Helpers(Workshop& workshop, size_t most_bytes, const State& state, int count) {
        try {
            for (int number = 1; number <= count; ++number)
                helpers_.emplace_back([this, &workshop, &state, most_bytes, number] {
                    workshop.hire(number, most_bytes, [this] { return bool(done_); })
                        ->completions(state);
                });
        } catch (const std::exception&) {
            // Fewer threads give the same answer.
        }
    }
    ~Helpers() { done_ = true; }

private:
    std::atomic<bool> done_{false};
    std::list<Helper> helpers_;
};

enum Question { START, STEP, COMPLETIONS, SWEEP };
enum Outcome { ANSWERED, STOPPED, OVER_BUDGET };
using Callback = bool (*)(void* context);  // returns true to stop

class Query {
public:
    Query(Workshop& workshop, size_t most_bytes, Callback callback, void* context)
        : workshop_(workshop),
          catalogue_(workshop.memo.catalogue),
          most_bytes_(most_bytes),
          callback_(callback),
          context_(context),
          worker_(workshop.hire(0, most_bytes, [this] { return should_stop(); })) {}

    std::string start(const std::vector<Pattern>& patterns, int size) {
        return begin(patterns, size) ? packed_if_viable(to_) : std::string();
    }

    // The number of states that it took, and then the counts for the sizes `first` to `last`.
    std::string sweep(const std::vector<Pattern>& patterns, int first, int last, int threads) {
        Sweep sweep(workshop_, *worker_, most_bytes_, last, threads);
        for (int size = first; size <= last; ++size)
            if (begin(patterns, size)) sweep.enter(to_);
        const Weights counts = sweep.run();
        std::string text = written(Natural(sweep.states()).bytes());
        for (int size = first; size <= last; ++size) text += written(counts[last - size]);
        return text;
    }

    // Try the moves from `move` to `last`, up or down, and leave `move` at the first that serves.
    std::string step(const std::string& state, int& move, int last) {
        unpack(state, from_);
        for (;; move += move < last ? 1 : -1) {
            std::string next;
            if (worker_->automaton.step(from_, move, to_)) next = packed_if_viable(to_);
            if (!next.empty() || move == last) return next;
        }
    }

    std::string completions(const std::string& state, int threads) {
        unpack(state, from_);
        helpers_wanted_ = threads - 1;
        return written(worker_->completions(from_));
    }

private:
    using Clock = std::chrono::steady_clock;

    bool begin(const std::vector<Pattern>& patterns, int size) {
        to_ = {size, 0, {}};
        for (const Pattern pattern : patterns) {
            if (number_of_letters(pattern) > size) continue;
            const Shape& shape = catalogue_.shapes.of(pattern, worker_->allowance);
            worker_->allowance.tick(shape.occurrences.size() * shape.length);
            if (shape.length == 0 || !worker_->automaton.add({&shape, {}}, to_)) return false;
        }
        return true;
    }

    std::string packed_if_viable(State& state) {
        if (!worker_->automaton.settle(state, false) || !worker_->has_completion(state)) return {};
        std::string packed;
        std::array<char, (1 + 4 * MAX_PATTERN_LENGTH) * LONGEST_VARINT> part;
        char* end = part.data();
        write_varint(end, state.fresh);
        write_varint(end, state.open);
        packed.append(part.data(), end);
        for (const Number number : state.threats) {
            const Threat threat = catalogue_.cards()[number].threat();
            write_varint(end = part.data(), threat.shape->pattern);
            for (int i = 0; i < threat.length(); ++i) {
                const auto [below, above, before, after] = threat.box[i];
                for (const uint16_t margin : {below, above, before, after})
                    write_varint(end, margin);
            }
            packed.append(part.data(), end);
        }
        return packed;
    }

    void unpack(const std::string& packed, State& state) {
        const char* at = packed.data();
        state.fresh = int(read_varint(at));
        state.open = int(read_varint(at));
        while (at < packed.data() + packed.size()) {
            Draft threat{&catalogue_.shapes.of(read_varint(at), worker_->allowance), {}};
            worker_->allowance.tick(threat.shape->occurrences.size());
            for (int i = 0; i < threat.length(); ++i) {
                Box& box = threat.box[i];
                for (uint16_t* margin : {&box.below, &box.above, &box.before, &box.after})
                    *margin = uint16_t(read_varint(at));
            }
            state.threats.push_back(catalogue_.number(threat, worker_->allowance));
        }
    }

    bool should_stop() {
        // Helpers are not called sooner, since most questions take less time than a thread's start.
        if (helpers_wanted_ > 0 && !helpers_)
            helpers_.emplace(workshop_, most_bytes_, from_, helpers_wanted_);
        if (Clock::now() - last_callback_ < std::chrono::milliseconds(50)) return false;
        last_callback_ = Clock::now();
        return callback_(context_);
    }

    Workshop& workshop_;
    Catalogue& catalogue_;
    const size_t most_bytes_;
    const Callback callback_;
    void* const context_;
    Clock::time_point last_callback_ = Clock::now();
    const Workshop::Hired worker_;
    State from_, to_;
    int helpers_wanted_ = 0;
    std::optional<Helpers> helpers_;
};

// `first` and `last` are moves for a step, and else sizes.
inline Outcome ask(Workshop& workshop, const std::vector<Pattern>& patterns, Question question,
                   const std::string& state, int& first, int last, int threads, size_t most_bytes,
                   Callback callback, void* context, std::string& answer) {
    prepare_to_throw();
    try {
        Query query(workshop, most_bytes, callback, context);
        answer = question == START   ? query.start(patterns, first)
                 : question == STEP  ? query.step(state, first, last)
                 : question == SWEEP ? query.sweep(patterns, first, last, threads)
                                     : query.completions(state, threads);
        return ANSWERED;
    } catch (const Stopped&) {
        return STOPPED;
    } catch (const OverBudget&) {
        return OVER_BUDGET;
    }
}

}  // namespace nnperm
