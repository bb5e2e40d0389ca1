"""CosineIndex: approximate search among vectors by angle, with random hyperplanes."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_real
from unihash._base.exports import exported
from unihash._storage.state import State
from unihash.similarity._engine.metrics import Cosine
from unihash.similarity._engine.rows import Rows
from unihash.similarity._vector_index import Reals, VectorIndex, steepest_banding

_ROUNDING = 1e-12  # above the distance of two multiples of one vector, once each is a float32
# Storing a unit vector as float32 moves it by at most 2**-24, so two of them by twice that.
_DISPLACEMENT = 1.001 * 2.0**-23


def same_side_probability(cosine: float) -> float:
    """The chance that a random hyperplane does not separate two vectors: 1 - angle/pi."""
    return 1 - math.acos(cosine) / math.pi


@exported()
class CosineIndex(VectorIndex):
    """An LSH index that finds vectors whose cosine similarity to a query is `threshold` or more.

    Each hash value records on which side of a random hyperplane a vector lies. Vectors are scaled
    to length 1 and stored as float32. Every candidate is checked against its stored vector, so
    there are no false positives beyond float32 rounding. The distance of a match is 1 minus its
    cosine similarity. See `NearIndex` for the methods.

    Args:
        dimensions: The number of coordinates of a vector, from 1 to 16,384.
        threshold: The minimum cosine similarity of a match, in (-1, 1].
        recall: The minimum probability that a pair at or above the threshold is found, in (0, 1).
            The probability is over the seed: a pair that one index misses, it always misses.
        seed: Selects the hyperplanes. None draws a random seed.
    """

    __slots__ = ("_threshold",)

    _kind = "CosineIndex"
    _stored_type = np.float32

    def __init__(
        self, dimensions: int, threshold: float, *, recall: float = 0.95, seed: int | None = 0
    ) -> None:
        metric = self._metric_for(threshold)
        recall = check_real("recall", recall, 0, 1, "()")
        banding = steepest_banding(same_side_probability(self._threshold), recall)
        if banding is None:
            raise ValueError(
                f"recall={recall} cannot be reached at threshold={threshold}: "
                "use a higher threshold or a lower recall"
            )
        self._open_vectors(metric, banding, dimensions, seed)

    @property
    def threshold(self) -> float:
        """The minimum cosine similarity between a query and a match."""
        return self._threshold

    def candidate_probability(self, similarity: float) -> float:
        """Returns the probability that two vectors with this cosine become a candidate pair."""
        cosine = check_real("similarity", similarity, -1, 1)
        return self._banding.probability(same_side_probability(cosine))

    def _metric_for(self, threshold: float) -> Cosine:
        self._threshold = check_real("threshold", threshold, -1, 1, "(]")
        chord = math.sqrt(2 * (1 - self._threshold)) + _DISPLACEMENT
        return Cosine(max(chord * chord / 2, _ROUNDING))

    def _reported(self, distances: NDArray[Any]) -> NDArray[Any]:
        """A pair that rounding has put just past the limit is reported as right at it."""
        at_most = np.minimum(distances, max(1 - self._threshold, _ROUNDING))
        return np.where(distances <= self._engine.metric.limit, at_most, distances)

    def _prepare(self, vectors: Reals, largest: Reals, first: int) -> Reals:
        if not largest.all():
            position = first + largest.argmin()
            raise ValueError(
                f"the vector at position {position} is zero, so its cosine is undefined"
            )
        scaled = vectors / largest[:, None]  # or the squares could overflow or vanish
        scaled /= np.sqrt((scaled * scaled).sum(axis=1))[:, None]
        return scaled

    def _values(self, products: Reals) -> NDArray[Any]:
        return products > 0

    def _definition(self) -> dict[str, Any]:
        return {"threshold": self._threshold} | super()._definition()

    def _reopen(self, state: State, count: int) -> Rows:
        return self._reopen_vectors(self._metric_for(state.field("threshold", float)), state, count)
