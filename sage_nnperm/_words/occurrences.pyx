# cython: language_level=3
# distutils: language = c++
"""Finding a classical pattern in a word on the letters 1, 2, ..., k."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.limits cimport INT_MAX
from libcpp.vector cimport vector

# Shorter words are searched faster without remembering failures.
cdef int SHORTEST_REMEMBERED = 28
cdef Py_ssize_t MOST_REMEMBERED = 1 << 20


@cython.final
cdef class Matcher:
    """A search for one pattern, to be run on many words."""

    cdef vector[int] pattern, word, found
    # For each position of the pattern, the earlier ones that bound its letter, or -1.
    cdef vector[int] equal, lower, upper
    # For each position, the last one that it bounds, and whether from below or above.
    cdef vector[int] last_use, bounds_below, bounds_above
    cdef dict failures
    cdef unsigned steps
    # The occurrences so far, end to end, and how many more of them end the search.
    cdef vector[int] positions
    cdef Py_ssize_t wanted

    def __init__(self, tuple pattern):
        cdef int i, j, length = len(pattern)
        self.pattern = pattern
        self.equal.assign(length, -1)
        self.lower.assign(length, -1)
        self.upper.assign(length, -1)
        self.last_use.assign(length, -1)
        self.bounds_below.resize(length)
        self.bounds_above.resize(length)
        self.found.resize(length)
        for i in range(length):
            PyErr_CheckSignals()
            for j in range(i):
                if self.pattern[j] == self.pattern[i]:
                    self.equal[i] = j
                elif self.pattern[j] < self.pattern[i]:
                    if self.lower[i] < 0 or self.pattern[j] > self.pattern[self.lower[i]]:
                        self.lower[i] = j
                elif self.upper[i] < 0 or self.pattern[j] < self.pattern[self.upper[i]]:
                    self.upper[i] = j
            if self.equal[i] >= 0:
                self.lower[i] = self.upper[i] = self.equal[i]
            if self.lower[i] >= 0:
                self.bounds_below[self.lower[i]] = True
                self.last_use[self.lower[i]] = i
            if self.upper[i] >= 0:
                self.bounds_above[self.upper[i]] = True
                self.last_use[self.upper[i]] = i

    def find(self, tuple word):
        """Return the positions, from 0, of an occurrence, or ``None``."""
        return tuple(self.positions) if self.search(word, 1) else None

    def find_all(self, tuple word, Py_ssize_t most):
        """Return the positions of all occurrences, or ``None`` if there are more than ``most``."""
        cdef Py_ssize_t i, j, length = self.pattern.size(), count = self.search(word, most + 1)
        if count > most:
            return None
        cdef list occurrences = [], numbers = list(range(len(word)))
        for i in range(count):
            PyErr_CheckSignals()
            occurrences.append([numbers[self.positions[i * length + j]] for j in range(length)])
        return occurrences

    cdef Py_ssize_t search(self, tuple word, Py_ssize_t wanted) except -1:
        """Collect up to so many occurrences, and return their number."""
        self.word = word
        self.wanted = wanted
        self.positions.clear()
        self.failures = {} if len(word) >= SHORTEST_REMEMBERED else None
        self.extend(0, 0)
        self.failures = None
        return wanted - self.wanted

    cdef bint extend(self, int matched, int start) except -1:
        """Collect the occurrences that go on from ``start``, and return whether there is one."""
        cdef int missing = <int>self.pattern.size() - matched
        if missing == 0:
            self.positions.insert(self.positions.end(), self.found.begin(), self.found.end())
            self.wanted -= 1
            return True
        cdef int barren = start  # no occurrence goes on from here or later
        cdef int i, letter, end = <int>self.word.size() - missing + 1
        cdef int strict = self.equal[matched] < 0, least = 0, most = INT_MAX
        if self.lower[matched] >= 0:
            least = self.word[self.found[self.lower[matched]]] + strict
        if self.upper[matched] >= 0:
            most = self.word[self.found[self.upper[matched]]] - strict

        if self.failures is not None:
            bounds = [matched]
            for i in range(matched):
                if self.last_use[i] >= matched:
                    bounds.append(self.word[self.found[i]])
            key = tuple(bounds)
            end = min(end, self.failures.get(key, end))

        for i in range(start, end):
            self.steps += 1
            if self.steps % 4096 == 0:
                PyErr_CheckSignals()
            letter = self.word[i]
            if least <= letter <= most:
                self.found[matched] = i
                if self.extend(matched + 1, i + 1):
                    if self.wanted == 0:
                        return True
                    barren = i + 1
                    continue
                # A later letter can only succeed if it is a looser bound.
                if not self.bounds_below[matched]:
                    least = letter + 1
                if not self.bounds_above[matched]:
                    most = letter - 1
                if least > most:
                    break

        if self.failures is not None and barren < end:
            if len(self.failures) >= MOST_REMEMBERED:
                self.failures.clear()
            self.failures[key] = barren
        return barren > start


def find_increasing(tuple word, int length):
    """Return the positions of a strictly increasing subsequence, or ``None``: patience sorting."""
    cdef vector[int] letters = word, tops, previous = vector[int](len(word), -1)
    cdef int i, pile
    for i in range(len(word)):
        pile = tops.size()
        while pile and letters[tops[pile - 1]] >= letters[i]:
            pile -= 1
        if pile:
            previous[i] = tops[pile - 1]
        if pile < <int>tops.size():
            tops[pile] = i
            continue
        tops.push_back(i)
        if pile + 1 == length:
            positions = [i]
            while previous[positions[-1]] >= 0:
                positions.append(previous[positions[-1]])
            return tuple(reversed(positions))
    return None


def find_132(tuple word):
    """Return the positions of an occurrence of 132, or ``None``, in linear time."""
    cdef vector[int] letters = word, stack
    cdef int i, two = -1, three = -1
    for i in reversed(range(len(word))):
        if two >= 0 and letters[i] < letters[two]:
            return i, three, two
        while not stack.empty() and letters[stack.back()] < letters[i]:
            three, two = i, stack.back()
            stack.pop_back()
        stack.push_back(i)
    return None
