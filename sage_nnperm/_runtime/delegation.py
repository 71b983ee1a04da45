"""Algebra on behalf of any thread. Only the main one can do it, so the others start a process."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .children import child_calling
from .loading import in_sage_thread, load_sage
from .tasks import stop_if_abandoned


def with_algebra(function: Callable[..., Any], *arguments: Any) -> Any:
    """Return ``function(*arguments)``. All three are pickled, so they should be plain data."""
    if in_sage_thread():
        load_sage()
        return function(*arguments)
    question: bytes | None = pickle.dumps((function, arguments))
    with child_calling(serve) as child:
        while True:
            with suppress(subprocess.TimeoutExpired):
                answer, messages = child.communicate(question, timeout=0.1)
                break
            question = None
            stop_if_abandoned()
    if not answer:
        last_words = messages.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"the process that did this thread's algebra died: {last_words}")
    failed, outcome = pickle.loads(answer)
    if failed:
        raise outcome
    return outcome


def serve() -> None:
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # so that nothing printed can spoil the answer
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            outcome = False, with_algebra(function, *arguments)
        except Exception as error:
            outcome = True, error
        pickle.dump(outcome, answer)
