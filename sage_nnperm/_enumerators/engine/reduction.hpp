// Putting a list of threats in order, and dropping each that implies another.
#pragma once

#include "catalogue.hpp"

namespace nnperm {

class Reduction {
public:
    Reduction(const Catalogue& catalogue, Allowance& allowance)
        : catalogue_(catalogue), allowance_(allowance) {}

    void reduce(Threats& threats) {
        if (threats.size() < 2) return;
        cards_ = catalogue_.cards();
        if (threats.size() <= TINY) reduce_tiny(threats);
        else if (threats.size() <= FEW) reduce_few(threats);
        else reduce_many(threats);
    }

private:
    static constexpr size_t TINY = 4, FEW = 32, LANES = 4;
    using Bits = uint32_t __attribute__((vector_size(4 * LANES)));
    using Integers = int32_t __attribute__((vector_size(4 * LANES)));

    template <class Vector, class Element>
    static Vector load(const Element* first) {
        Vector vector;
        std::memcpy(&vector, first, sizeof vector);
        return vector;
    }

    void reduce_tiny(Threats& threats) {
        for (size_t i = threats.size(); i-- > 0;)
            for (size_t j = 0; j < threats.size(); ++j)
                if (j != i &&
                    (threats[i] == threats[j] || cards_[threats[i]].implies(cards_[threats[j]]))) {
                    threats[i] = threats.back();
                    threats.pop_back();
                    break;
                }
        for (size_t i = 1; i < threats.size(); ++i)
            for (size_t j = i; j > 0 && cards_[threats[j]].order < cards_[threats[j - 1]].order;
                 --j)
                std::swap(threats[j], threats[j - 1]);
    }

    // Every pair is compared, in vectors, since that is quicker than branches that cannot be
    // predicted. A set of threats is a word with a bit for each.
    void reduce_few(Threats& threats) {
        const size_t size = threats.size();
        for (size_t i = 0; i < size; ++i) {
            const Card& card = cards_[numbers_[i] = threats[i]];
            orders_[i] = card.order;
            margins_[i] = card.outline.margins;
            letters_[i] = card.outline.letters;
        }
        std::array<uint32_t, FEW> suspects;
        std::array<int32_t, FEW> places;
        for (size_t i = 0; i < size; i += LANES) {
            const Integers order = load<Integers>(&orders_[i]);
            const Outline<Bits> outline{load<Bits>(&margins_[i]), load<Bits>(&letters_[i])};
            Bits suspect{};
            Integers place{};
            for (size_t j = size; j-- > 0;) {  // in a vector, true is -1
                place -= order > orders_[j];
                suspect += suspect - Bits(outline.may_imply({margins_[j], letters_[j]}) &
                                          (order != orders_[j]));
            }
            std::memcpy(&suspects[i], &suspect, sizeof suspect);
            std::memcpy(&places[i], &place, sizeof place);
        }
        std::array<Number, FEW> sorted;
        uint32_t kept = 0, taken_places = 0, doubted = 0;
        for (size_t i = 0; i < size; ++i) {
            const uint32_t is_new = ~taken_places >> places[i] & 1;  // equal threats share a place
            kept |= is_new << i;
            doubted |= uint32_t(suspects[i] != 0) << i;
            taken_places |= 1u << places[i];
            sorted[places[i]] = numbers_[i];
        }
        for (doubted &= kept; doubted; doubted &= doubted - 1) {
            const int i = __builtin_ctz(doubted);
            uint32_t is_redundant = 0;
            for (uint32_t rest = suspects[i] & kept; rest; rest &= rest - 1)
                is_redundant |= implies(numbers_[i], numbers_[__builtin_ctz(rest)]);
            kept ^= is_redundant << i;
            taken_places ^= is_redundant << places[i];
        }
        size_t count = 0;
        for (; taken_places; taken_places &= taken_places - 1)
            threats[count++] = sorted[__builtin_ctz(taken_places)];
        threats.resize(count);
    }

    // A threat is compared only with those whose shape lies within its own.
    void reduce_many(Threats& threats) {
        by_shape_.clear();
        for (const Number number : threats)
            by_shape_.push_back(uint64_t(cards_[number].shape_id) << 32 | number);
        std::sort(by_shape_.begin(), by_shape_.end());
        by_shape_.erase(std::unique(by_shape_.begin(), by_shape_.end()), by_shape_.end());
        of_shape_.assign((by_shape_.back() >> 32) + 1, {0, 0});
        threats.clear();
        for (size_t next = 0; next < by_shape_.size();) {
            const uint64_t shape_id = by_shape_[next] >> 32;
            auto& [first, end] = of_shape_[shape_id];
            first = threats.size();
            for (; next < by_shape_.size() && by_shape_[next] >> 32 == shape_id; ++next)
                threats.push_back(Number(by_shape_[next]));
            end = threats.size();
            for (size_t i = end; i-- > first;)
                if (implies_another(threats[i], threats)) threats[i] = threats[--end];
            threats.resize(end);
        }
        for (Number& number : threats) number = cards_[number].order;
        std::sort(threats.begin(), threats.end());
        for (Number& order : threats) order %= 1u << Card::NUMBER_BITS;
    }

    bool implies_another(Number number, const Threats& threats) {
        const Card& card = cards_[number];
        const Shape& shape = *card.threat().shape;
        allowance_.tick(1 + (shape.subshapes.size() + threats.size()) / 64);
        for (const Shape::Subshape& subshape : shape.subshapes) {
            const auto [first, end] = of_shape_[subshape.id];
            for (size_t i = first; i < end; ++i) {
                const Card& other = cards_[threats[i]];
                if (!card.outline.may_imply(other.outline) || threats[i] == number) continue;
                for (size_t j = subshape.first; j < subshape.end; ++j)
                    if (card.threat().implies(other.threat(), shape.occurrences[j])) return true;
            }
        }
        return false;
    }

    bool implies(Number threat, Number other) {
        const uint64_t pair = uint64_t(threat) << 32 | other << 1;  // never 0: the two differ
        const uint64_t hash = pair * GOLDEN_RATIO >> 40;
        if (const uint64_t line = verdicts_[hash]; (line ^ pair) < 2) return line & 1;
        return judge(threat, other, pair, hash);
    }

    __attribute__((noinline)) bool judge(Number threat, Number other, uint64_t pair,
                                         uint64_t hash) {
        const bool verdict = cards_[threat].threat().implies(cards_[other].threat());
        verdicts_.note_miss(allowance_);
        verdicts_[hash] = pair | verdict;
        return verdict;
    }

    const Catalogue& catalogue_;
    Allowance& allowance_;
    Cards cards_;
    Cache<uint64_t> verdicts_{1 << 14};
    std::array<int32_t, FEW> orders_{};
    std::array<uint32_t, FEW> numbers_{}, margins_{}, letters_{};
    std::vector<uint64_t> by_shape_;
    std::vector<std::pair<size_t, size_t>> of_shape_;  // ranges among the threats that are kept
};

}  // namespace nnperm
