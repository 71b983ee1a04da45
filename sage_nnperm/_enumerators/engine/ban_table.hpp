// For each threat of a level and each fresh letter, the slots that the one bans the other from.
#pragma once

#include "bit_table.hpp"
#include "catalogue.hpp"

namespace nnperm {

// The slots of a letter are the bits of half a word. A band has 8 letters in its low halves and the
// next 8 in its high halves. Letters past the greatest count as banned everywhere.
class BanTable {
public:
    static bool serves(int fresh, int open) { return fresh <= 32 && open < 32; }

    BanTable(int fresh, int open) : fresh_(fresh), open_(open) {}

    size_t bytes_for(size_t rows) const { return rows * bands() * sizeof(Band); }

    void enlarge(size_t rows) {
        for (int i = 0; i < bands(); ++i) bands_[i].resize(rows);
    }

    void enter(size_t row, const Card& card) {
        const Box box = card.first_box;
        const uint32_t slots = (2u << (open_ - box.after)) - (1u << box.before);
        for (int rank = 0; rank < 16 * bands(); ++rank) {
            const bool banned = card.is_ban() && box.below <= rank && rank < fresh_ - box.above;
            const uint64_t half = rank >= fresh_ ? UINT32_MAX : banned ? slots : 0;
            bands_[rank / 16][row].words[rank % 8] |= half << (rank % 16 / 8 * 32);
        }
    }

    // A bit for each letter that none of these threats bans from slot 0.
    template <class Rows>
    uint32_t openings(const Rows& rows) const {
        uint32_t ranks = 0;
        for (int i = 0; i < bands(); ++i) {
            const Band banned = unite(bands_[i], rows);
            uint64_t halves = 0;
            for (size_t j = 0; j < Band::WORDS; ++j)
                halves |= (~banned.words[j] & 0x100000001) << j;
            ranks |= uint32_t(halves | halves >> 24) << 16 * i;
        }
        return ranks;
    }

    // A bit for each slot from which these threats, at least one, ban every letter.
    template <class Rows>
    uint32_t unusable_slots(const Rows& rows) const {
        uint64_t halves = UINT64_MAX;
        for (int i = 0; i < bands(); ++i)
            for (const uint64_t slots : unite(bands_[i], rows).words) halves &= slots;
        return uint32_t(halves & halves >> 32);
    }

private:
    int bands() const { return (fresh_ + 15) / 16; }

    const int fresh_, open_;
    std::array<std::vector<Band>, 2> bands_;
};

}  // namespace nnperm
