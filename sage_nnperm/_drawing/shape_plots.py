"""The shapes of a scheme and the moves between them, as a picture."""

from cmath import pi, rect
from collections.abc import Mapping, Sequence
from typing import Any

from sage.all import Graphics, circle, line2d, polygon2d, text

from .word_plots import ACCENT, INK, with_options

# Lengths are in inches.
CHARACTER = 0.085
ARROWHEAD = 0.11
CLEARANCE = 0.03
LARGEST_FIGURE = 20


def plot_shapes(
    captions: Sequence[str], arrows: Mapping[tuple[int, int], bool], options: dict[str, Any]
) -> Any:
    """Draw the shapes on a circle, clockwise from the root. An arrow is dashed if it is true."""
    count = len(captions)
    radius = 0.14 + CHARACTER * max(map(len, captions)) / 2
    orbit = radius * max(3.2, count / 2.2)
    directions = [rect(1, pi - 2 * pi * shape / count) for shape in range(count)]
    extent = orbit + 2.2 * radius
    scale = min(1, LARGEST_FIGURE / (2 * extent))

    picture = Graphics()
    for (tail, head), dashed in arrows.items():
        start, end = orbit * directions[tail], orbit * directions[head]
        if tail == head:
            curve = [
                start + radius * directions[tail] * (1.25 - rect(0.7, t)) for t in _steps(2 * pi)
            ]
        else:
            # The bend keeps two opposite arrows apart.
            curve = [start + (end - start) * (t + 0.3j * t * (1 - t)) for t in _steps(1)]
        visible = [p for p in curve if min(abs(p - start), abs(p - end)) > radius + CLEARANCE]
        picture += _arrow(visible, dashed, scale)
    for caption, direction in zip(captions, directions, strict=True):
        centre = _pair(orbit * direction)
        picture += circle(centre, radius, fill=True, facecolor="white", edgecolor=INK, zorder=5)
        picture += text(caption, centre, color=INK, fontsize=max(round(11 * scale), 1), zorder=6)
    bounds = {"xmin": -extent, "xmax": extent, "ymin": -extent, "ymax": extent}
    defaults = {"axes": False, "aspect_ratio": 1, "figsize": [2 * extent * scale] * 2, **bounds}
    return with_options(picture, **(defaults | options))


def _arrow(curve: list[complex], dashed: bool, scale: float) -> Any:
    colour, tip = ACCENT if dashed else INK, curve[-1]
    behind = next((p for p in reversed(curve) if abs(p - tip) > ARROWHEAD), curve[0])
    back = ARROWHEAD * (behind - tip) / abs(behind - tip)
    head = [tip, tip + back * (1 + 0.35j), tip + back * (1 - 0.35j)]
    style = "--" if dashed else "-"
    shaft = line2d(list(map(_pair, curve)), color=colour, linestyle=style, thickness=scale)
    return shaft + polygon2d(list(map(_pair, head)), color=colour)


def _steps(end: float, count: int = 100) -> list[float]:
    return [end * step / count for step in range(count + 1)]


def _pair(point: complex) -> tuple[float, float]:
    return point.real, point.imag
