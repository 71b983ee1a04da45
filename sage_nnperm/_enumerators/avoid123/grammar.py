"""A bijection between W and the sequences block, link, block, ..., link, block.

A *block* is empty or a two-coloured excursion, and a *link* is ``None`` or a Dyck path; all are
strings of steps. This is the identity C = 1 + zY / (1 - zY (1 + V)). docs/bijection.md has the
proof, and the names used here.
"""

from collections import deque
from collections.abc import Iterator, Sequence

from ..._words.words import Letters, dyck_steps, from_dyck_steps, opening_order

Link = str | None

# How the path goes from one opening to the next inside a block.
APART, CROSSING = "DU", "UD"


def compose(blocks: Sequence[str], links: Sequence[Link]) -> Letters:
    """Return the word of these blocks, with one link between each two."""
    if not blocks:
        return ()
    path = ["U"]
    order: list[int] = []
    top = sum(len(block) + 1 for block in blocks) + sum(len(link) // 2 for link in links if link)
    for index, block in enumerate(blocks):
        if index:
            link = links[index - 1]
            path.append(APART if link is None else f"U{link}D")
            singles = len(link) // 2 if link else 0
            order += range(top, top - singles, -1)
            top -= singles
        if block:
            _write_block(block, top, path, order)
        else:
            order.append(top)
        top -= len(block) + 1
    path.append("D")
    return from_dyck_steps(map("U".__eq__, "".join(path)), order)


def _write_block(block: str, top: int, path: list[str], order: list[int]) -> None:
    """Append the letters of a block that lies at and below ``top``, and the steps between them."""
    skipped = deque([top])
    waiting = [""]  # the steps whose high letter is still to come
    for step in block:
        top -= 1
        if step in "UuF":
            skipped.append(top)
            waiting.append(step)
            continue
        order.append(top)
        if step == "f":
            path.append(APART)
            continue
        path.append(CROSSING if step == "D" else APART)
        while True:
            order.append(skipped.popleft())
            if (step := waiting.pop()) != "F":
                break
            path.append(APART)
        if step:
            path.append(CROSSING if step == "U" else APART)


def decompose(word: Letters) -> tuple[list[str], list[Link]]:
    """Return the blocks and the links of a word of W."""
    if not word:
        return [], []
    order = opening_order(word)
    blocks: list[str] = []
    links: list[Link] = []
    joints: list[str] = []
    start = last = 0
    least = order[0]
    for piece in _pieces(word):
        if least > len(order) - last - 1:
            # The letters so far are the greatest ones, so a block ends here.
            blocks.append(_read_block(order[start : last + 1], joints))
            links.append(None if piece == APART else piece[1:-1])
            start, joints = last + len(piece) // 2, []
        else:
            joints.append(piece)
        last += len(piece) // 2
        least = min(least, order[last])
    blocks.append(_read_block(order[start:], joints))
    return blocks, links


def _pieces(word: Letters) -> Iterator[str]:
    """Cut the Dyck path of a word, less its first and last step, wherever it is at height 1."""
    path = "".join(["DU"[step] for step in dyck_steps(word)[1:-1]])
    start = height = 0
    for end, step in enumerate(path, 1):
        height += 1 if step == "U" else -1
        if height == 0:
            yield path[start:end]
            start = end


def _read_block(letters: Letters, joints: list[str]) -> str:
    steps: list[str] = []
    waiting: list[int] = []  # where the steps are whose high letter is still to come
    least = max(letters)
    for letter, following, joint in zip(letters, letters[1:], joints, strict=False):
        if letter < least:
            skipped = least - letter - 1
            waiting += range(len(steps), len(steps) + skipped)
            steps += "F" * skipped
            steps.append("f" if following < letter else "D" if joint == CROSSING else "d")
            least = letter
        else:
            index = waiting.pop()
            if following < least:
                steps[index] = "U" if joint == CROSSING else "u"
    return "".join(steps)
