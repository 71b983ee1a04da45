"""Which coincidences ``wilf_classes`` calls theorems."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster
from sage.all import dumps, loads

from sage_nnperm import NonnestingPermutations, wilf_classes
from sage_nnperm._enumerators.scheme.closure import find_schemes
from sage_nnperm._proofs.checker.equivalence import have_one_tree

BY_SERIES = ["1132, 2213", "1233, 1322"]
BY_RECURRENCE = [1223, 1332]
BY_ONE_TREE = ["1123, 2113", "1123, 2133"]
SETS = [*BY_SERIES, *BY_RECURRENCE, *BY_ONE_TREE, 132, 213]
THEOREMS = [BY_SERIES, BY_RECURRENCE, BY_ONE_TREE, [132, 213]]


def test_theorems_are_told_from_evidence():
    classes = wilf_classes(SETS, 8, prove=True)
    assert classes.proved() == list(classes) == THEOREMS
    assert wilf_classes(SETS, 8).proved() == [[132, 213]]
    assert "{1223} = {1332}" in repr(classes) and "{132} ~ {213}" in repr(classes)
    assert loads(dumps(classes)).proved() == THEOREMS
    with pytest.raises(NotImplementedError):
        NonnestingPermutations(avoiding=BY_ONE_TREE[0]).proof()


def test_agreement_of_terms_is_no_theorem():
    for sets in ([123, 132], [1324, 1234], [1223, "1332, 4321"]):
        classes = wilf_classes(sets, 3, prove=True)
        assert list(classes) == [sets] and classes.proved() == []
        assert " = {" not in repr(classes)
    assert wilf_classes([[[]], 1], 0, prove=True).proved() == []


def test_rules_with_one_tree_have_the_same_counts():
    names = [*BY_ONE_TREE, *BY_SERIES, "1212, 1213", "1212, 1232", "1212, 2131", "132", "123"]
    classes = [NonnestingPermutations(avoiding=name) for name in names]
    rules = [(scheme.rule, P.counts(9)) for P in classes for scheme in find_schemes(P.patterns())]
    same = [(a, b) for a in rules for b in rules if a is not b and have_one_tree(a[0], b[0])]
    assert same and all(a[1] == b[1] for a, b in same)


def test_on_a_process_pool():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert wilf_classes(SETS, 6, pool, prove=True).proved() == THEOREMS


def test_on_a_dask_cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        assert wilf_classes(SETS, 6, client.get_executor(), prove=True).proved() == THEOREMS


def test_prove_is_true_or_false():
    with pytest.raises(TypeError, match="True or False"):
        wilf_classes([123], 4, prove="no")
