"""Write the pictures in docs/images: python scripts/pictures.py"""

from itertools import accumulate, pairwise
from math import pi
from pathlib import Path

from sage.all import Graphics, arc, line2d, point2d, set_random_seed, text

from sage_nnperm import W, paper

FOLDER = Path(__file__).parent.parent / "docs" / "images"
INK, ACCENT, GREY = "#1f3b73", "#d1410c", "#8a8a8a"
RISE = {"U": 1, "F": 0, "D": -1}

# The example of docs/bijection.md, and its long block.
WORD = [int(letter) for letter in "984984776363252511"]
ORDER = list(dict.fromkeys(WORD))
BLOCK = ORDER[2:-1]
LOW = set(accumulate(ORDER, min))


def colour(letter: int) -> str:
    return INK if letter in LOW else ACCENT


def label(words: object, x: float, y: float, shade: str = "black") -> Graphics:
    return text(str(words), (x, y), color=shade, fontsize=12)


def path(steps: str, x: float, y: float, shades: list[str]) -> tuple[Graphics, list]:
    """Return a lattice path that starts at a point, and its corners."""
    heights = accumulate((RISE[step.upper()] for step in steps), initial=y)
    corners = [(x + i, height) for i, height in enumerate(heights)]
    picture = line2d([(x, y), (x + len(steps), y)], color=GREY, thickness=0.5)
    for segment, shade in zip(pairwise(corners), shades, strict=True):
        picture += line2d(segment, color=shade, thickness=2)
    return picture + point2d(corners, color="black", size=12, zorder=5), corners


def word_and_pieces() -> Graphics:
    steps = "".join("D" if letter in WORD[:i] else "U" for i, letter in enumerate(WORD))
    picture, corners = path(steps, -0.5, -4.5, list(map(colour, WORD)))
    for x, letter in enumerate(WORD):
        picture += label(letter, x, -0.5, colour(letter))
        if radius := (x - WORD.index(letter)) / 2:
            picture += arc((x - radius, 0), radius, sector=(0, pi), color=colour(letter))
    splits = [i for i, (_, y) in enumerate(corners) if y == -3.5]
    for i in splits:
        picture += line2d([corners[i], (i - 0.5, -5.5)], color=GREY, linestyle=":")
    for start, end in pairwise(splits):
        picture += label(steps[start:end], (start + end - 1) / 2, -5.1)
    return picture + label("low letters", 12, 1.8, INK) + label("high letters", 15, 1.8, ACCENT)


def block_to_excursion() -> Graphics:
    picture = Graphics()
    for x, letter in enumerate(BLOCK):
        picture += point2d([(x, letter - min(BLOCK))], color=colour(letter), size=50)
        picture += label(letter, x, letter - min(BLOCK) + 0.65, colour(letter))

    minima = accumulate(BLOCK, min, initial=max(BLOCK) + 1)
    runs = ["U" * (before - after) + "D" for before, after in pairwise(minima)]
    shades = [colour(letter) for letter, run in zip(BLOCK, runs, strict=True) for _ in run]
    steps = "".join(runs)
    dyck_path, corners = path(steps, 7, 0, shades)
    ups = [corner for corner, step in zip(corners, steps, strict=False) if step == "U"]
    for number, (x, y) in enumerate(ups[1:], 1):
        picture += label(number, x + 0.15, y + 0.85)

    steps = paper.decompose(WORD)[2]
    excursion, corners = path(steps, 21, 1, ["black"] * len(steps))
    for step, (x, _) in zip(steps, corners, strict=False):
        picture += label(step, x + 0.5, 2.7)
    for x, caption in (2.5, "the block"), (13, "its Dyck path"), (23.5, "its excursion"):
        picture += label(caption, x, -1)
    return picture + dyck_path + excursion


set_random_seed(1)
W(7)("77656543243121").plot(highlight="prefix").save(FOLDER / "arcs.png")
W().generating_tree().plot(3, show="both").save(FOLDER / "tree.png")
W(10**4).random_element().plot("deviation").save(FOLDER / "deviation.png")
for name, picture in ("word", word_and_pieces()), ("block", block_to_excursion()):
    picture.save(FOLDER / f"bijection_{name}.png", axes=False, aspect_ratio=1, figsize=[9, 4.5])
