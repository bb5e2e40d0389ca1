"""The entries of an index together with their segments. The caller holds a lock for every call.

The segments cover the slots from 0 without a gap. The slots after them are scanned if they hold
fingerprints, and are otherwise kept in chains. When a batch comes, or when searching them has grown
costly, they become a new segment, which swallows those before it that are not much larger. Sizes
thus fall geometrically: a query visits O(log n) segments, and an entry is sorted O(log n) times.

Answers do not depend on how the slots are split up, so a change that stops anywhere between two
assignments here leaves a whole index.
"""

from collections.abc import Callable

from unihash._storage.ids import Id, Ids, one_id
from unihash.similarity._engine.band_layout import BandLayout
from unihash.similarity._engine.chains import Chains
from unihash.similarity._engine.directory import DirectoryOptions
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import Pin, Rows
from unihash.similarity._engine.segment import Scan, Segment, build_segment
from unihash.similarity._engine.snapshot import Snapshot, Usage
from unihash.similarity._engine.stored_items import StoredItems

_SIZE_RATIO = 4
_LEAST_BATCH = 64  # for which it pays to put the newest slots in buckets first
_MOST_SCANNED_WORDS = 2**14  # scanning them costs about what one more segment would
_OFFERS_PER_LINK = 4  # that chains may make before a segment is cheaper, whose reads overlap
_FEW_SLOTS = 256
_STALE_PER_SLOT = 32  # the removed entries that queries may meet before a rebuild is cheaper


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
        self.usage, self._queries_since_add = Usage(), 0
        # A table or a family that the user chose serves every query, however small the index.
        self._least_batch = _LEAST_BATCH if choice.is_default else 1
        points, codes = entries.rows.points, entries.rows.codes
        self._bands = 0 if codes is None else codes.shape[1]
        self._most_scanned: int = _MOST_SCANNED_WORDS // points.shape[1]
        self.reset(entries)

    def reset(self, entries: StoredItems) -> None:
        segments = [self._segment(entries.rows, 0, entries.used)] if entries.used else []
        self.segments: list[Segment | Scan] = []
        self.chains: Chains | None = None
        self.entries = entries
        self.segments, self.usage.stale = segments, 0

    def add(self, id: Id, row: Rows) -> None:
        """Buckets can wait for the next search."""
        if self.entries.append(id, row):
            self._queries_since_add = 0
        else:
            self.add_many(one_id(id), row)

    def add_many(self, ids: Ids, rows: Rows) -> None:
        self._tidy()
        stop = self.entries.stage(ids, rows)
        is_batch = len(ids) > 1 and len(ids) >= self._least_batch
        segments = self._rearranged(stop, len(ids)) if is_batch else self.segments
        self.entries.commit(stop)
        self._arrange(segments)
        self._queries_since_add = 0

    def remove(self, id: Id) -> None:
        self._tidy()
        self.entries.remove(id)

    def remove_many(self, ids: Ids) -> None:
        self._tidy()
        self.entries.remove_many(ids)

    def snapshot(self, queries: int) -> Snapshot:
        """The entries, arranged for that many more queries."""
        if self.entries.size < self.entries.used:
            self._tidy()
        entries = self.entries
        rows, used, covered = entries.rows, entries.used, self._covered()
        self._queries_since_add += queries
        if self._queries_since_add >= self._least_batch or self._is_costly(used - covered):
            self._arrange(self._rearranged(used, self._queries_since_add))
        elif self._bands and not (self.chains and self.chains.extend(rows, used)):
            chains = Chains(covered, used - covered, self._bands)
            chains.extend(rows, used)
            self.chains = chains
        return Snapshot(
            self.metric, entries.ids, rows, used, self.segments, self.chains, self.usage, Pin(rows)
        )

    def whole(self) -> tuple[Ids, Rows, Segment | Scan]:
        """The ids and rows, and one segment of them all. Later changes do not reach them."""
        if len(self.segments) != 1 or not self._covered() == self.entries.used == self.entries.size:
            self.reset(StoredItems(*self.entries.present()))
        return *self.entries.present(), self.segments[0] if self.segments else Scan(0, 0)

    def settle(self) -> None:
        """Puts the newest slots in buckets, unless they are few."""
        if self.entries.used - self._covered() >= _FEW_SLOTS:
            self._arrange(self._rearranged(self.entries.used, 0))

    def segment_of(self, rows: Rows) -> Segment | Scan:
        """One of other rows than the index's own. It needs no lock."""
        return self._segment(rows, 0, len(rows))

    def _covered(self) -> int:
        return self.segments[-1].stop if self.segments else 0

    def _is_costly(self, newest: int) -> bool:
        if not self._bands:
            return newest > self._most_scanned
        offered = self.chains.offered if self.chains else 0
        return offered > _OFFERS_PER_LINK * self._bands * (newest + _FEW_SLOTS)

    def _tidy(self) -> None:
        """Drops the removed entries once they have cost as much as a rebuild does."""
        used, size = self.entries.used, self.entries.size
        if used - size > size // 2 + 64 or self.usage.stale > _STALE_PER_SLOT * (used + 1024):
            self.reset(StoredItems(*self.entries.present()))

    def _arrange(self, segments: list[Segment | Scan]) -> None:
        if segments is not self.segments:
            self.chains = None
            self.segments = segments

    def _rearranged(self, stop: int, batch: int) -> list[Segment | Scan]:
        """The segments for `stop` slots. A `batch` of adds or queries pays for a like merge."""
        start = self._covered()
        if start == stop and len(self.segments) < 2:
            return self.segments
        kept = list(self.segments)
        while kept and kept[-1].stop - kept[-1].start <= _SIZE_RATIO * max(stop - start, batch):
            start = kept.pop().start
        if self._covered() == stop and len(self.segments) - len(kept) < 2:
            return self.segments
        return [*kept, self._segment(self.entries.rows, start, stop)]

    def _segment(self, rows: Rows, start: int, stop: int) -> Segment | Scan:
        return build_segment(rows, start, stop, self.layout_for(stop - start), self.choice)
