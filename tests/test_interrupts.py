"""Long calls stop on an interrupt before they finish, and leave every cache true."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from random import Random

import oracle
import psutil
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from cysignals.pysignals import changesignal, getossignal, setsignal

from sage_nnperm import NonnestingPermutations, W, guess_series, paper, wilf_classes
from sage_nnperm._enumerators.avoid123 import prefixes
from sage_nnperm._enumerators.engine import counting
from sage_nnperm._proofs import proving
from sage_nnperm._runtime.interrupts import (
    interrupts_held,
    list_with_safe_interrupts,
    without_jumps,
)
from sage_nnperm._series import binary_splitting, summands, writing

ALARMS_IGNORED = 3


def interrupt(call, seconds=0.3):
    """Stop a call with an alarm, and show that it had not finished.

    The first few alarms to reach Python are ignored, each setting the next. A call that held its
    alarm to the end would lose it so, and return. Within FLINT or GMP, Sage jumps out at once.
    """
    ignored = 0

    def ignore_the_first(number, frame):
        nonlocal ignored
        try:
            usual(number, frame)
        except AlarmInterrupt:
            if ignored == ALARMS_IGNORED:
                raise
            ignored += 1
            alarm(seconds / 10)

    usual = setsignal(signal.SIGINT, ignore_the_first)
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(seconds)
            call()
    finally:
        cancel_alarm()
        setsignal(signal.SIGINT, usual)


def test_an_alarm_held_to_the_end_does_not_pass():
    def deaf():
        with interrupts_held() as held:
            while not held:
                pass

    with pytest.raises(pytest.fail.Exception, match="DID NOT RAISE"):
        interrupt(deaf, seconds=0.1)


def graded(patterns):
    return NonnestingPermutations(avoiding=patterns)


def random_terms():
    random = Random(0)
    return [random.getrandbits(20 * n + 20) for n in range(1000)]


LONG_CALLS = {
    "a single count": lambda: W(10**7).cardinality(),
    "many counts": lambda: W().counts(10**5),
    "a sample": lambda: W(10**7).random_element(),
    "a list": lambda: W(11).list(),
    "a loop": lambda: sum(map(len, W(30))),
    "the engine": lambda: graded(1342).counts(40, algorithm="engine"),
    "ranking by the engine": lambda: NonnestingPermutations(40, avoiding=2413).unrank(10**9),
    "a search for a scheme": lambda: graded(13524).scheme(steps=10**12),
    "counting by a scheme": lambda: graded("1132, 2213").counts(10**4, algorithm="scheme"),
    "sampling by a scheme": lambda: NonnestingPermutations(5000, "1132, 2213").random_element(),
    "a distribution": lambda: W(300).distribution("inversions", "descents"),
    "a distribution by the engine": lambda: graded(2413).subset(30).distribution("descents"),
    "a distribution with no patterns": lambda: graded([]).subset(300).distribution("inversions"),
    "a distribution by listing": lambda: W(14).distribution(len),
    "a labelling": lambda: W().generating_tree().check_labelling(W().generating_tree().label, 30),
    "the array of labels": lambda: W().generating_tree().succession_rule().counts(2000),
    "a guess": lambda: guess_series(random_terms()),
    "a recurrence": partial(W().recurrence().terms, 10**5),
    "a proof": lambda: graded("1342, 2143").proof(steps=10**8),
    "a sweep": lambda: wilf_classes(["1132, 2213", "1233, 1322"], 10**4),
    "the full checks": lambda: paper.verify(full=True, checks=[3]),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_an_alarm_stops_a_long_call_with_its_threads_and_processes(name):
    guess_series(W().counts(60))  # Sage can lose a signal while it first makes a ring
    before, processes = set(threading.enumerate()), set(psutil.Process().children())
    interrupt(LONG_CALLS[name])
    assert set(psutil.Process().children()) <= processes
    for thread in set(threading.enumerate()) - before:
        thread.join(timeout=60)
        assert not thread.is_alive()


def test_a_guess_survives_many_interrupts():
    for step in range(1, 21):
        interrupt(LONG_CALLS["a guess"], seconds=step / 100)
    assert guess_series(range(9)).counts(20) == list(range(21))


def test_an_interrupted_scheme_stays_true():
    parent = graded("1233, 1322")
    for step in range(1, 11):
        interrupt(lambda: parent.counts(10**4, algorithm="scheme"), seconds=step / 200)
    assert parent.scheme().counts(12) == parent.counts(12, algorithm="engine")


def test_a_proof_and_its_check_survive_interrupts(monkeypatch):
    monkeypatch.delitem(proving.certificates, ((1, 3, 2), (6, 5, 4, 3, 2, 1)), raising=False)
    parent = graded("132, 654321")
    prove = partial(parent.proof, steps=2 * 10**7 + 1)  # an attempt that is not yet remembered
    for step in range(1, 6):
        interrupt(prove, seconds=step / 50)
    proof = prove()
    for step in range(1, 6):
        interrupt(proof.check, seconds=step / 100)
    assert proof.check()
    assert parent.recurrence().terms(15) == parent.counts(15, algorithm="engine")


def test_ctrl_c_keeps_the_finished_terms(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    parent = graded(1322)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        parent.counts(60, algorithm="engine")
    kept = len(counting.known_counts(parent.patterns()))
    assert 5 < kept < 60
    size = min(kept, 20)
    assert parent.counts(size, algorithm="engine") == oracle.published_counts("1322")[: size + 1]


def test_an_interrupted_table_stays_true(monkeypatch):
    monkeypatch.setattr(prefixes, "_levels", prefixes._levels[:1])
    interrupt(lambda: prefixes._level(5000), seconds=0.02)
    assert len(prefixes._levels) < 5000
    assert W(300).rank(W(300).last()) == W(300).cardinality() - 1


def test_a_held_signal_comes_after_the_item_and_loses_none():
    events = []

    def items():
        for item in range(3):
            signal.raise_signal(signal.SIGINT)
            events.append(item)
            yield item

    with changesignal(signal.SIGINT, lambda *_: events.append("signal")):
        assert list_with_safe_interrupts(items()) == [0, 1, 2]
    assert events == [0, "signal", 1, "signal", 2, "signal"]


@pytest.mark.parametrize(
    ("number", "error"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGALRM, AlarmInterrupt)]
)
def test_a_signal_without_a_jump_is_prompt_and_cannot_be_swallowed(number, error):
    events = []

    @without_jumps
    def careless():
        with suppress(error):
            without_jumps(signal.raise_signal)(number)
            events.append("ignored")
        events.append("went on")

    handlers = signal.getsignal(number), getossignal(number)
    with pytest.raises(error):
        careless()
    assert events == ["went on"]
    assert (signal.getsignal(number), getossignal(number)) == handlers
    with changesignal(number, lambda *_: events.append("harmless")):
        careless()
    assert events[1:] == ["harmless", "ignored", "went on"]


ALARMS_AMID_SWAPS = """
import signal, threading
from cysignals.alarm import AlarmInterrupt, alarm
from cysignals.pysignals import getossignal
from sage_nnperm._runtime.interrupts import list_with_safe_interrupts, without_jumps

def handlers():
    return [(signal.getsignal(n), getossignal(n)) for n in (signal.SIGALRM, signal.SIGINT)]

threading.Thread(target=threading.Event().wait, daemon=True).start()
usual = handlers()
for call in (list_with_safe_interrupts, without_jumps(list)):
    for microseconds in range(100, 1600):
        try:
            alarm(microseconds / 10**6)
            while True:
                call([])
        except AlarmInterrupt:
            assert handlers() == usual
"""


def test_an_alarm_may_come_while_the_handlers_are_swapped():
    command = [sys.executable, "-c", ALARMS_AMID_SWAPS]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("owner", "short_calls", "job"),
    [
        (binary_splitting._Run, "at", lambda: W(50000).cardinality()),
        (writing, "_factored", lambda: repr(W().recurrence())),
        (writing, "_factored", lambda: repr(guess_series(range(9)))),
        (writing, "_factored", lambda: repr(graded("1132, 2213").proof())),
        (summands._Atom, "excess", lambda: graded([]).formula()(5)),
    ],
    ids=["a count", "a recurrence", "a guess", "a proof", "a formula"],
)
def test_sage_cannot_jump_out_of_a_stream_of_short_calls(monkeypatch, owner, short_calls, job):
    jumping, handlers = getossignal(signal.SIGALRM), []
    original = getattr(owner, short_calls)

    def watched(*arguments):
        handlers.append(getossignal(signal.SIGALRM))
        return original(*arguments)

    monkeypatch.setattr(owner, short_calls, watched)
    job()
    assert handlers
    assert jumping not in handlers


def test_threads_may_share_a_class(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    parent = graded(2231)
    sizes = [17, 16, 17, 15]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda size: parent.counts(size, algorithm="engine"), sizes))
    assert results == [oracle.published_counts("1322")[: size + 1] for size in sizes]
