"""Long calls show progress to a person, with a bar where the total is known, and to no one else."""

import io
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from sage_nnperm import NonnestingPermutations, W, guess_series, wilf_classes
from sage_nnperm._research import command_line
from sage_nnperm._runtime import progress
from sage_nnperm._runtime.progress import Progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def written(monkeypatch):
    """Return what a call writes to the standard error, if it counts as long from its start."""

    def run(call, stdout=None, stderr=None):
        stdout, stderr = stdout or Terminal(), stderr or Terminal()
        with monkeypatch.context() as patch:
            patch.setattr(progress, "QUIET_SECONDS", 0)
            patch.setattr(progress, "REFRESH_SECONDS", 0)
            patch.setattr(sys, "stdout", stdout)
            patch.setattr(sys, "stderr", stderr)
            call()
        return stderr.getvalue()

    return run


def on_screen(text):
    """Return the lines that a terminal is left with."""
    lines = []
    for line in text.split("\n"):
        shown = ""
        for piece in line.split("\r"):
            shown = piece + shown[len(piece) :]
        lines.append(shown.rstrip())
    return lines


WITH_A_TOTAL = {
    "counts of W": lambda: W().counts(50),
    "a list": lambda: W(6).list(),
    "the array of labels": lambda: W().generating_tree().succession_rule().counts(20),
    "a distribution by listing": lambda: W(5).distribution(len),
    "counts by a scheme": lambda: NonnestingPermutations(avoiding=213).scheme().counts(50),
    "a guess": lambda: guess_series(W().counts(60)),
    "a sweep": lambda: wilf_classes([123, 132, 112], 5),
}


@pytest.mark.parametrize("name", WITH_A_TOTAL)
def test_a_known_total_gives_a_bar_and_the_time_left(name, written):
    text = written(WITH_A_TOTAL[name])
    assert re.search(r"[1-9]\d*%\|.*\| \d\d:\d\d, \d\d:\d\d left", text)
    assert on_screen(text) == [""]


def report():
    with Progress("searching") as line:
        line.update("7 states")


@pytest.mark.parametrize(
    ("stdout", "stderr", "shown"),
    [
        (Terminal, Terminal, True),
        (Notebook, Notebook, True),
        (io.StringIO, Terminal, False),
        (Terminal, io.StringIO, False),
    ],
)
def test_progress_is_for_terminals_and_notebooks(stdout, stderr, shown, written):
    output = stdout()
    text = written(report, output, stderr())
    assert bool(re.search(r"searching: \d\d:\d\d, 7 states", text)) == bool(text) == shown
    assert output.getvalue() == ""


def test_other_threads_are_silent(written):
    with ThreadPoolExecutor(1) as pool:
        assert written(lambda: pool.submit(report).result()) == ""


def test_jobs_within_jobs_share_a_line_that_an_error_erases(written):
    def fail():
        with pytest.raises(KeyboardInterrupt), Progress("outer", 10**400) as outer:
            outer.update(done=10**399)
            report()
            outer.update(done=5 * 10**399)
            raise KeyboardInterrupt

    text = written(fail)
    assert re.search("outer:  10%.*searching.*outer:  50%", text)
    assert on_screen(text) == [""]


def test_the_bar_makes_way_for_the_lines_of_a_b_file(written, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", "3"])
    terminal = Terminal()
    text = written(command_line.main, terminal, terminal)
    assert "left" in text
    assert on_screen(text) == ["0 1", "1 1", "2 4", "3 17", ""]
