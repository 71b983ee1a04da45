# cython: language_level=3
# distutils: language = c++
"""The door to the C++ search. It releases the GIL, and calls back twenty times a second."""

import os

from cython.operator cimport dereference
from libc.stdint cimport uint64_t
from libcpp cimport bool
from libcpp.memory cimport make_shared, shared_ptr
from libcpp.string cimport string
from libcpp.vector cimport vector

from ..polling cimport should_stop


cdef extern from "query.hpp" namespace "nnperm" nogil:
    const int MAX_PATTERN_LENGTH
    const int MAX_SWEPT_SIZE
    const int CLOSE

    cdef enum Question:
        START, STEP, COMPLETIONS, SWEEP

    cdef enum Outcome:
        ANSWERED, STOPPED, OVER_BUDGET

    cdef cppclass Workshop:
        size_t states()
        size_t swept_states()
        size_t bytes()

    Outcome ask(
        Workshop&, const vector[uint64_t]&, Question, const string&, int&, int, int, size_t,
        bool (*)(void*) noexcept nogil, void*, string&
    ) except +


LONGEST_PATTERN = MAX_PATTERN_LENGTH
LARGEST_SWEPT_SIZE = MAX_SWEPT_SIZE


class OverBudget(MemoryError):
    """The budget is spent. A plain ``MemoryError`` means that the system refused."""


cdef long forks = 0


def _note_fork():
    global forks
    forks += 1


os.register_at_fork(after_in_child=_note_fork)


cdef list _numbers(bytes text):
    return [int(number, 16) for number in text.split()]


cdef class Search:
    """The states of one set of patterns. A state is ``bytes``, and ``poll`` may raise to stop."""

    cdef vector[uint64_t] patterns
    cdef shared_ptr[Workshop] workshop
    cdef long forks_seen

    def __init__(self, patterns):
        for pattern in patterns:
            if len(pattern) > MAX_PATTERN_LENGTH:
                raise ValueError(f"a pattern has at most {MAX_PATTERN_LENGTH} letters")
            self.patterns.push_back(sum([int(x) << 4 * i for i, x in enumerate(pattern)]))
        self.forget()

    def forget(self):
        """Give back the memory. States stay valid."""
        self.workshop = make_shared[Workshop]()
        self.forks_seen = forks

    def states(self):
        return dereference(self.workshop).states()

    def swept_states(self):
        return dereference(self.workshop).swept_states()

    def bytes_used(self):
        return dereference(self.workshop).bytes()

    def start(self, int size, size_t budget, poll):
        return self.answer(START, b"", size, size, 1, budget, poll) or None

    def close(self, bytes state, size_t budget, poll):
        cdef int move = CLOSE
        return self.answer(STEP, state, move, move, 1, budget, poll) or None

    def first_opening(self, bytes state, int rank, int last, size_t budget, poll):
        """Return the first rank from ``rank`` to ``last`` that can open, with the next state."""
        opened = self.answer(STEP, state, rank, last, 1, budget, poll)
        return (rank, opened) if opened else None

    def completions(self, bytes state, int threads, size_t budget, poll):
        cdef int unused = 0
        return _numbers(self.answer(COMPLETIONS, state, unused, unused, threads, budget, poll))[0]

    def sweep(self, int first, int last, int threads, size_t budget, poll):
        """Return the counts for the sizes ``first`` to ``last``, and how many states that took."""
        if not 0 <= first <= last <= MAX_SWEPT_SIZE:
            raise ValueError(f"a sweep counts sizes from 0 to {MAX_SWEPT_SIZE}, in order")
        states, *counts = _numbers(self.answer(SWEEP, b"", first, last, threads, budget, poll))
        return counts, states

    cdef bytes answer(
        self, Question question, string state, int& first, int last, int threads, size_t budget,
        poll
    ):
        # A thread that was at work during a fork is gone, and may have left its locks held.
        if self.forks_seen != forks and self.workshop.use_count() > 1:
            self.forget()
        self.forks_seen = forks
        # Another thread may call forget() meanwhile.
        cdef shared_ptr[Workshop] workshop = self.workshop
        cdef list call = [poll]
        cdef string answer
        cdef Outcome outcome
        with nogil:
            outcome = ask(
                dereference(workshop), self.patterns, question, state, first, last, threads,
                budget, should_stop, <void*>call, answer
            )
        if outcome == STOPPED:
            raise call.pop()
        if outcome == OVER_BUDGET:
            raise OverBudget
        return answer
