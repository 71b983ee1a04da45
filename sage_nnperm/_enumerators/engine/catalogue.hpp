// Each threat is stored and numbered once, so that a state is a short list of small integers.
#pragma once

#include <atomic>
#include <new>

#include "hash.hpp"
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

inline Outline<uint32_t> outline_of(const Threat& threat) {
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

// What the inner loops need to know about a threat.
struct alignas(32) Card {
    static constexpr int NUMBER_BITS = 26;

    int32_t order;  // the length, then the number
    int32_t shape_id;
    Outline<uint32_t> outline;
    Box first_box;
    const Threat* threat;

    static Card of(const Threat& threat, Number number) {
        const int32_t order = threat.length() << NUMBER_BITS | number;
        return {order, threat.shape->id, outline_of(threat), threat.box[0], &threat};
    }

    bool is_for(const Threat& other) const {
        return shape_id == other.shape->id && first_box.bits() == other.box[0].bits() &&
               (is_ban() || *threat == other);
    }

    bool implies(const Card& other) const {
        return outline.may_imply(other.outline) && threat->implies(*other.threat);
    }

    Number number() const { return order % (1u << NUMBER_BITS); }
    int length() const { return order >> NUMBER_BITS; }
    // A *ban* is a threat of one position.
    bool is_ban() const { return length() == 1; }
};

// Threads read it without a lock. So an edition that is outgrown is copied, and stays.
class Catalogue {
public:
    Shapes shapes;

    Catalogue() : latest_(&editions_.emplace_back(1)) {}

    // The cards of all threats that are numbered so far.
    const Card* cards() const { return latest_.load()->cards.data(); }

    Number number(const Threat& threat, Allowance& allowance) {
        if (const Number held = latest_.load()->search(threat).second) return held - 1;
        std::lock_guard lock(mutex_);
        if (threats_.size() == editions_.back().cards.size()) enlarge(allowance);
        if (const Number held = editions_.back().search(threat).second) return held - 1;
        allowance.spend(sizeof threat);
        const Number number = Number(threats_.size());
        editions_.back().enter(Card::of(threats_.emplace_back(threat), number));
        return number;
    }

private:
    using Slot = std::atomic<Number>;  // one more than a number, or 0 if empty

    struct Edition {
        std::vector<Card> cards;
        std::vector<Slot> slots;

        explicit Edition(size_t size) : cards(size), slots(2 * size) {}

        // The slot where the threat belongs, and what it held.
        std::pair<Slot*, Number> search(const Threat& threat) {
            uint64_t hash = threat.shape->id;
            for (int i = 0; i < threat.length(); ++i) hash = mixed(hash ^ threat.box[i].bits());
            for (;; ++hash) {
                Slot& slot = slots[hash & (slots.size() - 1)];
                const Number held = slot;
                if (!held || cards[held - 1].is_for(threat)) return {&slot, held};
            }
        }

        void enter(const Card& card) {
            cards[card.number()] = card;
            *search(*card.threat).first = card.number() + 1;
        }
    };

    void enlarge(Allowance& allowance) {
        const std::vector<Card>& cards = editions_.back().cards;
        if (cards.size() >> Card::NUMBER_BITS) throw std::bad_alloc();
        allowance.spend(2 * cards.size() * (sizeof(Card) + 2 * sizeof(Slot)));
        Edition& larger = editions_.emplace_back(2 * cards.size());
        for (const Card& card : cards) larger.enter(card);
        latest_ = &larger;
    }

    std::mutex mutex_;
    std::deque<Threat> threats_;
    std::deque<Edition> editions_;
    std::atomic<Edition*> latest_;
};

}  // namespace nnperm
