"""Running independent tasks on the local cores, or on any ``concurrent.futures.Executor``."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any

from .arguments import brief
from .progress import Progress
from .resources import cores

_this_thread = threading.local()


def check_executor(executor: Any) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"the executor must be a concurrent.futures.Executor, not {brief(executor)}; "
            "for Dask, pass client.get_executor()"
        )


def stop_if_abandoned() -> None:
    """End a task on a local thread whose caller was interrupted. Long tasks call this often."""
    abandoned = getattr(_this_thread, "abandoned", None)
    if abandoned is not None and abandoned.is_set():
        raise CancelledError


def run_tasks(
    job: str,
    function: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    executor: Executor | None,
    on_result: Callable[[tuple[Any, ...], Any], None],
) -> None:
    """Call ``on_result(task, function(*task))`` for each task, as it finishes.

    The default is threads, since the compiled loops release the GIL.
    """
    abandoned = threading.Event()
    pool = executor or ThreadPoolExecutor(
        cores(), initializer=lambda: setattr(_this_thread, "abandoned", abandoned)
    )
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    pending: dict[Future[Any], tuple[Any, ...]] = {}
    try:
        for task in tasks:
            future = pool.submit(function, *task)
            pending[future] = task
            future.add_done_callback(finished.put)
        with Progress(job, len(tasks)) as progress:
            while pending:
                done = len(tasks) - len(pending)
                progress.update(f"{done} of {len(tasks)} tasks", done)
                try:
                    future = finished.get(timeout=0.1)
                except Empty:
                    continue
                on_result(pending.pop(future), future.result())
    finally:
        abandoned.set()
        for future in pending:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)
