"""Stand-ins for two methods of Sage's ``TestSuite`` that overflow on large classes."""

from collections import Counter
from fractions import Fraction
from typing import Any

from sage.misc.randstate import seed
from sage.structure.parent import Parent

from .._runtime.limits import LARGEST_RANKED_SIZE

SAMPLES = 200
MOST_BINS = 10
# With at most 9 degrees of freedom, chance exceeds this about once in 10^9 tests.
CHI_SQUARE_BOUND = 60


class ExactTests(Parent):
    def _has_ranks_to_test(self) -> bool:
        return self.is_finite() and (self._size or 0) <= LARGEST_RANKED_SIZE and not self.is_empty()

    def _test_rank(self, **options: Any) -> None:
        """Check ranks against the order of iteration."""
        tester = self._tester(**options)
        if self._has_ranks_to_test():
            pairs = [*enumerate(self.some_elements()), (self.cardinality() - 1, self.last())]
            for rank, word in pairs:
                tester.assertEqual((self.rank(word), self.unrank(rank)), (rank, word))

    def _test_random(self, **options: Any) -> None:
        """Check that samples follow the seed, and that their ranks spread evenly."""
        tester = self._tester(**options)
        if not self._has_ranks_to_test():
            return
        with seed(0):
            samples = [self.random_element() for _ in range(SAMPLES)]
        with seed(0):
            tester.assertEqual(self.random_element(), samples[0])
        total = int(self.cardinality())
        width = -(-total // MOST_BINS)
        seen = Counter(int(self.rank(word)) // width * width for word in samples)
        chi_square = sum(
            Fraction(found**2 * total, SAMPLES * min(width, total - start))
            for start, found in seen.items()
        )
        tester.assertLess(chi_square - SAMPLES, CHI_SQUARE_BOUND, "the samples are not uniform")
