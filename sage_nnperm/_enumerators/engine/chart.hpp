// What one thread of a sweep knows about the threats of one *level*: the states with so many fresh
// letters and open arcs. A level has few threats, so it numbers them anew and keeps tables of them.
#pragma once

#include <memory>

#include "ban_table.hpp"
#include "cuts.hpp"

namespace nnperm {

using Local = uint32_t;

// One value for each level.
template <class Value>
class ByLevel {
public:
    explicit ByLevel(int size) : width_(size + 1), values_(width_ * width_) {}

    int size() const { return width_ - 1; }
    Value& at(int fresh, int open) { return values_[fresh * width_ + open]; }

private:
    int width_;
    std::vector<Value> values_;
};

// The threats of a level, in the order of their local numbers. All threads share it.
struct Roster {
    std::mutex mutex;
    std::vector<Number> numbers;
};

// Some local numbers, all of which the tables cover.
struct Locals {
    static constexpr size_t MOST = 64;

    size_t size = 0;
    std::array<uint16_t, 8 * MOST> items;  // with room for what a move makes of them

    bool has_room_for_successors() const { return size + 8 <= items.size(); }
    void end_at(const uint16_t* end) { size = end - begin(); }
    const uint16_t* begin() const { return items.data(); }
    const uint16_t* end() const { return begin() + size; }
};

// What a move makes of a threat, or what two threats grow into.
struct alignas(16) Successors {
    // The low bits of the marks count the successors. Then comes a bit for each band that has one.
    enum Mark : uint16_t {
        NONE = 0,
        COUNT = 7,
        FIRST_BAND = 8,
        UNKNOWN = 1 << 13,
        DEAD = 1 << 14,
        UNCHARTED = 1 << 15
    };

    std::array<uint16_t, COUNT> locals;
    uint16_t marks = UNKNOWN;

    void add(Local local) {
        locals[marks++ & COUNT] = uint16_t(local);
        marks |= FIRST_BAND << local / Band::BITS;
    }

    // All 16 bytes are written, which is quicker than to write fewer.
    uint16_t* write(uint16_t* at) const {
        std::memcpy(at, this, sizeof *this);
        return at + (marks & COUNT);
    }
};

class Chart {
public:
    Chart(int fresh, int open, Roster& roster, const Catalogue& catalogue, Allowance& allowance)
        : fresh(fresh),
          open(open),
          bans(fresh, open),
          roster_(roster),
          catalogue_(catalogue),
          allowance_(allowance),
          moves_(fresh + open * open),
          loan_(sizeof(Chart) + moves_.size() * sizeof moves_[0], allowance) {}

    const int fresh, open;

    BanTable bans;
    // For each threat, those that are known to imply it.
    BitTable implied_by;
    // For each threat, the earlier ones that it has not been compared with, or with which it grows.
    BitTable unsettled;

    // The tables have rows for the first threats only, if there are many or the budget is tight.
    bool covers(Local local) {
        read_roster_to(local);
        return local < covered_;
    }

    Number number_of(Local local) {
        read_roster_to(local);
        return numbers_[local];
    }

    Local local_of(Number number) {
        if (!knows(number)) {
            std::lock_guard lock(roster_.mutex);
            catch_up();
            if (!knows(number)) roster_.numbers.push_back(number);
            catch_up();
        }
        return locals_[number] - 1;
    }

    bool may_have_cut(const Locals& threats) const {
        bool found = false;
        if (has_cuts_)
            for (const Local local : threats) found |= enforces_cut_[local];
        return found;
    }

    // The move opens a letter or drops slots.
    Successors* successors(Move move) {
        const int row = move.kind == Move::OPEN_LETTER ? 0 : fresh + (move.count - 1) * open;
        std::vector<Successors>& table = moves_[row + move.first];
        if (table.size() < covered_) lengthen(table);
        return table.data();
    }

private:
    void read_roster_to(Local local) {
        if (local < numbers_.size()) return;
        std::lock_guard lock(roster_.mutex);
        catch_up();
    }

    bool knows(Number number) const { return number < locals_.size() && locals_[number]; }

    __attribute__((noinline)) void lengthen(std::vector<Successors>& table) {
        loan_.raise((rows_ - table.size()) * sizeof(Successors), allowance_);
        table.resize(rows_);
    }

    __attribute__((noinline)) void catch_up() {
        while (numbers_.size() < roster_.numbers.size()) {
            const Number number = roster_.numbers[numbers_.size()];
            if (number >= locals_.size()) {
                const size_t size = number + number / 4 + 1;
                loan_.raise((size - locals_.size()) * sizeof(Local), allowance_);
                locals_.resize(size);
            }
            loan_.raise(2 * sizeof number, allowance_);  // here and in the roster
            numbers_.push_back(number);
            locals_[number] = numbers_.size();
            if (covered_ + 1 == numbers_.size() && (covered_ < rows_ || enlarge())) cover(number);
        }
    }

    // The tables leave nearly all of the budget to the states.
    bool enlarge() {
        const size_t rows = rows_ + std::clamp<size_t>(rows_, 16, Band::BITS / 2);
        const size_t old_bytes = bytes_for(rows_), bytes = bytes_for(rows);
        if (!BanTable::serves(fresh, open) || rows > BitTable::LARGEST ||
            bytes > allowance_.bytes_left() / 32)
            return false;
        loan_.raise(bytes - old_bytes, allowance_);
        bans.enlarge(rows);
        enforces_cut_.resize(rows);
        implied_by.enlarge(rows);
        unsettled.enlarge(rows);
        rows_ = rows;
        return true;
    }

    size_t bytes_for(size_t rows) const {
        return bans.bytes_for(rows) + 2 * BitTable::bytes_for(rows);
    }

    void cover(Number number) {
        const Local local = covered_++;
        const Card& card = catalogue_.cards()[number];
        bans.enter(local, card);
        has_cuts_ |= enforces_cut_[local] = cut_of(card.threat(), fresh).has_value();
        unsettled.fill_below_diagonal(local);
    }

    Roster& roster_;
    const Catalogue& catalogue_;
    Allowance& allowance_;
    std::vector<Number> numbers_;
    std::vector<Local> locals_;  // by number: one more than the local number, or 0
    std::vector<std::vector<Successors>> moves_;
    std::vector<uint8_t> enforces_cut_;
    bool has_cuts_ = false;
    size_t covered_ = 0, rows_ = 0;
    Loan loan_;
};

// The charts of one thread. Each lasts from the first state of its level until the level is done.
class Charts {
public:
    Charts(ByLevel<Roster>& rosters, const Catalogue& catalogue, Allowance& allowance)
        : charts_(rosters.size()),
          rosters_(rosters),
          catalogue_(catalogue),
          allowance_(allowance) {}

    Chart& at(int fresh, int open) {
        Chart* chart = charts_.at(fresh, open).get();
        return chart ? *chart : begin(fresh, open);
    }

    void discard(int fresh, int open) { charts_.at(fresh, open).reset(); }

private:
    __attribute__((noinline)) Chart& begin(int fresh, int open) {
        Roster& roster = rosters_.at(fresh, open);
        charts_.at(fresh, open) =
            std::make_unique<Chart>(fresh, open, roster, catalogue_, allowance_);
        return *charts_.at(fresh, open);
    }

    ByLevel<std::unique_ptr<Chart>> charts_;
    ByLevel<Roster>& rosters_;
    const Catalogue& catalogue_;
    Allowance& allowance_;
};

}  // namespace nnperm
