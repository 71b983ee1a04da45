"""The first levels of a generating tree, as a picture."""

from itertools import accumulate, count
from typing import Any

from sage.all import Graphics, line2d, text

from .word_plots import INK, with_options

CHARACTER_INCHES = 0.095
ROW_INCHES = 0.22
EDGE_INCHES = 0.55


def plot_tree(
    children: dict[Any, list[Any]], captions: dict[Any, str], options: dict[str, Any]
) -> Any:
    """Draw a tree of words, given level by level from its root."""
    widths: dict[int, float] = {}
    for word, words in captions.items():
        widths[len(word)] = max(widths.get(len(word), 0), CHARACTER_INCHES * len(words))
    lefts = dict(
        zip(widths, accumulate((w + EDGE_INCHES for w in widths.values()), initial=0), strict=False)
    )
    rows = _rows(children, next(iter(children)))

    picture = Graphics()
    for word, words in captions.items():
        x, y = lefts[len(word)], -ROW_INCHES * rows[word]
        picture += text(words, (x, y), color=INK, fontsize=10, horizontal_alignment="left")
        for child in children[word]:
            end = lefts[len(child)] - 0.05, -ROW_INCHES * rows[child]
            picture += line2d([(x + widths[len(word)], y), end], color="gray", thickness=0.7)
    width = max(lefts.values()) + max(widths.values())
    height = ROW_INCHES * (max(rows.values()) + 1)
    bounds = {"xmin": 0, "xmax": width, "ymin": ROW_INCHES / 2 - height, "ymax": ROW_INCHES / 2}
    defaults = {"axes": False, "figsize": [width + 0.3, height + 0.3], **bounds}
    return with_options(picture, **(defaults | options))


def _rows(children: dict[Any, list[Any]], root: Any) -> dict[Any, float]:
    """Give each leaf a row of its own, and put every other node midway between its children."""
    rows: dict[Any, float] = {}
    free_rows = count()
    stack = [root]
    while stack:
        word = stack.pop()
        stack += reversed(children[word])
        if not children[word]:
            rows[word] = next(free_rows)
    for word in reversed(children):
        if children[word]:
            rows[word] = (rows[children[word][0]] + rows[children[word][-1]]) / 2
    return rows
