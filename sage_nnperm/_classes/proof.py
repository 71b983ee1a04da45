"""The ground for a class's series, as a Sage object."""

from typing import Any

from sage.structure.sage_object import SageObject

from .._enumerators.scheme.structure import from_plain, to_plain
from .._proofs.proving import Certificate, certified_series, check, prove
from .._proofs.solutions import solution_from_plain
from .._proofs.theorems import theorem_for
from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction, stored_result
from .._runtime.typesetting import latex_lines

OUR_SOURCE = "found and checked by sage_nnperm; not refereed"


class Proof(SageObject):
    r"""
    The ground for the series of a class: a citation, or a proof that this package has checked.

    The second kind prints as an argument. A part that would fill pages is cut short in print,
    but is stored and checked in full.

    EXAMPLES::

        sage: from sage_nnperm import W, NonnestingPermutations
        sage: NonnestingPermutations(avoiding=112).proof()
        Theorem. The series C = 1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + ... of the nonnesting
        permutations avoiding 112 obeys
            z*C^2 - C + 1 = 0
        Proof: found and checked by sage_nnperm; not refereed.
        <BLANKLINE>
        The rule. A child of a word adds an arc that opens last, so the words of size n form
        level n of a tree. A word has a label: a shape, with a positive integer for each of its
        variables. The empty word has the label A(1), and the children of each label are as
        follows, where a power means so many copies.
            A(a) -> [A(i+1) for 1 <= i <= a]
        A label stands for the continuations that its words forbid, and for how many places of
        each kind they offer a new arc. For each arc and the 1 table of continuations, the
        child's table was verified against the definition of containment. So the rule holds, by
        induction on the size.
        <BLANKLINE>
        The equations. For each label let G count its descendants by depth, itself included.
        Then C = G_A(1), and
            G_A(a) = 1 + z*sum(G_A(i + 1) for i in [1..a])
        <BLANKLINE>
        The solution. By Hensel's lemma there are power series with
            t = 1 + z + 2*z^2 + 5*z^3 + 14*z^4 + ...
            z*t^2 = t - 1
        Put
            G_A(1) = t
            G_A(a + 1) = t*G_A(a)
        In each variable, both sides of an equation now obey one recurrence with constant
        coefficients. So it holds for all labels once it holds up to that recurrence's order.
        These identities were verified in exact arithmetic, and so was the equation that is
        claimed for C.
        <BLANKLINE>
        Why it is the only one. The equations give each coefficient of z^n from those of the
        power before. So they have one solution in power series, and these are power series.
        sage: NonnestingPermutations(avoiding=132).proof()
        Theorem. The series C = 1 + z + 4*z^2 + 17*z^3 + 77*z^4 + 367*z^5 + ... of the
        nonnesting permutations avoiding 132 obeys
            z^3*C^3 - z*(1 + 3*z + z^2)*C^2 + (1 - z + 2*z^2)*C - (1 - z) = 0
        Cited from Archer and Laudone, arXiv:2502.13309.

    REFERENCES:

    - [Cow2026]_
    """

    def __init__(self, graded: Any, plain: tuple[Any, Any] | None, checked: bool = False) -> None:
        self._class, self._checked = graded, checked
        self._certificate = plain and Certificate(
            from_plain(plain[0]), solution_from_plain(plain[1])
        )

    def source(self) -> str:
        r"""
        Return the publication that is cited, or say that the proof is this package's.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().proof().source()
            'Cowan, arXiv:2608.21680'
            sage: W().proof(algorithm="scheme").source()
            'found and checked by sage_nnperm; not refereed'
        """
        if not self._certificate:
            return str(self._theorem().source)
        # A proof from a file is called checked only once it has been.
        if not self._checked:
            self.check()
        return OUR_SOURCE

    def check(self) -> bool:
        r"""
        Verify the proof again and return ``True``, or raise an :exc:`ArithmeticError`.

        The checker shares no code with the search or the solver. It holds each step of the rule
        against the definition of containment, and the solution against the equations, in exact
        arithmetic. A cited theorem is checked by proving it anew.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: proof = NonnestingPermutations(avoiding="1132, 2213").proof()
            sage: loads(dumps(proof)).check()
            True
            sage: W().proof().check()
            True
        """
        load_sage()
        from .._series.systems import are_equal

        certificate = self._certificate or prove(self._class.patterns())
        check(self._class.patterns(), certificate)
        if not (self._certificate or are_equal(self._series(), certified_series(certificate[1]))):
            raise ArithmeticError("the cited series is not the one that the scheme proves")
        self._checked = True
        return True

    def _theorem(self) -> Any:
        return theorem_for(self._class.patterns())

    def _series(self) -> Any:
        if self._certificate:
            return certified_series(self._certificate.solution)
        return self._theorem().series()

    @without_jumps
    def _lines(self) -> list[Any]:
        load_sage()
        from .._proofs.argument import proof_lines, theorem_lines
        from .._series.writing import words
        from .scheme_equations import functional_equations

        source = self.source()
        subject = f"the {str(self._class).lower()}"
        theorem = theorem_lines("Theorem.", subject, self._series())
        if not self._certificate:
            return [*theorem, words(f"Cited from {source}.")]
        argument = proof_lines(self._certificate, functional_equations)
        return [*theorem, words(f"Proof: {source}."), *argument]

    def _repr_(self) -> str:
        return "\n".join(line.text for line in self._lines())

    def _latex_(self) -> str:
        return latex_lines(*(line.latex for line in self._lines()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Proof) and self.__reduce__()[1] == other.__reduce__()[1]

    def __hash__(self) -> int:
        return hash(self._class)

    def __reduce__(self) -> Reduction:
        return stored_result("proof", self._class, to_plain(self._certificate))
