"""The bijection behind the closed form, with its input checked."""

from collections.abc import Iterable
from typing import Any

from .._classes.parents import NonnestingPermutation, W
from .._enumerators.avoid123 import grammar
from .._runtime.arguments import brief
from .._words.lattice_paths import RISE, is_excursion


def decompose(word: Any) -> list[str | None]:
    r"""
    Split a word of `W` into two-coloured Motzkin paths and Dyck paths, in linear time.

    OUTPUT:

    The list block, link, block, ..., link, block, which is empty for the empty word.

    - A block is ``''``, or a Motzkin path followed by one more down step. Its steps ``U``,
      ``F`` and ``D`` come in two colours, upper and lower case. It stands for one letter more
      than it has steps.
    - A link is ``None``, or a Dyck path in ``U`` and ``D``. It stands for one letter for each
      up step.

    Blocks are counted by `zY` with `Y = 1 + 2zM(2z)` and links by `1 + V`, which proves
    `C = 1 + zY/(1 - zY(1 + V))`. The proof is in ``docs/bijection.md``.

    EXAMPLES::

        sage: from sage_nnperm import W, paper
        sage: [paper.decompose(w) for w in W(2)]
        [['d'], ['D'], ['', '', ''], ['', None, '']]
        sage: paper.decompose("654654131322")
        ['', 'UD', '', None, 'FD']

    REFERENCES:

    - [Cow2026]_, Theorem 1.1, for the closed form, which it proves by the kernel method
    """
    blocks, links = grammar.decompose(W()._read(word))
    return [part for pair in zip([None, *links], blocks, strict=False) for part in pair][1:]


def compose(parts: Iterable[str | None]) -> NonnestingPermutation:
    r"""
    Return the word of `W` that :func:`decompose` splits into these parts.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: paper.compose(["UdD", "UD", ""])
        [4, 4, 6, 3, 6, 5, 3, 2, 1, 5, 2, 1]
    """
    if isinstance(parts, str) or not isinstance(parts, Iterable):
        raise TypeError(f"expected a list of blocks and links, not {brief(parts)}")
    given: list[Any] = list(parts)
    if given and len(given) % 2 == 0:
        raise ValueError("blocks and links alternate, with a block at each end")
    blocks, links = given[::2], given[1::2]
    for block in blocks:
        if not _is_walk(block, RISE) or (block and not is_excursion(block)):
            raise ValueError(
                f"a block is '' or a Motzkin path and one more down step, not {brief(block)}"
            )
    for link in links:
        if link is not None and not (_is_walk(link, "UD") and is_excursion(link + "D")):
            raise ValueError(f"a link is None or a Dyck path in 'U' and 'D', not {brief(link)}")
    return W()._wrap(grammar.compose(blocks, links))


def _is_walk(value: Any, steps: Iterable[str]) -> bool:
    return isinstance(value, str) and set(value) <= set(steps)
