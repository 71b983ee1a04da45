# cython: language_level=3
# distutils: language = c++
"""An automaton copied into arrays, and the door to the C++ that tallies its words."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t, uint64_t
from libcpp cimport bool
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector


class OverBudget(MemoryError):
    """A job needs more bytes than it was given."""


cdef extern from "graph.hpp" namespace "nnperm::tallies" nogil:
    const int CLOSE

    cdef struct Move:
        int rank
        uint32_t target

    cdef cppclass Graph:
        int size
        vector[Move] moves
        vector[size_t] offsets
        size_t bytes()

    cdef cppclass Watch:
        Watch(bool (*)(void*, int) noexcept nogil, void*)


cdef extern from "scorer.hpp" namespace "nnperm::tallies" nogil:
    cdef struct Weights:
        uint64_t descents, ascents, plateaus, weak_descents, peaks, major_index, inversions
        uint64_t crossings, prime_factors, first_letter, weakly_decreasing_prefix_length


cdef extern from "transfer.hpp" namespace "nnperm::tallies" nogil:
    vector[uint64_t] transfer(Graph&, Weights&, vector[size_t]&, size_t, Watch) except +


cdef extern from "word_by_word.hpp" namespace "nnperm::tallies" nogil:
    cdef struct Share:
        int split
        size_t part, parts

    unordered_map[uint64_t, uint64_t] walk(Graph&, Weights&, Share, size_t, Watch) except +


# What Python takes for a state while its layer is explored, and for a term of the answer.
cdef size_t BYTES_PER_STATE = 400
cdef size_t BYTES_PER_TERM = 400
# Subtrees differ in size, so each part of a walk takes many.
cdef size_t PREFIXES_PER_PART = 64


def check_room(size_t terms, size_t budget):
    """Refuse an answer that would not fit in the budget."""
    if terms > budget // BYTES_PER_TERM:
        raise OverBudget


cdef bool stops(void* context, int position) noexcept with gil:
    cdef list call = <list>context
    try:
        PyErr_CheckSignals()
        call[0](position)
    except BaseException as error:
        call.append(error)
        return True
    return False


@cython.final
cdef class StateGraph:
    """The words of one positive size. ``poll(position)`` is called often, and may raise to stop.

    ``table_bytes()`` says what the automaton holds, whose growth is charged to the budget.
    """

    cdef Graph graph
    cdef readonly size_t budget  # what the graph and the automaton leave
    cdef list prefixes  # how many there are of each length

    def __init__(self, automaton, table_bytes, int size, size_t budget, poll):
        cdef int position, height, fresh, rank
        cdef size_t nodes = 1, here, there, used = 0, grown = 0
        before = table_bytes()
        start = automaton.start(size)
        # The nodes of one layer, each a state with a height, and how many prefixes reach each.
        cdef dict longer, layer = {} if start is None else {(start, 0): 0}
        cdef list longer_counts, counts = [1] * len(layer)
        self.graph.size = size
        self.prefixes = [len(layer)]
        for position in range(2 * size):
            longer, longer_counts = {}, []
            for (state, height), here in layer.items():
                if here % 32 == 0:
                    poll(position)
                    grown = max(table_bytes() - before, 0)
                fresh = size - (position + height) // 2
                for rank, target in moves(automaton, state, fresh, height):
                    node = target, (height - 1 if rank == CLOSE else height + 1)
                    there = longer.setdefault(node, len(longer))
                    if there == <size_t>len(longer_counts):
                        longer_counts.append(counts[here])
                    else:
                        longer_counts[there] += counts[here]
                    self.graph.moves.push_back(Move(rank, nodes + there))
                self.graph.offsets.push_back(self.graph.moves.size())
                used = self.graph.bytes() + grown
                if used + BYTES_PER_STATE * (len(layer) + len(longer)) > budget:
                    raise OverBudget
            layer, counts = longer, longer_counts
            nodes += len(layer)
            self.prefixes.append(sum(counts))
        self.budget = budget - used

    def words(self):
        return self.prefixes[-1]

    def transfer(self, Weights weights, size_t budget, poll):
        """Return the number of words with each score, by merging prefixes. There is a word."""
        cdef vector[size_t] widths = [(count.bit_length() + 63) // 64 for count in self.prefixes]
        cdef list call = [poll]
        cdef vector[uint64_t] terms
        try:
            with nogil:
                terms = transfer(self.graph, weights, widths, budget, Watch(stops, <void*>call))
        except RuntimeError:
            raise reason(call) from None
        return as_dictionary(terms, widths.back(), self.budget)

    def walk(self, Weights weights, size_t part, size_t parts, size_t budget, poll):
        """Return the number of words with each score, in one part of the class."""
        cdef Share share = Share(1, part, parts)
        cdef size_t most_terms = budget // BYTES_PER_TERM
        cdef list call = [poll]
        cdef unordered_map[uint64_t, uint64_t] counts
        while (
            share.split < 2 * self.graph.size
            and self.prefixes[share.split] < PREFIXES_PER_PART * parts
        ):
            share.split += 1
        try:
            with nogil:
                counts = walk(self.graph, weights, share, most_terms, Watch(stops, <void*>call))
        except RuntimeError:
            raise reason(call) from None
        return counts


cdef list moves(automaton, state, int fresh, int height):
    """Return each move with its state. Once the last letter has opened, no state is needed."""
    if fresh == 0:
        return [(CLOSE, None)]
    cdef list found = []
    cdef int rank = 0
    if height and (closed := automaton.close(state)) is not None:
        found.append((CLOSE, closed))
    while rank < fresh and (opening := automaton.first_opening(state, range(rank, fresh))):
        rank = opening[0]
        found.append((rank, opening[1] if fresh > 1 else None))
        rank += 1
    return found


cdef reason(list call):
    """Return why the C++ threw: a poll raised, or else the budget ran out."""
    return call.pop() if len(call) > 1 else OverBudget()


cdef dict as_dictionary(const vector[uint64_t]& terms, size_t width, size_t budget):
    """Read the runs of terms.hpp."""
    cdef size_t read = 0, i
    cdef uint64_t first, length
    cdef dict counts = {}
    while read < terms.size():
        first, length = terms[read], terms[read + 1]
        read += 2
        check_room(len(counts) + length, budget)
        for score in range(first, first + length):
            PyErr_CheckSignals()
            count = 0
            for i in range(width):
                count = count << 64 | terms[read + width - 1 - i]
            counts[score] = count
            read += width
    return counts
