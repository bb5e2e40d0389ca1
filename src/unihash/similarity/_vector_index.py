"""What the cosine and Euclidean indexes share: vectors, hashed by their products with Gaussians."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unihash._base.checks import check_int
from unihash._base.gaussians import gaussians
from unihash._base.limits import check_memory
from unihash._base.seeds import resolve_seed
from unihash._base.threads import map_in_threads
from unihash._inputs.containers import is_sparse
from unihash._inputs.matrices import read_matrix
from unihash._inputs.rows import canonical_csr
from unihash._storage.state import State
from unihash.similarity._banded_index import BandedIndex
from unihash.similarity._banding import Banding, fewest_bands
from unihash.similarity._engine.directory import DirectoryOptions
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import Rows

Reals: TypeAlias = NDArray[np.floating[Any]]

MAX_DIMENSIONS = 2**14
# Each band costs about 25 bytes an entry, and each value a product with every vector.
MOST_BANDS, MOST_ROWS = 48, 24
_NUMBERS_AT_ONCE = 2**19
# Of the misses that `recall` allows. With all of them, every other sample would fall short of it.
_MISSES_USED = 2 / 3


def steepest_banding(agreement: float, recall: float) -> Banding | None:
    """The most rows that reach `recall` for pairs that share a value with chance `agreement`."""
    aim = 1 - _MISSES_USED * (1 - recall)
    found = (fewest_bands(agreement, aim, rows, MOST_BANDS) for rows in range(MOST_ROWS, 0, -1))
    return next(filter(None, found), None)


class VectorIndex(BandedIndex[ArrayLike]):
    """A banded index whose hash values come from products with seeded Gaussian vectors."""

    __slots__ = ("_dimensions", "_directions", "_seed")

    _stored_type: ClassVar[type]

    def _open_vectors(
        self, metric: Metric, banding: Banding, dimensions: int, seed: int | None
    ) -> None:
        self._dimensions = check_int("dimensions", dimensions, 1, MAX_DIMENSIONS)
        self._seed = resolve_seed(seed)
        self._directions: Reals | None = None
        self._open_banded(metric, banding, DirectoryOptions())

    def _reopen_vectors(self, metric: Metric, state: State, count: int) -> Rows:
        banding = Banding(
            state.integer("bands", 1, MOST_BANDS), state.integer("rows", 1, MOST_ROWS)
        )
        self._open_vectors(
            metric, banding, state.field("dimensions", int), state.field("seed", int)
        )
        # The codes are saved, since another BLAS might round a product across a boundary.
        vectors = state.array("vectors", self._stored_type, count, self._dimensions)
        return Rows(vectors, state.array("codes", np.uint32, count, self.bands))

    @abstractmethod
    def _prepare(self, vectors: Reals, largest: Reals, first: int) -> Reals:
        """Finite vectors as they are stored, given the largest magnitude in each.

        `first` is the position of the first in its batch, for errors.
        """

    @abstractmethod
    def _values(self, products: Reals) -> NDArray[Any]:
        """The hash values for some products, which may be overwritten."""

    @property
    def dimensions(self) -> int:
        """The number of coordinates of a vector."""
        return self._dimensions

    @property
    def seed(self) -> int:
        """The seed of the random projections. With `seed=None`, it is the one that was drawn."""
        return self._seed

    def _read(self, items: Iterable[ArrayLike], threads: int = 1) -> Rows:
        vectors = self._as_matrix(items)
        count, itemsize = vectors.shape[0], np.dtype(self._stored_type).itemsize
        check_memory("this batch of vectors", count * self._dimensions * itemsize)
        points: NDArray[Any] = np.empty(vectors.shape, self._stored_type)
        codes = np.empty((count, self.bands), np.uint32)
        step = _NUMBERS_AT_ONCE // max(self._dimensions, self.bands * self.rows)

        def read_part(first: int) -> None:
            part = slice(first, first + step)
            chunk = vectors[part].toarray() if is_sparse(vectors) else vectors[part]
            chunk = np.require(chunk, np.float64, "C")
            largest = np.abs(chunk).max(axis=1)
            if not np.isfinite(largest).all():
                position = first + np.isfinite(largest).argmin()
                raise ValueError(f"the vector at position {position} holds NaN or infinity")
            points[part] = self._prepare(chunk, largest, first)
            codes[part] = self._codes(self._values(points[part] @ self._drawn().T))

        map_in_threads(read_part, range(0, count, step), threads)
        return Rows(points, codes)

    def _as_matrix(self, items: Any) -> Any:
        vectors = read_matrix(items, "vectors")
        if vectors.shape == (0,):
            return np.empty((0, self._dimensions))
        if vectors.shape[1:] != (self._dimensions,):
            raise ValueError(
                f"a vector must have the shape ({self._dimensions},), not {vectors.shape[1:]}"
            )
        return canonical_csr(vectors) if is_sparse(vectors) else vectors

    def _drawn(self) -> Reals:
        """One direction for each hash value, drawn when the first vector comes."""
        if self._directions is None:
            numbers = gaussians(self._seed, self._kind, self.bands * self.rows * self._dimensions)
            self._directions = numbers.astype(self._stored_type).reshape(-1, self._dimensions)
        return self._directions

    def _definition(self) -> dict[str, Any]:
        banding = {"bands": self.bands, "rows": self.rows}
        return {"dimensions": self._dimensions, **banding, "seed": self._seed}

    def _describe(self, rows: Rows) -> dict[str, Any]:
        return self._definition() | {"vectors": rows.points, "codes": rows.codes}
