from libc.stdint cimport uint64_t
from libcpp cimport bool

from ..polling cimport should_stop


cdef extern from "effort.hpp" namespace "nnperm":
    cdef cppclass Effort:
        uint64_t steps, period
        bool (*should_stop)(void*) noexcept nogil
        void* context


cdef inline list watch(Effort* effort, poll):
    cdef list call = [poll]
    effort.should_stop = should_stop
    effort.context = <void*>call
    return call
