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
    """One result of a search.

    Attributes:
        id: The id of the stored item.
        distance: Its distance from the query, in the index's own metric.
    """

    id: Id
    distance: float


@exported("unihash.similarity")
class Matches(ArraySequence[list[Match]]):
    """The result of `NearIndex.query_many` or `NearIndex.nearest_many`.

    It is a sequence with one list of `Match` for each query. The data is held in arrays, and the
    lists are built on access.
    """

    def __init__(self, offsets: Ints, ids: Ids, distances: NDArray[Any]) -> None:
        self._offsets, self._ids, self._distances = offsets, ids, distances

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def to_arrays(self) -> tuple[Ints, Ids, NDArray[Any]]:
        """Returns three arrays with an element per match: query position, id and distance."""
        positions = np.repeat(np.arange(len(self)), np.diff(self._offsets))
        return positions, self._ids, self._distances

    def _boxed(self, start: int, stop: int) -> list[list[Match]]:
        ends = self._offsets[start : stop + 1].tolist()
        hits = slice(ends[0], ends[-1])
        matches = list(map(Match, self._ids[hits].tolist(), self._distances[hits].tolist()))
        return [matches[a - ends[0] : b - ends[0]] for a, b in itertools.pairwise(ends)]


@exported("unihash.similarity")
class Pairs(ArraySequence[tuple[Id, Id, float]]):
    """The result of `NearIndex.pairs` or `rotate_and_sort`.

    It is a sequence of `(id, id, distance)` tuples, each with the id that was added earlier first.
    The data is held in arrays, and the tuples are built on access.
    """

    def __init__(self, earlier: Ids, later: Ids, distances: NDArray[Any]) -> None:
        self._columns = earlier, later, distances

    def __len__(self) -> int:
        return len(self._columns[0])

    def to_arrays(self) -> tuple[Ids, Ids, NDArray[Any]]:
        """Returns three arrays with an element per pair: earlier id, later id and distance."""
        return self._columns

    def _boxed(self, start: int, stop: int) -> list[tuple[Id, Id, float]]:
        return list(zip(*(column[start:stop].tolist() for column in self._columns), strict=True))


@exported("unihash.similarity")
@attrs.frozen
class IndexStats:
    """The bucket statistics, memory use and query counts of an index.

    An index keeps its entries in a few segments. Each segment has a hash table of its own, or is
    scanned linearly.

    Attributes:
        size: The number of entries.
        bands: The number of LSH bands. For a `SimHashIndex`, the number of blocks in the largest
            segment that has a table, or 0 if all are scanned.
        rows: The number of hash values per band. For a `SimHashIndex`, the number of bits of a
            block that select its bucket in that segment, or 0.
        segments: The number of segments. The newest entries may not be in one yet.
        buckets: The number of buckets in the tables of all segments.
        largest_bucket: The number of entries in the fullest bucket.
        queries: The number of items searched for since the index was created or loaded.
        candidates: The total number of entries that those queries examined. An entry counts once
            for each band in which it was found.
        nbytes: The memory of the index in bytes. It leaves out the Python objects of ids that are
            not int64.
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
        """The mean number of candidates per query so far, or 0 before the first query."""
        return self.candidates / max(self.queries, 1)
