"""A second Python that imports what this one does. A fork would not be safe beside threads."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from subprocess import PIPE, Popen


@contextmanager
def child_calling(function: Callable[..., None], *numbers: int) -> Iterator[Popen[bytes]]:
    """Start a process that calls a module's function, with three pipes, and kill it at the end."""
    program = (
        f"import sys; sys.path[:] = sys.argv[1:]; from {function.__module__} import "
        f"{function.__name__} as function; function(*{list(map(int, numbers))})"
    )
    command = [sys.executable or "", "-c", program, *map(str, sys.path)]
    with Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE) as child:
        try:
            yield child
        finally:
            child.kill()
