# cython: language_level=3
# distutils: language = c++
"""The door to the C++ code that derives a child's table from its parent's."""

from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from .effort cimport Effort, watch


cdef extern from "child_table.hpp" namespace "nnperm":
    cdef struct Letter:
        uint8_t rank, gap, time

    cdef cppclass Part:
        int size, gap_cuts, slot_cuts
        Letter* begin()
        void push_back(Letter)

    cdef cppclass PartTable:
        int gaps, slots
        vector[Part] forbidden
        vector[int] singles

    cdef cppclass ChildTable:
        ChildTable(const PartTable&, const vector[Part]&, int, int, Effort&) except +
        PartTable table
        vector[int] gap_images, slot_images
        bint may_have_empty_block


cdef Part to_part(letters):
    cdef Part part
    for rank, gap, time in letters:
        part.push_back(Letter(rank, gap, time))
    return part


cdef class ChildTables:
    """The tables of one class, numbered as they are met. Table 0 is that of the empty word."""

    cdef vector[Part] obstructions
    cdef vector[PartTable] tables
    cdef dict numbers
    cdef Effort effort

    def __init__(self, obstructions, bint finer=False):
        cdef PartTable root
        root.singles.assign(2 * finer, 1)
        for letters in obstructions:
            self.obstructions.push_back(to_part(letters))
            if len(letters) == 1:
                root.forbidden.push_back(to_part(letters))
        self.numbers = {}
        self.number(root)

    def steps(self):
        return self.effort.steps

    def dimensions(self, size_t table):
        return self.tables.at(table).gaps, self.tables.at(table).slots

    def singles(self, size_t table):
        return tuple(self.tables.at(table).singles)

    def forbidden(self, size_t table, int most_letters):
        cdef Part part
        cdef bint finer = not self.tables.at(table).singles.empty()
        parts = []
        for part in self.tables.at(table).forbidden:
            if part.size > most_letters:
                break
            letters = [(x.rank, x.gap, x.time) for x in part.begin()[: part.size]]
            if finer:
                letters = [
                    (*x, part.gap_cuts >> x[0] & 1, part.slot_cuts >> i & 1)
                    for i, x in enumerate(letters)
                ]
            parts.append(tuple(letters))
        return tuple(parts)

    def child(self, size_t table, int gap, int slot, poll):
        """Return the child's table and where its pieces went, or ``None`` if a block may be empty.

        ``poll`` may raise.
        """
        cdef list call = watch(&self.effort, poll)
        cdef ChildTable* child
        try:
            child = new ChildTable(self.tables.at(table), self.obstructions, gap, slot, self.effort)
        except RuntimeError:
            if len(call) > 1:
                raise call.pop() from None
            raise
        try:
            if child.may_have_empty_block:
                return None
            return self.number(child.table), tuple(child.gap_images), tuple(child.slot_images)
        finally:
            del child

    cdef number(self, PartTable& table):
        cdef bytes parts = b""
        if not table.forbidden.empty():
            parts = (<char*>table.forbidden.data())[: table.forbidden.size() * sizeof(Part)]
        key = table.gaps, table.slots, parts, tuple(table.singles)
        if key not in self.numbers:
            self.tables.push_back(table)
            self.numbers[key] = self.tables.size() - 1
        return self.numbers[key]
