// Sharing tasks among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <list>

#include "allowance.hpp"
#include "helper.hpp"

namespace nnperm {

class Crew {
public:
    explicit Crew(Allowance& caller) : caller_(caller) {}

    // The other threads must look at this, and stop when it holds.
    bool has_failed() const { return failed_; }

    // Call `task(thread, i)` once for each i below `tasks`. The caller is thread 0.
    template <class Task>
    void share(size_t tasks, size_t threads, Task task) {
        std::atomic<size_t> next{0};
        const auto work = [&](size_t thread) {
            try {
                for (size_t i; (i = next++) < tasks;) task(thread, i);
            } catch (...) {
                next = tasks;
                throw;
            }
        };
        std::list<Helper> helpers;
        try {
            for (size_t thread = 1; thread < std::min(threads, tasks); ++thread)
                helpers.emplace_back([&work, thread] { work(thread); });
        } catch (const std::exception&) {
            // Fewer threads give the same answer.
        }
        try {
            work(0);
            for (Helper& helper : helpers) {
                while (!helper.ends_within(std::chrono::milliseconds(10))) caller_.check();
                helper.throw_if_failed();
            }
        } catch (...) {
            failed_ = true;
            throw;
        }
    }

private:
    Allowance& caller_;
    std::atomic<bool> failed_{false};
};

}  // namespace nnperm
