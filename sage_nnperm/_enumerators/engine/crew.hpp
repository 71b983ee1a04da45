// Sharing tasks among threads.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <vector>

#include "allowance.hpp"

namespace nnperm {

// A thread allocates its record of exceptions on first use, and aborts if it cannot. So that must
// not wait for the first std::bad_alloc.
inline void prepare_to_throw() {
    [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
}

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
            prepare_to_throw();
            try {
                for (size_t i; (i = next++) < tasks;) task(thread, i);
            } catch (...) {
                next = tasks;
                throw;
            }
        };
        std::vector<std::future<void>> helpers;  // their destructors wait for them
        helpers.reserve(threads);
        try {
            for (size_t thread = 1; thread < std::min(threads, tasks); ++thread)
                helpers.push_back(std::async(std::launch::async, work, thread));
        } catch (const std::exception&) {
            // Fewer threads give the same answer.
        }
        try {
            work(0);
            for (std::future<void>& helper : helpers) {
                while (helper.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready)
                    caller_.check();
                helper.get();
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
