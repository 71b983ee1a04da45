// The workers of one memo.
#pragma once

#include <memory>

#include "search.hpp"

namespace nnperm {

// A memo with its idle workers, whose caches serve the next question.
class Workshop {
public:
    Memo memo;
    std::atomic<size_t> swept{0};  // states that sweeps have met

    struct Dismiss {
        Workshop* workshop;
        void operator()(Worker* worker) const {
            std::lock_guard lock(workshop->mutex_);
            workshop->idle_.push_back(worker);
        }
    };
    using Hired = std::unique_ptr<Worker, Dismiss>;

    Hired hire(int number, size_t most_bytes, std::function<bool()> should_stop) {
        std::lock_guard lock(mutex_);
        if (idle_.empty()) {
            idle_.reserve(workers_.size() + 1);  // so that dismissing cannot fail
            idle_.push_back(workers_.emplace_back(std::make_unique<Worker>(memo)).get());
        }
        Worker* worker = idle_.back();
        idle_.pop_back();
        worker->number = number;
        worker->allowance.renew(most_bytes, std::move(should_stop));
        return Hired(worker, {this});
    }

    size_t states() const { return memo.completions.size(); }
    size_t swept_states() const { return swept; }
    size_t bytes() const { return memo.bytes; }

private:
    std::mutex mutex_;
    std::vector<std::unique_ptr<Worker>> workers_;
    std::vector<Worker*> idle_;
};

}  // namespace nnperm
