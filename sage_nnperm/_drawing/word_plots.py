"""Pictures of one word: an arc diagram or a grid as Sage graphics, and an arc diagram in TikZ."""

from collections.abc import Sequence
from math import pi
from typing import Any

from sage.all import Graphics, arc, point2d, text
from sage.misc.latex_standalone import TikzPicture
from sage.plot.point import Point

from .._runtime.arguments import brief, check_limit
from .._runtime.limits import LARGEST_SIZE_AS_ARCS
from .._words.patterns import find_occurrence, pattern_text
from .._words.reading import read_pattern
from .._words.statistics import weakly_decreasing_prefix_length
from .._words.words import Letters, arcs

INK, ACCENT = "#1f3b73", "#d1410c"
LARGEST_SIZE_AS_ARCS_BY_DEFAULT = 20


def with_options(picture: Any, **options: Any) -> Any:
    """Give a picture the options with which it is shown and saved."""
    picture._set_extra_kwds(options)
    return picture


def plot_word(word: Letters, style: str | None, highlight: Any, options: dict[str, Any]) -> Any:
    if style is None:
        style = "arcs" if len(word) <= 2 * LARGEST_SIZE_AS_ARCS_BY_DEFAULT else "grid"
    if style not in list(_STYLES):
        raise ValueError(f"the style must be one of {', '.join(_STYLES)}, not {brief(style)}")
    picture, defaults = _STYLES[style](word, _marked(word, highlight))
    return with_options(picture, **(defaults | options))


def tikz_picture(word: Letters, highlight: Any) -> Any:
    check_limit(len(word) // 2, LARGEST_SIZE_AS_ARCS, "an arc diagram")
    marked = _marked(word, highlight)
    unit = 0.6 if len(word) < 200 else 0.8
    lines = [rf"\begin{{tikzpicture}}[x={unit}cm, y={unit}cm]"]
    for opening, closing in arcs(word):
        colour = "[red]" if {opening, closing} <= marked else ""
        lines.append(rf"  \draw{colour} ({opening},0) arc (180:0:{(closing - opening) / 2:g});")
    for position, letter in enumerate(word, 1):
        colour = "[red]" if position in marked else ""
        lines.append(rf"  \fill{colour} ({position},0) circle (1.5pt) node[below] {{${letter}$}};")
    return TikzPicture("\n".join([*lines, r"\end{tikzpicture}"]))


def _marked(word: Letters, highlight: Any) -> set[int]:
    """Return the positions, from 1, to highlight."""
    if highlight is None:
        return set()
    if isinstance(highlight, str) and highlight.isalpha():
        if highlight != "prefix":
            raise ValueError(f"highlight must be 'prefix' or a pattern, not {brief(highlight)}")
        return set(range(1, weakly_decreasing_prefix_length(word) + 1))
    pattern = read_pattern(highlight)
    found = find_occurrence(word, pattern)
    if found is None:
        raise ValueError(
            f"the word avoids {pattern_text(pattern)}, so there is nothing to highlight"
        )
    return {position + 1 for position in found}


def _arc_diagram(word: Letters, marked: set[int]) -> tuple[Any, dict[str, Any]]:
    check_limit(len(word) // 2, LARGEST_SIZE_AS_ARCS, "an arc diagram")
    picture = Graphics()
    tallest = 0.5
    for opening, closing in arcs(word):
        radius = (closing - opening) / 2
        tallest = max(tallest, radius)
        colour = ACCENT if {opening, closing} <= marked else INK
        picture += arc((opening + radius, 0), radius, sector=(0, pi), color=colour, thickness=1.5)
    for colour, positions in _by_colour(len(word), marked):
        picture += point2d([(x, 0) for x in positions], color=colour, size=30, zorder=6)
        for x in positions:
            picture += text(str(word[x - 1]), (x, -0.55), color=colour, fontsize=12)
    inches = 0.35 + 0.05 * len(str(len(word) // 2))
    bounds = {"xmin": 0.5, "xmax": len(word) + 0.6, "ymin": -1, "ymax": tallest + 0.2}
    figsize = [inches * (len(word) + 1), inches * (tallest + 2)]
    return picture, {"axes": False, "aspect_ratio": 1, "figsize": figsize, **bounds}


def _grid(word: Letters, marked: set[int]) -> tuple[Any, dict[str, Any]]:
    picture, options = _dots(word, marked, "letter")
    if 0 < (size := len(word) // 2) <= LARGEST_SIZE_AS_ARCS_BY_DEFAULT:
        ticks = [list(range(1, 2 * size + 1, 1 + size // 11)), list(range(1, size + 1))]
        options |= {"ticks": ticks, "gridlines": True}
    return picture, options


def _deviation(word: Letters, marked: set[int]) -> tuple[Any, dict[str, Any]]:
    heights = [letter - (len(word) + 1.5 - x) / 2 for x, letter in enumerate(word, 1)]
    return _dots(heights, marked, "letter less the antidiagonal")


def _dots(heights: Sequence[float], marked: set[int], caption: str) -> tuple[Any, dict[str, Any]]:
    picture = Graphics()
    if not heights:
        return picture, {"axes": False}
    for colour, positions in _by_colour(len(heights), marked):
        area = max(1 if colour == INK else 25, min(60, 3000 // len(heights)))
        # point2d would spend seconds on checking each pair.
        dots = point2d([(0, 0)], color=colour, size=area, zorder=5 + (colour == ACCENT))[0]
        picture.add_primitive(Point(positions, [heights[x - 1] for x in positions], dots.options()))
    options = {"frame": True, "axes": False, "axes_labels": ["position", caption]}
    options |= {"axes_labels_size": 1.1, "figsize": [7, 4], "aspect_ratio": "automatic"}
    options |= {"xmin": 0.5, "xmax": len(heights) + 0.5}
    return picture, options | {"ymin": min(heights) - 0.5, "ymax": max(heights) + 0.5}


def _by_colour(length: int, marked: set[int]) -> list[tuple[str, list[int]]]:
    plain = [position for position in range(1, length + 1) if position not in marked]
    return [pair for pair in ((INK, plain), (ACCENT, sorted(marked))) if pair[1]]


_STYLES = {"arcs": _arc_diagram, "grid": _grid, "deviation": _deviation}
