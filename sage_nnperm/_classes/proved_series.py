"""The algebra of a class, which rests on a cited theorem or a checked proof."""

from typing import Any

from .._proofs.theorems import root_of, theorem_for
from .._series.series_methods import SeriesMethods
from .membership import Membership


class ProvedSeries(Membership, SeriesMethods):
    def _series(self) -> Any:
        if self.is_finite():
            counts = self._nonzero_counts()
            return root_of(lambda z, C: C - sum(c * z**n for n, c in enumerate(counts)), [])()
        if theorem := theorem_for(self._basis):
            return theorem.series
        raise NotImplementedError("no theorem in this package gives this series; try guess(n)")
