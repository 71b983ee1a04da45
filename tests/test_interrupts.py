"""Long calls stop on an interrupt, leave every cache true, and show progress only to a person.

Each call here would run for minutes, so a call that ignored the signal would stall the tests.
"""

import io
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import oracle
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

from sage_nnperm import NonnestingPermutations, W, guess_series, paper, wilf_classes
from sage_nnperm._enumerators.avoid123 import prefixes
from sage_nnperm._enumerators.engine import counting
from sage_nnperm._runtime import progress


def interrupt(call, seconds=0.5):
    alarm(seconds)
    try:
        with pytest.raises(AlarmInterrupt):
            call()
    finally:
        cancel_alarm()


LONG_CALLS = {
    "a single count": lambda: W(10**7).cardinality(),
    "the engine": lambda: NonnestingPermutations(avoiding=1342).counts(40),
    "ranking by the engine": lambda: NonnestingPermutations(40, avoiding=2413).unrank(10**9),
    "a distribution": lambda: W(15).distribution("inversions"),
    "a labelling": lambda: W().generating_tree().check_labelling(W().generating_tree().label, 30),
    "a guess": lambda: guess_series([2 ** (n * n) for n in range(100)]),
    "a sweep": lambda: wilf_classes(["1132, 2213", "1233, 1322"], 60),
    "the full checks": lambda: paper.verify(full=True, checks=[3]),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_an_alarm_stops_a_long_call_and_its_threads(name):
    before = set(threading.enumerate())
    interrupt(LONG_CALLS[name])
    for thread in set(threading.enumerate()) - before:
        thread.join(timeout=60)
        assert not thread.is_alive()


def test_a_guess_survives_many_interrupts():
    for _ in range(30):
        interrupt(LONG_CALLS["a guess"], seconds=0.1)
    assert guess_series(range(9)).counts(20) == list(range(21))


def test_ctrl_c_keeps_the_finished_terms(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    graded = NonnestingPermutations(avoiding=1322)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        graded.counts(60)
    kept = len(counting.known_counts(graded.patterns()))
    assert kept > 5
    size = min(kept, 20)
    assert graded.counts(size) == oracle.published_counts("1322")[: size + 1]


def test_an_interrupted_table_stays_true(monkeypatch):
    monkeypatch.setattr(prefixes, "_levels", prefixes._levels[:1])
    interrupt(lambda: prefixes._level(5000), seconds=0.02)
    assert W(300).rank(W(300).last()) == W(300).cardinality() - 1


def test_threads_may_share_a_class(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    graded = NonnestingPermutations(avoiding=2231)
    sizes = [17, 16, 17, 15]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(graded.counts, sizes))
    assert results == [oracle.published_counts("1322")[: size + 1] for size in sizes]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stdout", "stderr", "shown"),
    [(Terminal, Terminal, True), (io.StringIO, Terminal, False), (Terminal, io.StringIO, False)],
)
def test_progress_is_for_terminals(stdout, stderr, shown, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stdout", stdout())
    monkeypatch.setattr(sys, "stderr", stderr())
    interrupt(LONG_CALLS["the engine"], seconds=1)
    written = sys.stderr.getvalue()
    assert ("counting" in written and "states" in written) == bool(written) == shown
    assert written.split("\r")[-2:][0].strip() == sys.stdout.getvalue() == ""
