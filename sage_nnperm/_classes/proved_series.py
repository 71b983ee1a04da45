"""The algebra of a class, which rests on a cited theorem or a checked proof."""

from typing import Any

from sage.categories.sets_cat import EmptySetError

from .._enumerators.scheme.closure import DEFAULT_STEPS
from .._enumerators.scheme.structure import to_plain
from .._proofs.proving import prove, proved_series
from .._proofs.theorems import theorem_for
from .._runtime.arguments import brief, natural
from .._runtime.limits import MOST_SEARCH_STEPS
from .._runtime.loading import load_sage
from .._series.series_methods import SeriesMethods
from .membership import Membership
from .proof import Proof


class ProvedSeries(Membership, SeriesMethods):
    def proof(self, algorithm: str | None = None, *, steps: Any = DEFAULT_STEPS) -> Proof:
        r"""
        Return the citation for the series of this class, or else find a proof and check it.

        The algebraic methods, such as :meth:`minimal_polynomial`, do this by themselves. If no
        proof is found, :exc:`NotImplementedError` says how far the attempt got.

        INPUT:

        - ``algorithm`` -- ``'scheme'`` proves the series even if it can be cited
        - ``steps`` -- (default: `2 \cdot 10^7`) the most effort, as for :meth:`scheme`; solving
          gets more in proportion. Once a proof is found, all the methods use it.

        ALGORITHM:

        The rule of a :meth:`scheme` gives equations with one solution in power series. A solution
        is guessed modulo primes, and then verified exactly. With enough steps this always works
        if the scheme has at most one variable and the counts grow at most exponentially.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: P = NonnestingPermutations(avoiding="1132, 2213")
            sage: P.proof().check()
            True
            sage: P.closed_form()
            (1 - z)*(1 - z - sqrt(1 - 6*z + z^2))/(2*z)
            sage: W().proof(algorithm="scheme")
            Theorem. The series C = 1 + z + 4*z^2 + 17*z^3 + 82*z^4 + 406*z^5 + ...
            sage: NonnestingPermutations(avoiding=1213).proof()
            Traceback (most recent call last):
            ...
            NotImplementedError: this series has no cited theorem, and no proof was found:
            its scheme with 2 variables gives counts, but ...

        REFERENCES:

        - [Cow2026]_
        - [AL2025]_
        - [EL2024]_
        """
        if algorithm not in (None, "scheme"):
            raise ValueError(f"the algorithm must be None or 'scheme', not {brief(algorithm)}")
        most_steps = self._search_steps(steps)
        if algorithm is None and theorem_for(self._basis):
            return Proof(self, None)
        return Proof(self, to_plain(prove(self._basis, most_steps)), checked=True)

    def _search_steps(self, steps: Any) -> int:
        most_steps = natural(steps, "the number of steps", least=1)
        if most_steps > MOST_SEARCH_STEPS:
            raise ValueError(f"a search takes at most 10^12 steps, not {brief(most_steps)}")
        if self.is_empty():
            raise EmptySetError("this class lacks even the empty word, so its tree has no root")
        return most_steps

    def _series(self) -> Any:
        if not self.is_finite():
            return proved_series(self._basis)
        load_sage()
        from .._proofs.solution_series import algebraic_root

        return algebraic_root([self._nonzero_counts(), [-1]], [])
