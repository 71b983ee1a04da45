# How compiled code asks Python whether to stop. The context is a list that holds a function to
# poll. What that raises is appended.

from cpython.exc cimport PyErr_CheckSignals
from libcpp cimport bool


cdef inline bool should_stop(void* context) noexcept with gil:
    cdef list call = <list>context
    try:
        PyErr_CheckSignals()
        call[0]()
    except BaseException as error:
        call.append(error)
        return True
    return False
