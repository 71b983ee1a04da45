"""Threads, forks and Dask. What could crash runs in a new process, where Sage is not yet loaded."""

import ast
import faulthandler
import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.util import resolve_name

import oracle
import pytest

from sage_nnperm import NonnestingPermutations, W, _stored, guess_series, paper
from sage_nnperm._runtime.locks import ForkSafeLock
from sage_nnperm._runtime.resources import cores, free_memory

PATIENCE = 120  # seconds, after which a process is taken to hang


def run_cold(*arguments):
    """Run Python so that a crash prints a traceback, an option which Sage alone cannot bear."""
    result = subprocess.run(
        [sys.executable, "-X", "faulthandler", *arguments],
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


IN_THREADS = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
from sage_nnperm import W, NonnestingPermutations as N

def use(patterns):
    P = N(5, patterns)
    word = P.random_element()
    return (
        N(avoiding=patterns).counts(9), P.list(), P.unrank(P.rank(word)) == word,
        list(word) in P, P.distribution("descents"), P.distribution("descents", "plateaus"),
    )

classes = 2 * [None, 123, 321, 132, 1324, "1132, 2213", "123, 132"]
sys.setswitchinterval(1e-5)
threading.stack_size(512 * 1024)
with ThreadPoolExecutor(4) as pool:
    results = list(pool.map(use, classes))
    large = pool.submit(W(4000).cardinality).result()
    print(len(pool.submit(N(1000, 1324).first).result()))
    print(pool.submit(W().asymptotics).exception())
    print(pool.submit(W(2).first().to_dyck_word).exception())
print("sage.all" in sys.modules)
print(results == list(map(use, classes)), large == W().counts(4000)[-1])
print(W().asymptotics())
"""


def test_counting_works_in_threads_and_leaves_the_algebra_whole():
    length, algebra, loading, loaded, agreement, asymptotics = run_cold("-c", IN_THREADS)
    assert (length, loaded, agreement) == ("2000", "False", "True True")
    assert "only in the main thread" in algebra
    assert "import sage.all" in loading
    assert asymptotics == str(W().asymptotics())


FIRST_IMPORT = """
from concurrent.futures import ThreadPoolExecutor
print(repr(ThreadPoolExecutor().submit(__import__, "sage_nnperm").exception()))
from sage_nnperm import W
print(W(5).cardinality())
"""


def test_a_first_import_in_a_thread_is_told_what_to_do():
    refusal, count = run_cold("-c", FIRST_IMPORT)
    assert refusal.startswith("ImportError") and "main thread" in refusal
    assert count == "406"


CTRL_C_WHILE_LOADING = """
import signal, sys

class CtrlC:
    def find_spec(self, name, *arguments):
        if name in ("sage.categories.rings", "sage.combinat.all"):
            signal.raise_signal(signal.SIGINT)

sys.meta_path.insert(0, CtrlC())
for statement in ("import sage_nnperm", "from sage_nnperm import guess_series"):
    try:
        exec(statement)
    except KeyboardInterrupt:
        print("interrupted")
from sage_nnperm import W
print(W().minimal_polynomial())
"""


def test_ctrl_c_while_sage_loads_breaks_nothing():
    assert run_cold("-c", CTRL_C_WHILE_LOADING) == [
        *2 * ["interrupted"],
        str(W().minimal_polynomial()),
    ]


TREES = {
    ".".join(path.relative_to(oracle.ROOT).with_suffix("").parts): ast.parse(path.read_text())
    for path in (oracle.ROOT / "sage_nnperm").rglob("*.py")
}


def imports_all_of_sage(node, module):
    if isinstance(node, ast.ImportFrom):
        source = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
        return any(map(needs_all_of_sage, [source, *(f"{source}.{x.name}" for x in node.names)]))
    return isinstance(node, ast.Import) and any(needs_all_of_sage(x.name) for x in node.names)


@cache
def needs_all_of_sage(module):
    top_level = TREES[module].body if module in TREES else []
    return module == "sage.all" or any(imports_all_of_sage(node, module) for node in top_level)


def unguarded_imports(module):
    for function in ast.walk(TREES[module]):
        if isinstance(function, ast.FunctionDef):
            nodes = list(ast.walk(function))
            guards = [node.lineno for node in nodes if getattr(node, "id", "") == "load_sage"]
            for node in nodes:
                if imports_all_of_sage(node, module) and not any(x < node.lineno for x in guards):
                    yield f"{module}.{function.name}"


def test_only_load_sage_loads_sage():
    plain = [module for module in TREES if not needs_all_of_sage(module)]
    found = [name for module in plain for name in unguarded_imports(module)]
    assert found == ["sage_nnperm._runtime.loading._import_all"]
    for kind in _stored._PLAIN:
        assert f"sage_nnperm.{_stored._RESULTS[kind].partition(':')[0]}" in plain


def test_every_method_works_in_a_thread_or_says_what_to_do():
    *faults, total = run_cold(oracle.ROOT / "tests" / "every_method.py")
    assert faults == []
    assert int(total.split()[0]) > 500


def test_algebra_in_a_thread_says_what_to_do():
    calls = [lambda: guess_series(range(9)), paper.verify, paper.kernel_method]
    with ThreadPoolExecutor(1) as pool:
        for call in (*calls, paper.function_field_element, paper.conjugates):
            with pytest.raises(RuntimeError, match="ProcessPoolExecutor"):
                pool.submit(call).result()


def succeeds_in_a_fork(function):
    def run():
        faulthandler.dump_traceback_later(PATIENCE, exit=True, file=sys.__stderr__)
        function()

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join()
    return child.exitcode == 0


def test_a_child_finds_a_held_lock_free():
    lock = ForkSafeLock()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(lock.__enter__).result()
        assert succeeds_in_a_fork(lambda: lock.__enter__())


def test_a_fork_while_another_thread_counts():
    sizes = range(9, 13)

    def count():
        words = [NonnestingPermutations(size, 1432).last() for size in sizes]
        assert [word.parent().rank(word) + 1 for word in words] == [
            word.parent().cardinality() for word in words
        ]

    thread = threading.Thread(target=count)
    thread.start()
    outcomes = [succeeds_in_a_fork(count) for _ in range(3)]
    thread.join()
    assert all(outcomes)


def test_a_child_forked_from_a_thread_refuses_algebra():
    def guess():
        with pytest.raises(RuntimeError, match="main thread"):
            W().guess(60)

    outcomes = []
    thread = threading.Thread(target=lambda: outcomes.append(succeeds_in_a_fork(guess)))
    thread.start()
    thread.join()
    assert outcomes == [True]
    assert succeeds_in_a_fork(lambda: W().guess(60).minimal_polynomial())


def test_on_dask():
    distributed = pytest.importorskip("distributed")
    graded = NonnestingPermutations(avoiding="1132, 3312")
    limits = {"n_workers": 1, "threads_per_worker": 1, "memory_limit": 2 * 10**9}
    with distributed.Client(dashboard_address=None, host="127.0.0.1", **limits) as client:
        assert client.submit(graded.counts, 14).result(PATIENCE) == graded.counts(14)
        with pytest.raises(RuntimeError, match="main thread"):
            client.submit(graded.guess, 14).result(PATIENCE)
        assert client.submit(cores).result(PATIENCE) == 1
        assert 0 < client.submit(free_memory).result(PATIENCE) < 2 * 10**9
