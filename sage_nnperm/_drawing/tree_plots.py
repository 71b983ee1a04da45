"""The first levels of a generating tree, as a digraph and as a picture."""

from itertools import accumulate, count
from typing import Any

from sage.all import DiGraph, Graphics, line2d, text

from .._foundations.arguments import brief
from .._foundations.words import word_text
from .word_plots import INK, with_options

MOST_NODES_DRAWN = 600
MOST_NODES_IN_DIGRAPH = 10**6

CHARACTER_INCHES = 0.095
ROW_INCHES = 0.22
EDGE_INCHES = 0.55


def _children_by_node(tree: Any, depth: int, most_nodes: int) -> dict[Any, list[Any]]:
    """Return the nodes level by level, each with its children."""
    nodes = 0
    for size, subset in zip(range(depth + 1), tree._class._nonempty_subsets(), strict=False):
        nodes += subset.cardinality()
        if nodes > most_nodes:
            raise ValueError(
                f"at most {most_nodes} nodes are allowed, so the depth is at most {size - 1}"
            )
    children = {}
    queue = [tree.root()]
    for word in queue:
        children[word] = tree.children(word) if word.size() < depth else []
        queue += children[word]
    return children


def tree_digraph(tree: Any, depth: int) -> Any:
    return DiGraph(_children_by_node(tree, depth, MOST_NODES_IN_DIGRAPH), format="dict_of_lists")


def plot_tree(tree: Any, depth: int, show: str, options: dict[str, Any]) -> Any:
    if show not in ("words", "labels", "both"):
        raise ValueError(f"show must be 'words', 'labels' or 'both', not {brief(show)}")
    children = _children_by_node(tree, depth, MOST_NODES_DRAWN)

    def caption(word: Any) -> str:
        parts = [] if show == "labels" else [word_text(tuple(word)) or "ε"]
        return "  ".join(parts if show == "words" else [*parts, str(tree.label(word))])

    captions = {word: caption(word) for word in children}
    widths: dict[int, float] = {}
    for word, words in captions.items():
        widths[len(word)] = max(widths.get(len(word), 0), CHARACTER_INCHES * len(words))
    lefts = dict(
        zip(widths, accumulate((w + EDGE_INCHES for w in widths.values()), initial=0), strict=False)
    )
    rows = _rows(children, tree.root())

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
