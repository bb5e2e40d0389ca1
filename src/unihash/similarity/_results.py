"""What the indexes answer with."""

import itertools
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.array_sequence import ArraySequence
from unihash._base.arrays import Ints
from unihash._base.exports import exported
from unihash._storage.ids import Id, Ids


@exported()
class Match(NamedTuple):
    """A stored item's id, and its distance from the query."""

    id: Id
    distance: float


@exported("unihash.similarity")
class Matches(ArraySequence[list[Match]]):
    """What `query_many` returns: for each query, the list that `query` would give."""

    def __init__(self, offsets: Ints, ids: Ids, distances: NDArray[Any]) -> None:
        self._offsets, self._ids, self._distances = offsets, ids, distances

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def to_arrays(self) -> tuple[Ints, Ids, NDArray[Any]]:
        """For every hit: the position of its query, its id and its distance."""
        positions = np.repeat(np.arange(len(self)), np.diff(self._offsets))
        return positions, self._ids, self._distances

    def _boxed(self, start: int, stop: int) -> list[list[Match]]:
        ends = self._offsets[start : stop + 1].tolist()
        hits = slice(ends[0], ends[-1])
        matches = list(map(Match, self._ids[hits].tolist(), self._distances[hits].tolist()))
        return [matches[a - ends[0] : b - ends[0]] for a, b in itertools.pairwise(ends)]


@exported("unihash.similarity")
class Pairs(ArraySequence[tuple[Id, Id, float]]):
    """What `pairs` returns: (id, id, distance) for each near pair, the earlier added first."""

    def __init__(self, earlier: Ids, later: Ids, distances: NDArray[Any]) -> None:
        self._columns = earlier, later, distances

    def __len__(self) -> int:
        return len(self._columns[0])

    def to_arrays(self) -> tuple[Ids, Ids, NDArray[Any]]:
        """The earlier ids, the later ids and the distances."""
        return self._columns

    def _boxed(self, start: int, stop: int) -> list[tuple[Id, Id, float]]:
        return list(zip(*(column[start:stop].tolist() for column in self._columns), strict=True))


@exported("unihash.similarity")
@attrs.frozen
class IndexStats:
    """An index's bucket statistics, and what its queries have cost.

    size: the entries.
    bands, rows: the bands and their hash values; for SimHash, the blocks and their bits in the
        largest segment, or 0 where it is scanned.
    segments: the parts that a query visits, each with a table of its own or scanned.
    buckets: the keys in those tables.
    largest_bucket: the most entries under one key.
    queries: the items asked about since the index was made or loaded.
    candidates: the entries that those were compared with, once for each band that offered them.
    nbytes: the index's own memory, without the objects of ids that are no int64.
    """

    size: int
    bands: int
    rows: int
    segments: int
    buckets: int
    largest_bucket: int
    queries: int
    candidates: int
    nbytes: int

    @property
    def candidates_per_query(self) -> float:
        """The mean over the queries so far, or 0 before the first."""
        return self.candidates / max(self.queries, 1)
