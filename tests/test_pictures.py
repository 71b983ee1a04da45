"""Plots, characters, LaTeX and the Jupyter kernel."""

import os
import shutil
import subprocess
import sys

import pytest
from jupyter_client.manager import start_new_kernel
from sage.all import ascii_art, catalan_number, factorial, latex, unicode_art
from sage.plot.arc import Arc
from sage.plot.point import Point
from sage.plot.text import Text

from sage_nnperm import (
    NonnestingPermutation,
    NonnestingPermutations,
    SuccessionRule,
    W,
    guess_series,
    paper,
    wilf_classes,
)
from sage_nnperm._drawing.word_plots import ACCENT

TREE = W().generating_tree()
AWKWARD = r"\input{missing} $x_1^2$ 100% #1 & ~ <b> [a]"


def primitives(picture, kind):
    return [primitive for primitive in picture if isinstance(primitive, kind)]


def dots(picture, colour=None):
    return sorted(
        pair
        for points in primitives(picture, Point)
        if colour in (None, points.options()["rgbcolor"])
        for pair in zip(points.xdata, points.ydata, strict=True)
    )


def test_an_arc_diagram_shows_the_arcs_and_the_letters():
    word = W(11).unrank(10**6)
    picture = word.plot()
    assert [(a.x - a.r1, a.x + a.r1) for a in primitives(picture, Arc)] == word.arcs()
    assert [int(text.string) for text in primitives(picture, Text)] == word


def test_a_grid_shows_the_letters_and_the_highlight():
    word = NonnestingPermutation("44321321")
    assert dots(word.plot("grid")) == list(enumerate(word, 1))
    assert dots(word.plot("grid", highlight="prefix"), ACCENT) == list(enumerate(word[:5], 1))
    (_, a), (_, b), (_, c) = dots(word.plot("grid", highlight=132), ACCENT)
    assert a < c < b
    assert [y for _, y in dots(W(3).last().plot("deviation"))] == [-0.25, 0.25] * 3


@pytest.mark.parametrize(
    ("show", "caption"), [("words", "2121"), ("labels", "(0, 2)"), ("both", "2121  (0, 2)")]
)
def test_a_tree_shows_each_node(show, caption):
    captions = [text.string for text in primitives(TREE.plot(3, show=show), Text)]
    assert (len(captions), caption in captions) == (23, True)


def test_pictures_render(tmp_path):
    words = [W(0).first(), W(1).first(), W(5).last(), W(2000).random_element()]
    pictures = [word.plot() for word in words] + [word.plot("grid") for word in words[:3]]
    for picture in [*pictures, TREE.plot(0), TREE.plot(2, show="both")]:
        picture.save(tmp_path / "picture.png")
        assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: W(3).first().plot("bars"), "style"),
        (lambda: W(3).first().plot(highlight="suffix"), "highlight"),
        (lambda: W(3).first().plot(highlight=123), "avoids 123"),
        (lambda: W(999).first().plot("arcs"), "limited"),
        (lambda: W(999).first().tikz(), "limited"),
        (lambda: TREE.plot(2, show="all"), "show"),
        (lambda: TREE.plot(40), "at most 5"),
    ],
)
def test_bad_requests(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_characters():
    word = NonnestingPermutation("323211")
    assert str(unicode_art(word)).splitlines() == ["  ╭───╮    ", "╭─┼─╮ │ ╭─╮", "3 2 3 2 1 1"]
    assert str(ascii_art(word)).splitlines() == ["  .---.    ", ".-+-. | .-.", "3 2 3 2 1 1"]
    assert str(ascii_art(W(0).first())) == "[]"


def test_letters_above_9_stand_apart():
    word = W(12).first()
    letters = list(map(str, word))
    assert str(ascii_art(word)).splitlines()[-1].split() == str(latex(word)).split(r"\;") == letters
    assert "1 2 3 4 5 6 7 8 9 10" in repr(NonnestingPermutations(avoiding=range(1, 11)))


@pytest.mark.skipif(not (shutil.which("pdflatex") or os.getenv("CI")), reason="needs pdflatex")
def test_latex_compiles_and_text_stays_text(tmp_path):
    objects = [
        *(W(), W(3), NonnestingPermutations(), NonnestingPermutations(2, avoiding=[[]])),
        *(W(0).first(), W(12).first(), TREE, TREE.succession_rule()),
        TREE.check_labelling(TREE.label, 2),
        SuccessionRule(AWKWARD, lambda label: [label, label, "[b]"]),
        guess_series(map(catalan_number, range(12))),
        guess_series(map(factorial, range(12))),
        guess_series(range(12)),
        *(W().recurrence(), W()._series(), wilf_classes([123, 321], 4), paper.verify(checks=[5])),
    ]
    body = [rf"\[ {latex(x)} \]" for x in objects] + [W(12).first().tikz("prefix").content()]
    preamble = r"\documentclass{article}\usepackage{amsmath,tikz}\begin{document}"
    (tmp_path / "all.tex").write_text("\n\n".join([preamble, *body, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:]


def test_the_jupyter_kernel(monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    manager, client = start_new_kernel(kernel_name="sagemath", startup_timeout=180)

    def outputs(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=180)
        assert reply["content"]["status"] == "ok", reply["content"]
        return [message["content"] for message in messages]

    def result(code):
        return next(content["data"] for content in outputs(code) if "data" in content)

    try:
        outputs("from sage_nnperm import *; from sage_nnperm import paper")
        assert result("W(5)")["text/plain"] == repr(W(5))
        outputs("%display latex")
        for code, expected in [
            ("W(5)", r"\mathcal{C}_{5}"),
            ("W().generating_tree().succession_rule()", r"\to"),
            ("W().guess(30)", "Conjecture"),
            ("paper.verify(checks=[5])", "passed"),
            ("wilf_classes([123, 132], 4)", "evidence"),
        ]:
            assert expected in result(code)["text/latex"]
        assert "image/png" in result("W(5).first().plot()")
        outputs("import sage_nnperm._runtime.progress as p; p.QUIET_SECONDS = 0")
        streams = outputs("_ = W(4000).cardinality()")
        assert any("counting" in content.get("text", "") for content in streams)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
