"""The promises about the package as a whole: its surface, its imports and its examples."""

import pkgutil
import shutil
import subprocess
import sys
from pathlib import Path

import oracle
import public_names
import pytest

import sage_nnperm
from sage_nnperm import paper

PACKAGE = Path(sage_nnperm.__file__).parent


def test_every_public_name_has_an_example():
    objects = public_names.everything()
    assert len(objects) > 80
    assert [name for name, x in objects.items() if not public_names.has_example(x)] == []


def test_no_public_name_is_left_out_of_the_reference():
    assert public_names.left_out() == []


@pytest.mark.parametrize(
    ("page", "name"),
    [("paper", "sage_nnperm.paper.U"), ("trees", "GeneratingTree"), ("series", "Recurrence")],
)
def test_a_name_left_out_is_noticed(page, name, monkeypatch):
    monkeypatch.delitem(public_names.PAGES, page)
    assert any(line.endswith(name) for line in public_names.left_out())


def test_nothing_is_public_by_accident():
    def visible(module):
        return {name for name in dir(module) if not name.startswith("_")}

    assert visible(sage_nnperm) == {*sage_nnperm.__all__, "paper"}
    assert visible(paper) == set(paper.__all__)
    modules = [module.name for module in pkgutil.walk_packages([str(PACKAGE)], "sage_nnperm.")]
    assert [name for name in modules if "._" not in name] == ["sage_nnperm.paper"]


@pytest.mark.parametrize(
    "code",
    [
        "assert W(5).cardinality() == 406 and W(4000).cardinality() and W(9).random_element()\n"
        "assert NonnestingPermutations(6, 1324)[5000] and W().generating_tree().succession_rule()\n"
        "assert not {'sage.all', 'sage.symbolic.ring', 'matplotlib'} & set(sys.modules)",
        "W().asymptotics(), NonnestingPermutations(avoiding=132).closed_form()\n"
        "assert 'sage.interfaces.maxima_lib' not in sys.modules",
        "W().generating_series()[9]",
        "W(3).first().to_dyck_word()",
        "W(3).first().plot()",
        "W(3).first()._unicode_art_()",
        "NonnestingPermutations(avoiding=132).counts(9)",
        "NonnestingPermutations(avoiding=12).generating_tree().succession_rule().guess()",
        "from sage_nnperm import paper; paper.U()",
    ],
)
def test_plain_python_needs_no_other_import(code):
    program = f"import sys\nfrom sage_nnperm import W, NonnestingPermutations\n{code}"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_wrong_example_fails_on_any_page(tmp_path):
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(oracle.ROOT / name, tmp_path)
    wrong = "sage: 2^3  # long time, needs nothing\n1\n"
    places = {
        "README.md": f"```\n{wrong}```\n",
        "docs/page.md": f"```sage\n{wrong}```\n",
        "doctests/transcript.md": f"```\n{wrong}```\n",
    }
    for name, text in places.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 1
    assert all(f"FAILED {name}" in result.stdout for name in places)
