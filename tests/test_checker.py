"""An altered proof must fail, and the checker must stand alone."""

import ast
from random import Random

import oracle
import pytest

from sage_nnperm import NonnestingPermutations, _restore
from sage_nnperm._proofs.checker import routes, table_check

SCHEME, SOLUTION = 0, 1
BACKWARDS, TABLES, LAYOUTS, RULE = 1, 2, 3, 4
FORBIDDEN, INSERTIONS, SINGLES, SIZES, MOVES = 2, 3, 4, 1, 1
KINDS = ["123, 132", "1132, 2213", "123", "1212, 2231", "1213, 3121", "1223", "1122, 2311"]
FINER = ["1122, 2311", "1122, 1322", "1213, 1322", "1132, 2312", "1223, 2231"]


def stored(patterns):
    graded = NonnestingPermutations(avoiding=patterns)
    return graded, graded.proof(algorithm="scheme").__reduce__()[1][-1]


def at(data, path):
    return at(data[path[0]], path[1:]) if path else data


def altered(data, path, change):
    if not path:
        return change(data)
    first, *rest = path
    return (*data[:first], altered(data[first], rest, change), *data[first + 1 :])


def numbers(data, path=()):
    """Yield the path to each integer."""
    if isinstance(data, tuple):
        for index, item in enumerate(data):
            yield from numbers(item, (*path, index))
    elif isinstance(data, int):
        yield path


def passes(graded, data):
    try:
        return _restore(1, "proof", graded, data).check()
    except ArithmeticError:
        return False


def assert_all_fail(graded, data, paths, change):
    assert passes(graded, data) and paths
    assert [path for path in paths if passes(graded, altered(data, path, change))] == []


def forbid_a_child(table):
    child = (0, *table[INSERTIONS][0][:2], *((0, 0) if table[SINGLES] else ()))
    return altered(table, [FORBIDDEN], lambda parts: (*parts, (child,)))


@pytest.mark.parametrize("patterns", ["132", "1132, 2213", "1122, 2311"])
def test_an_altered_table_fails(patterns):
    graded, data = stored(patterns)
    tables = [(SCHEME, TABLES, i) for i in range(len(data[SCHEME][TABLES]))]
    with_parts = [(*path, FORBIDDEN) for path in tables[1:] if at(data, path)[FORBIDDEN]]
    assert_all_fail(graded, data, with_parts, lambda parts: parts[1:])
    assert_all_fail(graded, data, tables, forbid_a_child)
    assert_all_fail(graded, data, [(*path, INSERTIONS) for path in tables], lambda all: all[1:])


def in_tables(data, field):
    return [path for path in numbers(data) if path[:2] == (SCHEME, TABLES) and path[3] == field]


@pytest.mark.parametrize("patterns", ["132", "1122, 2311"])
def test_an_altered_insertion_fails(patterns):
    graded, data = stored(patterns)
    assert_all_fail(graded, data, in_tables(data, INSERTIONS), lambda number: number + 1)


@pytest.mark.parametrize("patterns", FINER)
def test_a_proof_with_finer_tables(patterns):
    graded, data = stored(patterns)
    assert in_tables(data, SINGLES) and passes(graded, data)
    assert graded.proof()._series().coefficients(14) == graded.counts(14, algorithm="engine")


@pytest.mark.parametrize("patterns", FINER[:2])
def test_an_altered_flag_fails(patterns):
    graded, data = stored(patterns)
    # The lowest letter has none below it, and the first has none before it.
    flags = [
        path
        for path in in_tables(data, FORBIDDEN)
        if (path[-1] == 3 and at(data, path[:-1])[0] > 0) or (path[-1] == 4 and path[-2] > 0)
    ]
    assert_all_fail(graded, data, flags, lambda flag: 1 - flag)


@pytest.mark.parametrize("patterns", FINER[:2])
def test_an_altered_kind_of_block_fails(patterns):
    graded, data = stored(patterns)
    runs = [path for path in in_tables(data, SINGLES) if not at(data, path)]
    assert_all_fail(graded, data, runs, lambda _: 1)
    tables = range(len(data[SCHEME][TABLES]))
    kinds = [(SCHEME, TABLES, table, SINGLES) for table in tables]
    assert_all_fail(graded, data, kinds, lambda singles: (*singles[:-1], 0))
    assert_all_fail(graded, data, kinds, lambda _: ())


def test_a_block_may_be_neither_empty_nor_wrongly_single():
    one, run = table_check._Piece(0, 0, True), table_check._Piece(0, 0, False)
    rest = run._replace(may_be_empty=True)
    assert table_check._is_fusion([one], 1, [1]) and table_check._is_fusion([one, rest], 1, [0])
    for pieces, single in ([rest], 0), ([rest, rest], 0), ([one, rest], 1), ([run], 1):
        assert not table_check._is_fusion(pieces, 1, [single])


def test_a_variable_must_stay_positive():
    def rule(constant):
        return ((2, ((0, (), ((constant, 1, 1), (1, 0, 0)), 1),)),)

    assert routes.read_rule(rule(-1))
    with pytest.raises(ArithmeticError, match="below 1"):
        routes.read_rule(rule(-2))


@pytest.mark.parametrize("patterns", KINDS)
def test_an_altered_move_fails(patterns):
    graded, data = stored(patterns)
    paths = [path for path in numbers(data) if path[:2] == (SCHEME, RULE)]
    assert_all_fail(graded, data, Random(1).sample(paths, min(15, len(paths))), lambda x: x + 1)
    moves = [(SCHEME, RULE, i, MOVES) for i, shape in enumerate(data[SCHEME][RULE]) if shape[MOVES]]
    assert_all_fail(graded, data, moves, lambda all: all[1:])


@pytest.mark.parametrize("patterns", ["123, 132", "1132, 2213", "123"])
def test_an_altered_bound_fails(patterns):
    graded, data = stored(patterns)
    layouts = [(SCHEME, LAYOUTS, i) for i in range(len(data[SCHEME][LAYOUTS]))]
    bounded = [(*path, SIZES, *i) for path in layouts for i in numbers(at(data, path)[SIZES])]
    assert_all_fail(graded, data, bounded, lambda size: size + 1)
    assert_all_fail(graded, data, [(SCHEME, LAYOUTS)], lambda all: all[:-1])


def test_an_unbounded_size_cannot_be_called_bounded():
    graded, data = stored("112")
    ((table, sizes, shape, _),) = data[SCHEME][LAYOUTS]
    layouts = tuple((table, tuple(size or k for size in sizes), shape, ()) for k in range(1, 9))
    data = altered(data, [SCHEME, LAYOUTS], lambda _: layouts)
    data = altered(data, [SCHEME, RULE], lambda _: ((0, ((0, (), (), 1),)),))
    with pytest.raises(ArithmeticError, match=r"other children|no layout allows"):
        _restore(1, "proof", graded, data).check()


@pytest.mark.parametrize(
    ("patterns", "fields"),
    [
        # All but the weights and first terms of the basis, of which there are more than needed.
        *((patterns, [(1, 0), (2,), (3,), (4,), (5,)]) for patterns in KINDS[:4]),
        ("1213, 3121", [(2,), (3,), (4,)]),
        ("1223", [(1,), (2,), (3,), (4, 0, 2), (4, 1, 4)]),
    ],
)
def test_an_altered_coefficient_fails(patterns, fields):
    graded, data = stored(patterns)
    random = Random(2)
    for field in fields:
        paths = list(numbers(at(data[SOLUTION], field), (SOLUTION, *field)))
        chosen = random.sample(paths, min(5, len(paths)))
        assert [
            path for path in chosen if passes(graded, altered(data, path, lambda x: x + 1))
        ] == []


def test_the_basis_must_be_singled_out():
    graded, data = stored("112")
    assert_all_fail(graded, data, [(SOLUTION, 1, 2, 0)], lambda terms: (0,) * len(terms))
    assert_all_fail(graded, data, [(SOLUTION, 1, 2, 0)], lambda terms: ())


def test_a_proof_holds_for_its_own_patterns_and_direction_only():
    graded, data = stored("132")
    other = NonnestingPermutations(avoiding=123)
    assert not passes(other, data)
    assert not passes(other, altered(data, [SCHEME, 0], lambda _: other.patterns()))
    assert not passes(graded, altered(data, [SCHEME, BACKWARDS], lambda backwards: not backwards))
    assert not passes(graded, (data[SCHEME], stored("123")[1][SOLUTION]))


@pytest.mark.parametrize("patterns", KINDS)
def test_whatever_passes_is_true(patterns):
    graded, data = stored(patterns)
    counts, random, paths = graded.counts(12, algorithm="engine"), Random(3), list(numbers(data))
    for path in random.sample(paths, 40):
        step = random.choice((-2, -1, 1))
        if passes(graded, changed := altered(data, path, lambda x, step=step: x + step)):
            assert _restore(1, "proof", graded, changed)._series().coefficients(12) == counts


def imported_by(folder):
    for path in (oracle.ROOT / "sage_nnperm" / folder).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                yield node.level, node.module or ""
            elif isinstance(node, ast.Import):
                yield from ((0, alias.name) for alias in node.names)


def test_the_checker_shares_no_code_with_the_search_or_the_solver():
    own = list(imported_by("_proofs/checker"))
    assert (1, "routes") in own
    assert [(level, name) for level, name in own if level > 1 or "sage_nnperm" in name] == []
    assert [name for _, name in imported_by("_proofs/solver") if "checker" in name] == []
