// What the inner loops need to know about a numbered threat.
#pragma once

#include <memory>
#include <new>

#include "threat.hpp"

namespace nnperm {

// Eight quantities that are at least as large for a threat as for any that it implies, a byte
// each. Two subtractions compare them all, which spares most pairs of threats the full comparison.
template <class Word>
struct Outline {
    Word margins, letters;

    // The words may be vectors, and then each lane has its own answer.
    auto may_imply(Outline<uint32_t> other) const {
        constexpr uint32_t TOP_BITS = 0x80808080;
        return (((margins | TOP_BITS) - other.margins) & ((letters | TOP_BITS) - other.letters) &
                TOP_BITS) == TOP_BITS;
    }
};

inline Outline<uint32_t> outline_of(Threat threat) {
    int below = 0, above = 0, before = 0, after = 0;
    int narrowness = 0, ascents = 0, descents = 0, repeats = 0;
    for (int i = 0; i < threat.length(); ++i) {
        const Box box = threat.box[i];
        below = std::max<int>(below, box.below);
        above = std::max<int>(above, box.above);
        after = std::max<int>(after, box.after);
        // A box that reaches the last slot may be filled by a second copy instead.
        if (!box.reaches_last_slot()) before = std::max<int>(before, box.before);
        narrowness = std::max(narrowness, box.below + box.above);
        for (int j = 0; j < i; ++j) {
            const int rise = threat.shape->letter[i] - threat.shape->letter[j];
            ++(rise > 0 ? ascents : rise < 0 ? descents : repeats);
        }
    }
    const auto packed = [](std::array<int, 4> quantities) {
        uint32_t word = 0;
        for (const int x : quantities) word = word << 8 | std::min(x, 127);
        return word;
    };
    return {packed({below, above, before, after}),
            packed({narrowness, ascents, descents, repeats})};
}

using Number = uint32_t;
using Threats = std::vector<Number>;

struct alignas(32) Card {
    static constexpr int NUMBER_BITS = 26;

    int32_t order;  // the length, then the number
    int32_t shape_id;
    Outline<uint32_t> outline;
    Box first_box;
    const Shape* const* stored;  // the shape, and behind it the boxes

    static size_t bytes_to_store(Threat threat) {
        return sizeof threat.shape + threat.length() * sizeof(Box);
    }

    // The threat is copied to `room`.
    static Card of(Threat threat, Number number, void* room) {
        const auto stored = new (room) const Shape*(threat.shape);
        std::uninitialized_copy_n(threat.box, threat.length(), reinterpret_cast<Box*>(stored + 1));
        const int32_t order = threat.length() << NUMBER_BITS | number;
        return {order, threat.shape->id, outline_of(threat), threat.box[0], stored};
    }

    Threat threat() const { return {*stored, reinterpret_cast<const Box*>(stored + 1)}; }

    bool is_for(Threat other) const {
        return shape_id == other.shape->id && first_box.bits() == other.box[0].bits() &&
               (is_ban() || threat() == other);
    }

    bool implies(const Card& other) const {
        return outline.may_imply(other.outline) && threat().implies(other.threat());
    }

    Number number() const { return order % (1u << NUMBER_BITS); }
    int length() const { return order >> NUMBER_BITS; }
    // A *ban* is a threat of one position.
    bool is_ban() const { return length() == 1; }
};

}  // namespace nnperm
