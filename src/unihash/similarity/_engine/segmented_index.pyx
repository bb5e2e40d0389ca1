"""The entries of an index together with their segments. The caller holds a lock for every call.

The segments cover the slots from 0 without a gap. The slots after them are scanned if they hold
fingerprints, and are otherwise kept in chains. When a batch comes, or when searching them has grown
costly, they become a new segment, which swallows those before it that are not much larger. Sizes
thus fall geometrically: a query visits O(log n) segments, and an entry is sorted O(log n) times.

Answers do not depend on how the slots are split up, so a change that fails at any step here leaves
a whole index.
"""

from unihash._storage.ids import one_id
from unihash.similarity._engine.segment import Scan, build_segment

cimport cython

from unihash.similarity._engine.chains cimport Chains
from unihash.similarity._engine.metrics cimport Metric
from unihash.similarity._engine.rows cimport Pin, Rows
from unihash.similarity._engine.snapshot cimport Snapshot, Usage
from unihash.similarity._engine.stored_items cimport StoredItems


cdef enum:
    SIZE_RATIO = 4
    LEAST_BATCH = 64  # for which it pays to put the newest slots in buckets first
    MOST_SCANNED_BYTES = 1 << 17  # scanning them costs about what one more segment would
    OFFERS_PER_LINK = 4  # that chains may make before a segment is cheaper, whose reads overlap
    FEW_SLOTS = 256
    STALE_PER_SLOT = 32  # the removed entries that queries may meet before a rebuild is cheaper


@cython.final
cdef class SegmentedIndex:
    """`layout_for(n)` gives the layout of a segment of n slots, or None to scan them."""

    cdef readonly StoredItems entries
    cdef readonly Metric metric
    cdef readonly object choice
    cdef readonly list segments
    cdef readonly Chains chains
    cdef readonly Usage usage
    cdef object layout_for
    cdef Py_ssize_t covered, bands, queries_since_add
    # A user's own table or family gets every batch, and at first every entry, so that it can be
    # tried on a small index.
    cdef bint is_eager

    def __init__(self, StoredItems entries not None, Metric metric not None, layout_for, choice):
        self.metric, self.layout_for, self.choice, self.usage = metric, layout_for, choice, Usage()
        self.is_eager = choice.runs_users_code
        self.bands = 0 if entries.rows.codes is None else entries.rows.code_words
        self.reset(entries)

    def reset(self, StoredItems entries not None):
        self.arrange([self._segment(entries.rows, 0, entries.used)] if entries.used else [])
        self.entries, self.usage.stale = entries, 0

    def add(self, id, Rows row not None):
        """Buckets can wait for the next search."""
        if self.entries.append(id, row):
            self.queries_since_add = 0
        else:
            self.add_many(one_id(id), row)

    def add_many(self, ids, Rows rows):
        self.tidy()
        stop = self.entries.stage(ids, rows)
        is_batch = len(ids) >= (2 if self.is_eager else LEAST_BATCH)
        segments = self._rearranged(stop, len(ids)) if is_batch else self.segments
        self.entries.commit(stop)
        self.arrange(segments)
        self.queries_since_add = 0

    def remove(self, id):
        self.tidy()
        self.entries.remove(id)

    def remove_many(self, ids):
        self.tidy()
        self.entries.remove_many(ids)

    def snapshot(self, Py_ssize_t queries):
        """The entries, arranged for that many more queries."""
        self.tidy()
        cdef Rows rows = self.entries.rows
        cdef Py_ssize_t used = self.entries.used, newest = used - self.covered
        self.queries_since_add += queries
        is_tried_out = self.is_eager and (queries > 1 or used < LEAST_BATCH)
        if is_tried_out or self.queries_since_add >= LEAST_BATCH or self.is_costly(newest):
            self.arrange(self._rearranged(used, self.queries_since_add))
        elif self.bands and newest and (self.chains is None or not self.chains.extend(rows, used)):
            self.chains = None
            self.chains = Chains(self.covered, newest, self.bands)
            self.chains.extend(rows, used)
        cdef Snapshot now = Snapshot.__new__(Snapshot)
        now.metric, now.ids, now.rows, now.used = self.metric, self.entries.ids, rows, used
        now.segments, now.covered, now.chains = self.segments, self.covered, self.chains
        now.usage, now.pin = self.usage, Pin.__new__(Pin, rows)
        return now

    def whole(self):
        """The ids and rows, and one segment of them all. Later changes do not reach them."""
        if len(self.segments) != 1 or not self.covered == self.entries.used == self.entries.size:
            self.reset(StoredItems(*self.entries.present()))
        return *self.entries.present(), self.segments[0] if self.segments else Scan(0, 0)

    def settle(self):
        """Puts the newest slots in buckets, unless they are few."""
        if self.entries.used - self.covered >= FEW_SLOTS:
            self.arrange(self._rearranged(self.entries.used, 0))

    def segment_of(self, Rows rows):
        """One of other rows than the index's own. It needs no lock."""
        return self._segment(rows, 0, len(rows))

    cdef bint is_costly(self, size_t newest) noexcept:
        if not self.bands:
            return newest * self.entries.rows.point_bytes > MOST_SCANNED_BYTES
        cdef size_t offered = 0 if self.chains is None else self.chains.offered
        return offered > OFFERS_PER_LINK * self.bands * (newest + FEW_SLOTS)

    cdef int tidy(self) except -1:
        """Drops the removed entries once they have cost as much as a rebuild does."""
        cdef size_t used = self.entries.used, size = self.entries.size
        if used - size > size // 2 + 64 or self.usage.stale > STALE_PER_SLOT * (used + 1024):
            self.reset(StoredItems(*self.entries.present()))
        return 0

    cdef int arrange(self, list segments) except -1:
        if segments is not self.segments:
            self.covered = segments[len(segments) - 1].stop if segments else 0
            self.segments, self.chains = segments, None
        return 0

    def _rearranged(self, Py_ssize_t stop, Py_ssize_t batch):
        """The segments for `stop` slots. A `batch` of adds or queries pays for a like merge."""
        start = self.covered
        if start == stop and len(self.segments) < 2:
            return self.segments
        kept = list(self.segments)
        for last in reversed(self.segments):
            if last.stop - last.start > SIZE_RATIO * max(stop - start, batch):
                break
            start = kept.pop().start
        if self.covered == stop and len(self.segments) - len(kept) < 2:
            return self.segments
        return [*kept, self._segment(self.entries.rows, start, stop)]

    def _segment(self, Rows rows, Py_ssize_t start, Py_ssize_t stop):
        return build_segment(rows, start, stop, self.layout_for(stop - start), self.choice)
