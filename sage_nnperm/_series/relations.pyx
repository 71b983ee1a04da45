# cython: language_level=3, cdivision=True, boundscheck=False, wraparound=False
# distutils: language = c++
"""The least linear relation with polynomial coefficients among sequences, modulo a prime.

This is the iteration of Beckermann and Labahn for Hermite-Pade approximation. It keeps a basis of
the relations that hold for the first terms, and corrects it for one more term at each step. For
m sequences of N terms it takes m N^2 / 2 operations, where elimination would take N^3 / 3.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memmove
from libcpp.vector cimport vector

from array import array

cdef extern from "residues.hpp":
    void add_multiple(
        uint32_t *target, const uint32_t *source, Py_ssize_t length, uint32_t factor, uint32_t prime
    )

ctypedef vector[uint32_t] Row


def powers(const uint32_t[::1] series, Py_ssize_t count, uint32_t prime):
    """Return the first powers of a series, from the zeroth on, to the length of the series."""
    cdef Py_ssize_t k, length = series.shape[0]
    cdef uint32_t[::1] last, power
    result = [array("I", [0]) * length for _ in range(count)]
    result[0][0] = 1
    for last, power in zip(result, result[1:]):
        for k in range(length):
            add_multiple(&power[k], &series[0], length - k, last[k], prime)
    return result


def least_relation(sequences, uint32_t prime, Py_ssize_t spare, first_index=None):
    """Find polynomials p_j with sum(p_j * sequences[j]) = 0, or return ``None``.

    The sequences are arrays of residues of one length, and the prime is below 2^31. The variable x
    shifts a sequence, as z does a series. With a ``first_index`` it multiplies each term by its
    index, as n does in a recurrence.

    For m sequences, the coefficient of x^i in p_j has the place i m + j. The result is the
    shortest such list, ending in 1, and the number of first terms that determine it. At least
    ``spare`` terms are left, which it satisfies too.
    """
    cdef Basis basis = Basis(sequences, prime, first_index, len(sequences[0]), 0)
    cdef Py_ssize_t least = basis.run(basis.length - spare)
    if least < 0:
        return None
    # Most searches fail, so the coefficients are followed only on a second run.
    cdef Py_ssize_t size = basis.leading[least] + 1, needed = basis.terms_needed(size - 1)
    basis = Basis(sequences, prime, first_index, needed, size)
    least = basis.run(needed)
    return basis.relations[least], needed


@cython.final
cdef class Basis:
    cdef uint32_t prime, first_index
    cdef bint shifts
    cdef Py_ssize_t width, length
    # For each relation: what it leaves of each term, its first coefficients, and the last place
    # at which it has one.
    cdef vector[Row] errors, relations
    cdef vector[Py_ssize_t] leading
    # For each term, the place whose coefficient it settled, or -1.
    cdef vector[Py_ssize_t] settled

    def __init__(self, sequences, uint32_t prime, first_index, Py_ssize_t length, Py_ssize_t size):
        cdef const uint32_t[::1] terms
        cdef Py_ssize_t j
        self.prime, self.width, self.length = prime, len(sequences), length
        self.shifts, self.first_index = first_index is None, first_index or 0
        self.errors.resize(self.width)
        self.relations.resize(self.width, Row(size))
        for j in range(self.width):
            terms = sequences[j]
            if terms.shape[0] < length:
                raise ValueError("the sequences must have one length")
            if length:
                self.errors[j].assign(&terms[0], &terms[0] + length)
            self.leading.push_back(j)
            if j < size:
                self.relations[j][j] = 1

    cdef Py_ssize_t run(self, Py_ssize_t most_terms) except -2:
        """Return the least relation once it holds for all terms, or -1 if that comes too late."""
        cdef Py_ssize_t step, j, least, pivot
        for step in range(self.length + 1):
            least, pivot = 0, -1
            for j in range(self.width):
                if self.leading[j] < self.leading[least]:
                    least = j
                if step < self.length and self.errors[j][step]:
                    if pivot < 0 or self.leading[j] < self.leading[pivot]:
                        pivot = j
            if self.holds_from(least, step):
                return least if self.terms_needed(self.leading[least]) <= most_terms else -1
            if step >= most_terms:
                break
            self.settled.push_back(self.leading[pivot] if pivot >= 0 else -1)
            if pivot >= 0:
                self.eliminate(pivot, step)
                self.raise_degree(pivot, step)
        return -1

    cdef bint holds_from(self, Py_ssize_t j, Py_ssize_t step) noexcept:
        while step < self.length and not self.errors[j][step]:
            step += 1
        return step == self.length

    cdef Py_ssize_t terms_needed(self, Py_ssize_t place) noexcept:
        cdef Py_ssize_t terms = self.settled.size()
        while terms and not 0 <= self.settled[terms - 1] < place:
            terms -= 1
        return terms

    cdef void eliminate(self, Py_ssize_t pivot, Py_ssize_t step) noexcept:
        cdef uint64_t scale = self.prime - inverse(self.errors[pivot][step], self.prime)
        cdef uint32_t factor
        cdef Py_ssize_t j
        for j in range(self.width):
            if j != pivot and self.errors[j][step]:
                factor = scale * self.errors[j][step] % self.prime
                self.add_row(self.errors[j], self.errors[pivot], factor, step)
                self.add_row(self.relations[j], self.relations[pivot], factor, 0)

    cdef void add_row(self, Row &target, Row &source, uint32_t factor, size_t start) noexcept:
        if start < target.size():
            add_multiple(&target[start], &source[start], target.size() - start, factor, self.prime)

    cdef void raise_degree(self, Py_ssize_t j, Py_ssize_t step) noexcept:
        """Multiply a relation by the linear polynomial that clears its error at this step."""
        cdef uint32_t *errors = self.errors[j].data()
        cdef uint32_t *relation = self.relations[j].data()
        cdef uint64_t constant = 0, lower
        cdef Py_ssize_t k
        if self.shifts:
            memmove(errors + step + 1, errors + step, (self.length - step - 1) * sizeof(uint32_t))
        else:
            constant = self.prime - (self.first_index + step) % self.prime
            for k in range(step + 1, self.length):
                errors[k] = <uint64_t>errors[k] * (k - step) % self.prime
        for k in range(<Py_ssize_t>self.relations[j].size() - 1, -1, -1):
            lower = relation[k - self.width] if k >= self.width else 0
            relation[k] = (lower + constant * relation[k]) % self.prime
        self.leading[j] += self.width


cdef uint32_t inverse(uint64_t value, uint32_t prime) noexcept:
    cdef uint64_t result = 1
    cdef uint32_t exponent = prime - 2
    while exponent:
        if exponent & 1:
            result = result * value % prime
        value = value * value % prime
        exponent >>= 1
    return result
