"""The entries of an index together with their segments, and the searches over both.

The segments cover the slots from 0 without a gap, and the few slots after them are scanned. New
slots become a new segment, which swallows those before it that are not much larger. Sizes thus fall
geometrically: a query visits O(log n) segments, and an entry is sorted O(log n) times in all.

Answers do not depend on how the slots are split up, so a change that stops anywhere between two
assignments here leaves a whole index.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._base.band_hashes import band_hashes
from unihash._storage.ids import Id, Ids
from unihash.similarity._engine.band_layout import BandLayout
from unihash.similarity._engine.directory import DirectoryOptions
from unihash.similarity._engine.hits import check_hits
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import LIVE, Rows
from unihash.similarity._engine.search import Search
from unihash.similarity._engine.segment import Scan, Segment, build_segment
from unihash.similarity._engine.stored_items import StoredItems

_SIZE_RATIO = 4
_MOST_SCANNED = 256  # new slots; scanning them costs about what one more segment would
_LEAST_BATCH = 64  # for which it pays to put those slots in buckets first
_STALE_PER_SLOT = 32  # the removed entries that queries may meet before a rebuild is cheaper
_CROWDED = 1024


class SegmentedIndex:
    """`layout_for(n)` gives the layout of a segment of n slots, or None to scan them."""

    def __init__(
        self,
        entries: StoredItems,
        metric: Metric,
        layout_for: Callable[[int], BandLayout | None],
        choice: DirectoryOptions,
    ) -> None:
        self.metric, self.layout_for, self.choice = metric, layout_for, choice
        self.queries = self.candidates = self._queries_since_add = 0
        self.reset(entries)

    def reset(self, entries: StoredItems) -> None:
        segments = [self._segment(entries.rows, 0, entries.used)] if entries.used else []
        self.segments: list[Segment | Scan] = []
        self.entries = entries
        self.segments, self._stale = segments, 0

    def add(self, ids: Ids, rows: Rows, batch: int) -> None:
        self._tidy()
        stop = self.entries.stage(ids, rows)
        segments = self._rearranged(stop, batch)
        self.entries.commit(stop)
        self.segments, self._queries_since_add = segments, 0

    def remove(self, id: Id) -> None:
        self._tidy()
        self.entries.remove(id)

    def query(self, queries: Rows, limit: int | None) -> tuple[Ints, Ids, NDArray[Any]]:
        """Where each query's hits start, their ids and their distances."""
        self._tidy()
        self._queries_since_add += len(queries)
        self.segments = self._rearranged(self.entries.used, self._queries_since_add)
        search = Search(self.metric, self.entries.rows, queries, limit)
        for segment in self.segments:
            segment.query(search, queries)
        search.scan(self._covered(), self.entries.used)
        self.queries += len(queries)
        self.candidates += search.candidates
        self._stale += search.stale
        offsets, slots, distances = search.hits.to_arrays()
        return offsets, self.entries.ids[slots], distances

    def pairs(self) -> tuple[Ids, Ids, NDArray[Any]]:
        """The earlier id, the later id and the distance of each pair."""
        if len(self.segments) != 1 or not self._covered() == self.entries.used == self.entries.size:
            self.reset(StoredItems(*self.entries.present()))
        ids, rows = self.entries.present()
        search = Search(self.metric, rows, None)
        for segment in self.segments:
            if segment.largest_bucket > _CROWDED:
                check_hits(_pairs_of_copies(rows))
            segment.pair(search)
        offsets, slots, distances = search.hits.to_arrays()
        return np.repeat(ids, np.diff(offsets)), ids[slots], distances

    def _covered(self) -> int:
        return self.segments[-1].stop if self.segments else 0

    def _tidy(self) -> None:
        """Drops the removed entries once they have cost as much as a rebuild does."""
        used, size = self.entries.used, self.entries.size
        if used - size > size // 2 + 64 or self._stale > _STALE_PER_SLOT * (used + 1024):
            self.reset(StoredItems(*self.entries.present()))

    def _rearranged(self, stop: int, batch: int) -> list[Segment | Scan]:
        """The segments for `stop` slots. A `batch` of adds or queries pays for a like merge."""
        start = self._covered()
        if start == stop and len(self.segments) < 2:
            return self.segments
        # A table or a family that the user chose serves every query, however small the index.
        least_batch = _LEAST_BATCH if self.choice.is_default else 1
        if stop - start < _MOST_SCANNED and batch < least_batch:
            return self.segments
        kept = list(self.segments)
        while kept and kept[-1].stop - kept[-1].start <= _SIZE_RATIO * max(stop - start, batch):
            start = kept.pop().start
        if self._covered() == stop and len(self.segments) - len(kept) < 2:
            return self.segments
        return [*kept, self._segment(self.entries.rows, start, stop)]

    def _segment(self, rows: Rows, start: int, stop: int) -> Segment | Scan:
        return build_segment(rows, start, stop, self.layout_for(stop - start), self.choice)


def _pairs_of_copies(rows: Rows) -> int:
    """How many pairs identical points alone make, counted without listing them."""
    digests = band_hashes(rows.points, 1, rows.points.shape[1])[rows.states == LIVE]
    _, copies = np.unique(digests, return_counts=True)
    return int((copies * (copies - 1) // 2).sum())
