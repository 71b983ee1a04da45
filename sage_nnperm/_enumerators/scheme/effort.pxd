# The context of an effort is a list that holds a function to poll. What that raises is appended.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t
from libcpp cimport bool


cdef extern from "effort.hpp" namespace "nnperm":
    cdef cppclass Effort:
        uint64_t steps, period
        bool (*should_stop)(void*) noexcept nogil
        void* context


cdef inline bool should_stop(void* context) noexcept with gil:
    cdef list call = <list>context
    try:
        PyErr_CheckSignals()
        call[0]()
    except BaseException as error:
        call.append(error)
        return True
    return False


cdef inline list watch(Effort* effort, poll):
    cdef list call = [poll]
    effort.should_stop = should_stop
    effort.context = <void*>call
    return call
