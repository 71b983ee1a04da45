import weakref
from collections import defaultdict
from concurrent.futures import Executor, Future
from itertools import combinations

import oracle
import pytest
from distributed import Client, LocalCluster

from sage_nnperm import NonnestingPermutations, W, wilf_classes
from sage_nnperm._enumerators.engine import counting
from sage_nnperm._enumerators.engine.automaton import EngineAutomaton
from sage_nnperm._enumerators.scheme import by_scheme


class Recording(Executor):
    """Runs each task at once, and is interrupted when it has run enough of them."""

    def __init__(self, most=None):
        self.tasks, self.most = [], most

    def submit(self, function, /, *task):
        future = Future()
        if len(self.tasks) == self.most:
            future.set_exception(KeyboardInterrupt())
        else:
            self.tasks.append(task[:2])
            future.set_result(function(*task))
        return future


@pytest.fixture(autouse=True)
def nothing_counted_yet(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    monkeypatch.setattr(by_scheme, "_known", {})


def literal_classes(sets, size):
    groups = defaultdict(list)
    for patterns in sets:
        groups[tuple(len(oracle.avoiders(n, *patterns)) for n in range(size + 1))].append(patterns)
    return list(groups.values())


def test_classes_follow_the_definition():
    sets = list(combinations(oracle.all_patterns(3), 2))
    assert wilf_classes(sets, 5) == literal_classes(sets, 5)


def test_only_tied_representatives_are_counted():
    executor = Recording()
    classes = wilf_classes([1223, 3221, 1332, 1122, 2211], 8, executor)
    assert classes == [[1223, 3221, 1332], [1122, 2211]]
    assert dict(executor.tasks) == {((1, 2, 2, 3),): 8, ((1, 3, 3, 2),): 8, ((1, 1, 2, 2),): 2}
    assert len(executor.tasks) == len(set(executor.tasks))


def test_an_interrupted_sweep_resumes():
    first, second = Recording(most=9), Recording()
    with pytest.raises(KeyboardInterrupt):
        wilf_classes([1223, 1332], 8, first)
    assert wilf_classes([1223, 1332], 8, second) == [[1223, 1332]]
    assert not set(first.tasks) & set(second.tasks)
    assert len(first.tasks + second.tasks) == 2 * 9


def test_a_set_past_its_budget_costs_the_others_nothing():
    classes = wilf_classes([123456789, 1223, 123456798, 1332, 987654321], 10, memory="500kB")
    assert classes == [[1223, 1332]]
    assert classes.unfinished() == [123456789, 987654321, 123456798]
    assert classes.counts()[0][:10] == oracle.PROTOTYPE["1223"]
    assert "unfinished" in repr(classes)


def test_a_table_is_freed_without_waiting_for_the_garbage_collector():
    automaton = EngineAutomaton(((1, 3, 2, 4),), threads=1)
    assert automaton.count(6) == oracle.PROTOTYPE["1324"][6]
    reference = weakref.ref(automaton)
    del automaton
    assert reference() is None


def test_any_form_of_a_set():
    classes = wilf_classes(
        iter([W(), iter([3, 2, 1]), NonnestingPermutations(avoiding=132), []]), 6
    )
    assert classes == [[W(), [3, 2, 1]], [NonnestingPermutations(avoiding=132)], [[]]]
    assert wilf_classes([], 3) == []


def test_on_a_dask_cluster():
    sets = list(combinations(oracle.LENGTH_3, 2))
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        assert wilf_classes(sets, 5, client.get_executor()) == literal_classes(sets, 5)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 20


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (("123, 132", 5), TypeError, "collection"),
        ((["1-2"], 5), ValueError, "vincular"),
        (([123], -1), ValueError, "nonnegative"),
        (([123], 10**6), ValueError, "limited"),
        (([123], 5, "dask"), TypeError, "get_executor"),
    ],
)
def test_bad_input(arguments, error, cause):
    with pytest.raises(error, match=cause):
        wilf_classes(*arguments)
