// A thread that helps one call.
#pragma once

#include <chrono>
#include <exception>
#include <future>
#include <thread>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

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
        move_to_another_core();
    }
    ~Helper() { thread_.join(); }

    bool ends_within(std::chrono::milliseconds time) const {
        return outcome_.wait_for(time) == std::future_status::ready;
    }
    void throw_if_failed() { outcome_.get(); }

private:
    // Linux tends to start a thread on its parent's core, and to leave it there for longer than
    // most sizes and levels take.
    void move_to_another_core() {
#ifdef __linux__
        cpu_set_t allowed;
        const int own = sched_getcpu();
        if (own < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
        cpu_set_t others = allowed;
        CPU_CLR(own, &others);
        pthread_setaffinity_np(thread_.native_handle(), sizeof others, &others);
        pthread_setaffinity_np(thread_.native_handle(), sizeof allowed, &allowed);
#endif
    }

    std::future<void> outcome_;
    std::thread thread_;
};

}  // namespace nnperm
