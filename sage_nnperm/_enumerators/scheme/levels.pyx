# cython: language_level=3
# distutils: language = c++
"""The door to the C++ code that counts and samples by a rule. It releases the GIL.

A call that takes ``poll`` calls it now and then, and raises ``MemoryError`` past its budget of
bytes. After any exception from such a call, the object must be dropped.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t, uint64_t
from libcpp cimport bool
from libcpp.memory cimport unique_ptr
from libcpp.string cimport string
from libcpp.vector cimport vector

from .effort cimport Effort, watch


cdef extern from "level_counts.hpp" namespace "nnperm" nogil:
    const int DIGIT_BITS
    const uint64_t DIGIT_MASK

    cdef cppclass Term:
        int target
        bool descends
        vector[vector[int]] arguments
        vector[int] factors
        vector[uint64_t] copies

    cdef cppclass Sweep:
        Effort effort
        size_t budget
        size_t bytes()

    cdef cppclass LevelCounts(Sweep):
        LevelCounts(vector[vector[Term]], vector[int]) except +
        vector[string] advance(size_t) except +
        vector[string] shape_totals(size_t) except +


cdef extern from "level_bounds.hpp" namespace "nnperm" nogil:
    cdef struct Choice:
        uint32_t target
        bool descends
        uint64_t remainder
        int remainder_bits

    cdef cppclass LevelBounds(Sweep):
        LevelBounds(vector[vector[Term]], vector[int]) except +
        size_t levels_done
        void fill(size_t, int) except +
        vector[int] key_of(uint32_t)
        uint32_t node_of(uint32_t)
        uint32_t units(size_t, uint32_t)
        Choice choose(size_t, uint32_t, uint64_t)


cdef vector[vector[Term]] to_terms(sums):
    cdef vector[vector[Term]] converted = vector[vector[Term]](len(sums))
    cdef Term term
    cdef size_t number
    for number, (_, terms) in enumerate(sums):
        for term.target, term.descends, term.arguments, term.factors, copies in terms:
            places = range(0, copies.bit_length(), DIGIT_BITS)
            term.copies = [copies >> place & DIGIT_MASK for place in places]
            converted[number].push_back(term)
    return converted


cdef vector[int] root_key(sums):
    widest = max([parameters for parameters, _ in sums])
    return [0] + [1] * sums[0].parameters + [0] * (widest - sums[0].parameters)


cdef class LevelCounter:
    """``counts`` lists the sizes of the levels that are finished."""

    cdef unique_ptr[LevelCounts] levels
    cdef readonly list counts

    def __init__(self, sums):
        self.levels.reset(new LevelCounts(to_terms(sums), root_key(sums)))
        self.counts = [1]

    def steps(self):
        return self.levels.get().effort.steps

    def bytes_used(self):
        return self.levels.get().bytes()

    def shape_totals(self, size_t shapes):
        totals = self.levels.get().shape_totals(shapes)
        return [int.from_bytes(total, "little") for total in totals]

    def advance(self, size_t size, size_t budget, poll):
        """Finish at least one more level, and none past ``size``."""
        cdef LevelCounts* levels = self.levels.get()
        cdef list call = watch(&levels.effort, poll)
        cdef size_t missing = size + 1 - len(self.counts)
        cdef vector[string] totals
        levels.budget = budget
        try:
            with nogil:
                totals = levels.advance(missing)
        except RuntimeError:
            if len(call) > 1:
                raise call.pop() from None
            raise
        self.counts.extend([int.from_bytes(total, "little") for total in totals])


cdef class PathSampler:
    """Once it is filled it never changes, so threads may share it."""

    cdef unique_ptr[LevelBounds] bounds
    cdef size_t size

    def __init__(self, sums, size_t size):
        self.bounds.reset(new LevelBounds(to_terms(sums), root_key(sums)))
        self.size = size

    def levels_done(self):
        """Return how far ``fill`` has got, out of twice the size."""
        return self.bounds.get().levels_done

    def bytes_used(self):
        return self.bounds.get().bytes()

    def fill(self, int precision, size_t budget, poll):
        cdef LevelBounds* bounds = self.bounds.get()
        cdef list call = watch(&bounds.effort, poll)
        bounds.budget = budget
        try:
            with nogil:
                bounds.fill(self.size, precision)
        except RuntimeError:
            if len(call) > 1:
                raise call.pop() from None
            raise

    def attempt(self, getrandbits):
        """Return the labels on the way to a uniform word of the last level, or reject: ``None``.

        A label is a list of its shape and its variables, padded with zeros.
        """
        cdef LevelBounds* bounds = self.bounds.get()
        cdef Choice choice = Choice(0, True, 0, 0)
        cdef uint32_t node
        cdef size_t level
        labels = []
        for level in range(self.size):
            PyErr_CheckSignals()
            node = bounds.node_of(choice.target)
            while True:
                choice = bounds.choose(level, node, below(bounds.units(level, node), getrandbits))
                if choice.remainder and getrandbits(choice.remainder_bits) >= choice.remainder:
                    return None
                if choice.descends:
                    break
                node = choice.target
            labels.append(bounds.key_of(choice.target))
        return labels


cdef uint64_t below(uint64_t bound, getrandbits) except? 0:
    cdef uint64_t number = bound
    if bound == 0:
        raise ValueError("the class has no word of this size")
    bits = (<object>bound).bit_length()
    while number >= bound:
        number = getrandbits(bits)
    return number
