"""A proved labelling of a class, as a Sage object."""

from typing import Any

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._enumerators.scheme.places import Tracer
from .._enumerators.scheme.rule_counts import check_size, rule_counts
from .._enumerators.scheme.rule_text import (
    example_rows,
    general_label,
    root_text,
    rule_latex,
    rule_text,
    shape_name,
)
from .._enumerators.scheme.structure import from_plain, most_variables, to_plain
from .._runtime.arguments import check_limit, natural
from .._runtime.limits import LARGEST_LABELLED_SIZE, MOST_SHAPES_DRAWN
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction, stored_result
from .._runtime.resources import read_memory
from .._runtime.typesetting import latex_array, latex_lines, latex_text, text_table


class Scheme(SageObject):
    r"""
    A labelling of a class in which a word's label determines those of its children.

    The children of a word arise by adding an arc that opens last, or, if the scheme runs
    backwards, one that closes first. A label is one of finitely many *shapes*, with a positive
    integer for each variable of the shape. A variable counts interchangeable places for the new
    arc: *gaps* for its value, or *slots* for its inner end. The rule is a theorem, which the
    search proves. In it, a power stands for so many copies of a child.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutations
        sage: NonnestingPermutations(avoiding=132).scheme()
        Scheme of Nonnesting permutations avoiding 132
        A child adds an arc that opens last. Proved rule, with root A:
          A    -> B(1)
          B(a) -> B(a), B(a+1), [C(i), D(i) for 1 <= i <= a]
          C(a) -> B(a)^2, B(a+1), [D(i) for 1 <= i <= a]
          D(a) -> B(a), B(a+1), [D(i) for 1 <= i <= a]
        The new arc may take gap g, just above the value g, and slot p, after p letters.
          smallest word  label  its variables count
          empty          A
          11             B(1)   a: gap 1
          1212           C(1)   a: gap 2
          1122           D(1)   a: gap 2

    REFERENCES:

    - [Cow2026]_
    """

    def __init__(self, graded: Any, plain: tuple[Any, ...]) -> None:
        self._class = graded
        self._data = from_plain(plain)
        self._rule = self._data.rule
        self._tracer = Tracer(self._data)

    def number_of_shapes(self) -> Integer:
        r"""
        Return the number of shapes.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().scheme().number_of_shapes()
            4
        """
        return Integer(len(self._rule))

    def number_of_variables(self) -> Integer:
        r"""
        Return the most variables that one shape has. All other sizes are proved to be bounded.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().scheme().number_of_variables()
            2
        """
        return Integer(most_variables(self._rule))

    def label(self, word: Any) -> tuple[Any, ...]:
        r"""
        Return the label of a word: the name of its shape, and then the value of each variable.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: scheme = NonnestingPermutations(avoiding=132).scheme()
            sage: scheme.label([]), scheme.label("332211")
            (('A',), ('B', 3))
        """
        letters = self._class._read(word)
        check_limit(len(letters) // 2, LARGEST_LABELLED_SIZE, "labelling")
        shape, *values = self._tracer.label(self._tracer.places_of(letters))
        return shape_name(shape), *map(Integer, values)

    def counts(self, n: Any, *, memory: Any = None) -> list[Integer]:
        r"""
        Return the list `c_0, \dots, c_n` that the rule gives.

        With `d` variables this takes `O(n^{d+1})` additions. ``memory`` is a budget, in bytes or
        as in ``'2GB'``; by default half of what is free.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().scheme().counts(8)
            [1, 1, 4, 17, 82, 406, 2070, 10729, 56394]
        """
        size = natural(n)
        check_size(self._rule, size)
        return list(map(Integer, rule_counts(self._rule, size, read_memory(memory))))

    def functional_equations(self) -> list[Any]:
        r"""
        Return a symbolic equation for the series of each shape.

        The series `F_B(z, u, v)` has the term `z^n u^a v^b` for each word of size `n` with the
        label `B(a, b)`. The series of the class is the sum of them all at `u = v = \dots = 1`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations(avoiding=132).scheme().functional_equations()[:3]
            [F_A(z) == 1,
             F_B(z, u) == (u + 1)*z*(F_B(z, u) + F_D(z, u)) + u*z*F_A(z) + (u + 2)*z*F_C(z, u),
             F_C(z, u) == -u*z*(F_B(z, 1) - F_B(z, u))/(u - 1)]
        """
        load_sage()
        from .scheme_equations import functional_equations

        return functional_equations(self._rule)

    def plot(self, **options: Any) -> Any:
        r"""
        Draw the shapes, with an arrow from each to the shapes of its children.

        A dashed arrow stands for a number of children that grows with a variable. At most 200
        shapes are drawn. The ``options``, such as ``figsize``, go to the picture's ``show``.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().scheme().plot()
            Graphics object consisting of ... graphics primitives
        """
        if len(self._rule) > MOST_SHAPES_DRAWN:
            raise ValueError(
                f"at most {MOST_SHAPES_DRAWN} shapes are drawn, and there are {len(self._rule)}"
            )
        load_sage(uses_pari=False)
        from .._drawing.shape_plots import plot_shapes

        arrows: dict[tuple[int, int], bool] = {}
        for shape, (_, moves) in enumerate(self._rule):
            for move in moves:
                arrows[shape, move.child] = arrows.get((shape, move.child)) or bool(move.ranges)
        captions = [general_label(self._rule, shape) for shape in range(len(self._rule))]
        return plot_shapes(captions, arrows, options)

    def _heading(self) -> str:
        end = "closes first" if self._data.backwards else "opens last"
        return f"A child adds an arc that {end}. Proved rule, with root "

    def _examples(self, latex: bool = False) -> list[tuple[str, ...]]:
        titles = "smallest word", "label", "its variables count"
        rows = [tuple(map(latex_text if latex else str, titles)), *example_rows(self._data, latex)]
        return [row[: 3 if self.number_of_variables() else 2] for row in rows]

    def _legend(self) -> list[str]:
        if not self.number_of_variables():
            return []
        return ["The new arc may take gap g, just above the value g, and slot p, after p letters."]

    def _repr_(self) -> str:
        lines = [
            f"Scheme of {self._class}",
            f"{self._heading()}{root_text(self._rule)}:",
            *(f"  {line}" for line in rule_text(self._rule).splitlines()),
            *self._legend(),
            *(f"  {line}" for line in text_table(self._examples()).splitlines()),
        ]
        return "\n".join(lines)

    def _latex_(self) -> str:
        examples = self._examples(latex=True)
        return latex_lines(
            latex_text("Scheme of ") + self._class._latex_(),
            latex_text(self._heading()) + root_text(self._rule, latex=True) + latex_text(":"),
            rule_latex(self._rule),
            *map(latex_text, self._legend()),
            latex_array(examples, "l" * len(examples[0])),
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and self._data == other._data

    def __hash__(self) -> int:
        return hash((self._data.basis, self._data.backwards))

    def __reduce__(self) -> Reduction:
        return stored_result("scheme", self._class, to_plain(self._data))
