// What one call allows a thread: so much memory, and time until it says stop.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <utility>

namespace nnperm {

struct Stopped {};
struct OverBudget {};  // unlike std::bad_alloc, this says nothing about the machine

// The bytes in use belong to the memo, which calls share. The limit belongs to the call.
class Allowance {
public:
    explicit Allowance(std::atomic<size_t>& bytes_used) : bytes_used_(bytes_used) {}

    void renew(size_t most_bytes, std::function<bool()> should_stop) {
        most_bytes_ = most_bytes;
        should_stop_ = std::move(should_stop);
        ticks_ = 0;
    }

    size_t bytes_left() const {
        const size_t used = bytes_used_;
        return used < most_bytes_ ? most_bytes_ - used : 0;
    }
    void spend(size_t bytes) {
        if (bytes > bytes_left()) throw OverBudget{};
        bytes_used_ += bytes;
    }

    // A tick is some work that takes well under a microsecond.
    void tick(size_t ticks = 1) {
        if ((ticks_ += ticks) < TICKS_PER_CHECK) return;
        ticks_ = 0;
        check();
    }
    void check() {
        if (should_stop_()) throw Stopped{};
    }

private:
    friend class Loan;
    static constexpr size_t TICKS_PER_CHECK = 1 << 11;

    std::atomic<size_t>& bytes_used_;
    size_t most_bytes_ = 0, ticks_ = 0;
    std::function<bool()> should_stop_;
};

// Bytes of the budget, which go back to it when their holder is destroyed.
class Loan {
public:
    Loan() = default;
    Loan(size_t bytes, Allowance& allowance) { raise(bytes, allowance); }
    Loan(Loan&& other) noexcept
        : bytes_used_(other.bytes_used_), bytes_(std::exchange(other.bytes_, 0)) {}
    Loan& operator=(Loan other) noexcept {
        std::swap(bytes_used_, other.bytes_used_);
        std::swap(bytes_, other.bytes_);
        return *this;
    }
    ~Loan() {
        if (bytes_) *bytes_used_ -= bytes_;
    }

    void raise(size_t bytes, Allowance& allowance) {
        allowance.spend(bytes);
        bytes_used_ = &allowance.bytes_used_;
        bytes_ += bytes;
    }

private:
    std::atomic<size_t>* bytes_used_ = nullptr;
    size_t bytes_ = 0;
};

}  // namespace nnperm
