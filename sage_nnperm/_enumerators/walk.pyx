# cython: language_level=3, boundscheck=False, wraparound=False
# distutils: language = c++
"""Listing the words of an automaton in lexicographic order, without recursion."""

cimport cython
from libcpp.algorithm cimport lower_bound, upper_bound
from libcpp.vector cimport vector

cdef enum:
    CLOSE = -1

MOST_MOVES_KEPT = 200000

cdef object UNKNOWN = object()


@cython.final
cdef class Node:
    """A state, with the moves from it that have been asked for."""

    cdef object state
    cdef object closing  # a Node, None or UNKNOWN
    cdef dict openings   # from a rank to the first (rank, Node) at or past it, or None
    cdef object completions  # their number, once count_up_to has been through them all

    cdef void forget_moves(self):
        self.closing = UNKNOWN
        self.openings = {}


cdef struct Choice:
    int move        # CLOSE, or the rank opened
    int next_rank   # the first rank not yet tried
    bint may_close  # whether closing is still to be tried


@cython.final
cdef class Walk:
    """An iterator over the words of one size, from the word ``start`` on if that is given."""

    cdef object automaton
    cdef bint descending, at_word
    cdef tuple start, letters
    cdef dict nodes
    cdef list path
    cdef int moves_kept, depth, closed
    cdef vector[int] word, fresh, opened
    cdef vector[Choice] choices

    def __init__(self, automaton, int size, bint descending, tuple start):
        self.automaton = automaton
        self.descending = descending
        self.start = start
        self.letters = tuple(range(size + 1))
        self.fresh = self.letters[1:]
        self.word.resize(2 * size)
        self.choices.resize(2 * size + 1)
        self.nodes = {}
        self.path = [None] * (2 * size + 1)
        self.path[0] = self.node(automaton.start(size))
        if self.path[0] is None:
            self.depth = -1
        else:
            self.arrive()

    def __iter__(self):
        return self

    def __next__(self):
        if self.at_word:
            self.at_word = False
            self.retreat()
        while self.depth >= 0 and not self.fresh.empty():
            if not self.advance():
                self.retreat()
        if self.depth < 0:
            raise StopIteration
        self.at_word = True
        self.start = None
        cdef int i
        for i in range(<int>self.opened.size() - self.closed):
            self.word[self.depth + i] = self.opened[self.closed + i]
        return tuple([self.letters[self.word[i]] for i in range(<int>self.word.size())])

    def count_up_to(self, cap):
        """Use the walk up to count its words as far as ``cap``, going through each state once."""
        cdef Node here
        cdef list seen_on_arrival = [0] * len(self.path)
        seen = 0
        while self.depth >= 0 and seen < cap:
            here = self.path[self.depth]
            if self.fresh.empty() or here.completions is not None:
                seen += 1 if self.fresh.empty() else here.completions
                self.retreat()
            elif self.advance():
                seen_on_arrival[self.depth] = seen
            else:
                here.completions = seen - seen_on_arrival[self.depth]
                self.retreat()
        self.depth = -1
        return min(seen, cap)

    cdef Node node(self, state):
        if state is None:
            return None
        cdef Node node = self.nodes.get(state)
        if node is None:
            node = self.nodes[state] = Node.__new__(Node)
            node.state = state
            node.forget_moves()
        return node

    cdef void make_room(self):
        cdef Node node
        self.moves_kept += 1
        if self.moves_kept > MOST_MOVES_KEPT:
            for node in self.nodes.values():
                node.forget_moves()
            self.nodes = {}
            self.moves_kept = 0

    cdef void arrive(self):
        """Make every move from here untried, bar those that come before the word ``start``."""
        cdef Choice* choice = &self.choices[self.depth]
        cdef int letter, oldest
        choice.may_close = self.closed < <int>self.opened.size()
        choice.next_rank = <int>self.fresh.size() - 1 if self.descending else 0
        if self.start is None or self.fresh.empty():
            return
        letter = self.start[self.depth]
        first, end = self.fresh.begin(), self.fresh.end()
        if self.descending:
            choice.next_rank = upper_bound(first, end, letter) - first - 1
        else:
            choice.next_rank = lower_bound(first, end, letter) - first
        if choice.may_close:
            oldest = self.opened[self.closed]
            choice.may_close = oldest == letter or (oldest < letter) == self.descending

    cdef bint advance(self) except -1:
        """Make the first untried move, if there is one."""
        cdef Node here = self.path[self.depth]
        cdef Choice* choice = &self.choices[self.depth]
        cdef tuple opening = self.opening(here, choice.next_rank)
        cdef int rank = CLOSE if opening is None else opening[0]
        if choice.may_close and (
            rank == CLOSE or (self.opened[self.closed] < self.fresh[rank]) != self.descending
        ):
            if here.closing is UNKNOWN:
                here.closing = self.node(self.automaton.close(here.state))
            choice.may_close = False
            if here.closing is not None:
                self.closed += 1
                self.descend(CLOSE, self.opened[self.closed - 1], here.closing)
                return True
        if opening is None:
            return False
        choice.next_rank = rank - 1 if self.descending else rank + 1
        self.opened.push_back(self.fresh[rank])
        self.fresh.erase(self.fresh.begin() + rank)
        self.descend(rank, self.opened.back(), opening[1])
        return True

    cdef tuple opening(self, Node node, int rank):
        if not 0 <= rank < <int>self.fresh.size():
            return None
        found = node.openings.get(rank, UNKNOWN)
        if found is UNKNOWN:
            ranks = range(rank, -1, -1) if self.descending else range(rank, self.fresh.size())
            found = self.automaton.first_opening(node.state, ranks)
            self.make_room()
            found = node.openings[rank] = found and (found[0], self.node(found[1]))
        return found

    cdef void descend(self, int move, int letter, node):
        self.choices[self.depth].move = move
        self.word[self.depth] = letter
        self.depth += 1
        self.path[self.depth] = node
        self.arrive()

    cdef void retreat(self):
        self.depth -= 1
        if self.depth < 0:
            return
        cdef int move = self.choices[self.depth].move
        if move == CLOSE:
            self.closed -= 1
        else:
            self.fresh.insert(self.fresh.begin() + move, self.opened.back())
            self.opened.pop_back()
