"""EuclideanIndex: approximate search among vectors by distance, with projections onto lines."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_real
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._storage.state import State
from unihash.similarity._banding import Banding
from unihash.similarity._engine.metrics import Euclidean
from unihash.similarity._engine.rows import Rows
from unihash.similarity._vector_index import Reals, VectorIndex, steepest_banding

_LARGEST = 1e100  # with a radius of at least its inverse, no square or quotient leaves float64
_WIDTHS = (2, 3, 4, 5, 6, 8)  # in radii
_FAR = 3  # radii: the distance whose pairs the search for a width tries to keep apart


def same_bucket_probability(distance: float, width: float) -> float:
    """The chance that two points share a bucket of a Gaussian projection with a random offset.

    Their projections lie a gap of `distance * |N(0, 1)|` apart, and share a bucket with chance
    max(0, 1 - gap/width). This is the mean of that.
    """
    if distance == 0:
        return 1.0
    ratio = width / distance
    if ratio < 1e-8:
        return ratio / math.sqrt(2 * math.pi)
    parted = -math.expm1(-ratio * ratio / 2) * math.sqrt(2 / math.pi) / ratio
    return math.erf(ratio / math.sqrt(2)) - parted


def _choose_width(recall: float) -> tuple[int, Banding]:
    """The width, in radii, and the banding that reach `recall` with the fewest far candidates."""
    options = [
        (banding.probability(same_bucket_probability(_FAR, width)), width, banding)
        for width in _WIDTHS
        if (banding := steepest_banding(same_bucket_probability(1, width), recall))
    ]
    return min(options)[1:]


@exported()
class EuclideanIndex(VectorIndex):
    """An LSH index that finds vectors within Euclidean distance `radius` of a query.

    Each hash value comes from projecting a vector onto a random line, which is divided into buckets
    of size `width`. Vectors are stored as float64. Every candidate is checked against its stored
    vector, so there are no false positives. See `NearIndex` for the methods.

    Args:
        dimensions: The number of coordinates of a vector, from 1 to 16,384.
        radius: The maximum distance of a match, from 1e-100 to 1e100.
        recall: The minimum probability that a pair within the radius is found, in (0, 1). The
            probability is over the seed: a pair that one index misses, it always misses.
        seed: Selects the random lines. None draws a random seed.
    """

    __slots__ = ("_width",)

    _kind = "EuclideanIndex"
    _stored_type = np.float64

    def __init__(
        self, dimensions: int, radius: float, *, recall: float = 0.95, seed: int | None = 0
    ) -> None:
        radius = check_real("radius", radius, 1 / _LARGEST, _LARGEST)
        width, banding = _choose_width(check_real("recall", recall, 0, 1, "()"))
        self._width = width * radius
        self._open_vectors(Euclidean(radius), banding, dimensions, seed)

    @property
    def radius(self) -> float:
        """The maximum distance between a query and a match."""
        return self._engine.metric.limit

    @property
    def width(self) -> float:
        """The width of a bucket on each random line, chosen from `radius` and `recall`."""
        return self._width

    def candidate_probability(self, distance: float) -> float:
        """Returns the probability that two vectors this far apart become a candidate pair."""
        distance = check_real("distance", distance, 0, math.inf)
        return self._banding.probability(same_bucket_probability(distance, self._width))

    def _prepare(self, vectors: Reals, largest: Reals, first: int) -> Reals:
        if largest.max() > _LARGEST:
            position = first + largest.argmax()
            raise ValueError(f"the vector at position {position} holds a number beyond {_LARGEST}")
        return vectors

    def _values(self, products: Reals) -> NDArray[Any]:
        words = SeedStream(self._seed, "offsets").words(products.shape[1])
        products /= self._width
        products += (words >> np.uint64(11)) * 2.0**-53  # which also turns -0.0 into 0.0
        return np.floor(products, out=products)

    def _definition(self) -> dict[str, Any]:
        return {"radius": self.radius, "width": self._width} | super()._definition()

    def _reopen(self, state: State, count: int) -> Rows:
        radius = state.real("radius", 1 / _LARGEST, _LARGEST)
        self._width = state.real("width", radius, _LARGEST**2)
        return self._reopen_vectors(Euclidean(radius), state, count)
