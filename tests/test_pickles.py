"""Stored objects open whole, in a fresh process and in every later release.

To store the objects of a new format, run this file with the name of a new folder, and then
perhaps the names of the objects.
"""

import copy
import pickletools
import subprocess
import sys
import zlib
from pathlib import Path

import oracle
import pytest
from sage.all import QQ, catalan_number, dumps, factorial, load, loads, polygens

from sage_nnperm import (
    AlgebraicSeries,
    NonnestingPermutation,
    NonnestingPermutations,
    SuccessionRule,
    W,
    _restore,
    guess_series,
    paper,
    wilf_classes,
)

z, C = polygens(QQ, "z, C")
TREE = W().generating_tree()
OBJECTS = {
    "w_sized": lambda: W(5),
    "w_graded": W,
    "twin_sized": lambda: NonnestingPermutations(4, avoiding=321),
    "unrestricted_sized": lambda: NonnestingPermutations(3),
    "unrestricted_graded": NonnestingPermutations,
    "cubic_graded": lambda: NonnestingPermutations(avoiding=231),
    "engine_sized": lambda: NonnestingPermutations(6, avoiding="1132, 3312"),
    "engine_graded": lambda: NonnestingPermutations(avoiding=1324),
    "finite_graded": lambda: NonnestingPermutations(avoiding="123, 321"),
    "empty_graded": lambda: NonnestingPermutations(avoiding=[[]]),
    "element_sized": lambda: W(12).unrank(10**7),
    "element_graded": lambda: NonnestingPermutations(avoiding=1324)("213213"),
    "element_plain": lambda: NonnestingPermutation("112233"),
    "element_empty": lambda: W(0).first(),
    "tree": lambda: TREE,
    "rule_of_w": TREE.succession_rule,
    "rule_of_a_user": lambda: SuccessionRule(3, range),
    "rule_observed": lambda: TREE.check_labelling(TREE.label, 3),
    "refutation": lambda: TREE.check_labelling(len, 3),
    "algebraic_series": lambda: AlgebraicSeries(1 + z * C**2 - C, [1]),
    "recurrence": lambda: W().recurrence(),
    "guess_algebraic": lambda: guess_series(map(catalan_number, range(12))),
    "guess_d_finite": lambda: guess_series(map(factorial, range(12))),
    "wilf_classes": lambda: wilf_classes([123, "321", [1, 3, 2]], 5),
    "report": lambda: paper.verify(checks=[5]),
    "formula": lambda: NonnestingPermutations(avoiding="123, 132").formula(),
    "formula_guessed": lambda: guess_series(map(catalan_number, range(12))).formula(),
    "recurrence_guessed": lambda: guess_series(map(factorial, range(12))).recurrence(),
    "guess_exponential": lambda: NonnestingPermutations(avoiding="1212, 1321").guess(15),
    "scheme": lambda: W().scheme(),
    "scheme_finer": lambda: NonnestingPermutations(avoiding=1322).scheme(),
    "proof_cited": lambda: W().proof(),
    "proof_descendants": lambda: W().proof(algorithm="scheme"),
    "proof_labels": lambda: NonnestingPermutations(avoiding="1212, 2231").proof(),
    "proof_recurrence": lambda: NonnestingPermutations(avoiding="1213, 3121").proof(),
    "proof_product": lambda: NonnestingPermutations(avoiding=1223).proof(),
    "proof_renewal": lambda: NonnestingPermutations(avoiding=1322).proof(),
    "wilf_classes_proved": lambda: wilf_classes([1223, 1332], 5, prove=True),
}
STORED = sorted((oracle.DATA / "pickles").glob("*/*.sobj"))


def assert_same(opened, made):
    assert (type(opened), repr(opened)) == (type(made), repr(made))
    if isinstance(made, NonnestingPermutations) or made is TREE:
        assert opened is made
    elif isinstance(made, NonnestingPermutation):
        assert (opened, hash(opened), opened.parent()) == (made, hash(made), made.parent())
    elif isinstance(made, SuccessionRule):
        assert opened.label_counts(3) == made.label_counts(3)
    else:
        assert opened == made


def test_every_kind_is_stored():
    assert {path.stem for path in STORED} == set(OBJECTS)


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_stored_objects_open(path):
    assert_same(load(str(path)), OBJECTS[path.stem]())


@pytest.mark.parametrize(
    "path", [x for x in STORED if x.stem.startswith("proof")], ids=lambda x: x.stem
)
def test_stored_proofs_still_pass_the_checker(path):
    assert load(str(path)).check() is True


@pytest.mark.parametrize("name", OBJECTS)
def test_a_pickle_names_nothing_private(name):
    made = OBJECTS[name]()
    assert_same(loads(dumps(made)), made)
    texts = [
        x for _, x, _ in pickletools.genops(zlib.decompress(dumps(made))) if isinstance(x, str)
    ]
    assert not [text for text in texts if "sage_nnperm." in text]


def test_a_pickle_holds_no_cache():
    parent = NonnestingPermutations(6, avoiding=2143)
    before = dumps(parent)
    parent.list(), parent.cardinality(), parent.an_element()
    assert dumps(parent) == before
    assert copy.deepcopy([parent, parent.first()]) == [parent, parent.first()]


def test_in_a_fresh_process():
    program = (
        "import pickle, sys, zlib\n"
        "word = pickle.loads(zlib.decompress(sys.stdin.buffer.read()))\n"
        "print(word, word.parent().cardinality())"
    )
    result = subprocess.run(
        [sys.executable, "-c", program], input=dumps(W(5).first()), capture_output=True
    )
    assert result.stdout.decode() == f"{W(5).first()} 406\n"


def test_a_later_format_is_named_as_the_cause():
    with pytest.raises(ValueError, match="later release"):
        _restore(2, "guess")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True)
    for name in sys.argv[2:] or OBJECTS:
        (folder / f"{name}.sobj").write_bytes(dumps(OBJECTS[name]()))
