// A thread that helps one call.
#pragma once

#include <chrono>
#include <exception>
#include <future>
#include <thread>

namespace nnperm {

// A thread allocates its record of exceptions on first use, and aborts if it cannot. So that must
// not wait for the first std::bad_alloc.
inline void prepare_to_throw() {
    [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
}

class Helper {
public:
    template <class Work>
    explicit Helper(Work work) {
        std::packaged_task<void()> task([work] {
            prepare_to_throw();
            work();
        });
        outcome_ = task.get_future();
        thread_ = std::thread(std::move(task));
    }
    ~Helper() { thread_.join(); }

    bool ends_within(std::chrono::milliseconds time) const {
        return outcome_.wait_for(time) == std::future_status::ready;
    }
    void throw_if_failed() { outcome_.get(); }

private:
    std::future<void> outcome_;
    std::thread thread_;
};

}  // namespace nnperm
