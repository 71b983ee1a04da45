// The records that wait in a sweep. They are written one after another, and merged when read.
#pragma once

#include <mutex>

#include "arena.hpp"
#include "record.hpp"
#include "varint.hpp"

namespace nnperm {

// The memory of all sheets. It is used again and again, and given back in a few large pieces.
class Ream {
public:
    static constexpr size_t SHEET_BYTES = Chunk::PAGE;

    char* take(Allowance& allowance) {
        std::lock_guard lock(mutex_);
        if (char* sheet = spare_) {
            std::memcpy(&spare_, sheet, sizeof spare_);
            return sheet;
        }
        if (unused_ == 0) {
            unused_ = chunks_.emplace_back(0, total_, allowance).size();
            total_ += unused_;
        }
        unused_ -= SHEET_BYTES;
        return chunks_.back().data() + unused_;
    }

    void give_back(char* sheet) {
        std::lock_guard lock(mutex_);
        std::memcpy(sheet, &spare_, sizeof spare_);
        spare_ = sheet;
    }

private:
    std::mutex mutex_;
    std::vector<Chunk> chunks_;
    size_t total_ = 0, unused_ = 0;  // bytes in all chunks; at the start of the last one
    char* spare_ = nullptr;          // each sheet that is given back points to the one before
};

// Some records, one after another.
class Sheet {
public:
    Sheet(Record first, Ream& ream, Allowance& allowance)
        : size_(std::max(room_for(first), Ream::SHEET_BYTES)) {
        if (size_ == Ream::SHEET_BYTES) {
            text_ = {ream.take(allowance), {&ream}};
        } else {
            loan_.raise(size_, allowance);
            text_ = {new char[size_], {nullptr}};
        }
    }

    bool has_room_for(Record record) const { return used_ + room_for(record) <= size_; }
    size_t records() const { return records_; }

    void write(Record record) {
        char* at = text_.get() + used_;
        write_varint(at, record.key.size());
        write_varint(at, record.weights.size());
        used_ = copy_blocks(record.weights, copy_blocks(record.key, at)) - text_.get();
        ++records_;
    }

    template <class Visit>
    void read(Visit visit) const {
        for (const char *at = text_.get(), *end = at + used_; at < end;) {
            const size_t key = read_varint(at), weights = read_varint(at);
            visit(Record{{at, key}, {at + key, weights}});
            at += key + weights;
        }
    }

private:
    struct Release {
        Ream* ream;  // or none, if one record was too long for the ream's sheets
        void operator()(char* text) const { ream ? ream->give_back(text) : delete[] text; }
    };

    static size_t room_for(Record record) {
        return 2 * LONGEST_VARINT + record.key.size() + record.weights.size() + BLOCK;
    }

    static char* copy_blocks(std::string_view from, char* to) {
        size_t i = 0;
        do std::memcpy(to + i, from.data() + i, BLOCK);
        while ((i += BLOCK) < from.size());
        return to + from.size();
    }

    size_t size_, used_ = 0, records_ = 0;
    std::unique_ptr<char[], Release> text_{nullptr, {nullptr}};
    Loan loan_;
};

class Pile {
public:
    std::vector<Sheet> sheets;

    void write(Record record, Ream& ream, Allowance& allowance) {
        if (sheets.empty() || !sheets.back().has_room_for(record))
            add_sheet(record, ream, allowance);
        sheets.back().write(record);
    }

    void take(Pile& other) {
        for (Sheet& sheet : std::exchange(other.sheets, {})) sheets.push_back(std::move(sheet));
    }

    size_t records() const {
        size_t records = 0;
        for (const Sheet& sheet : sheets) records += sheet.records();
        return records;
    }

private:
    __attribute__((noinline)) void add_sheet(Record first, Ream& ream, Allowance& allowance) {
        sheets.emplace_back(first, ream, allowance);
    }
};

}  // namespace nnperm
