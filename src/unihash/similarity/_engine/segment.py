"""A segment: the buckets of a stretch of slots, built at once and never changed."""

import numpy as np

from unihash._base.limits import check_memory
from unihash.similarity._engine.band_layout import BandLayout, block_layout, scan_cost
from unihash.similarity._engine.buckets import Buckets
from unihash.similarity._engine.coarse import CoarseVectors
from unihash.similarity._engine.directory import Directory, DirectoryOptions
from unihash.similarity._engine.rows import LIVE, Rows
from unihash.similarity._engine.search import Search

_KEYS_AT_ONCE = 2**16  # their runs stay in the cache, and threads seldom need the GIL
_FEWEST_COARSE = 32  # dimensions; a shorter vector is read as fast as its coarse copy
_CROWDED_SHARE = 1 / 32  # of the slots in one bucket; a join has no scan to fall back on


class Scan:
    """The slots from `start` to `stop`, searched by reading them all."""

    def __init__(self, start: int, stop: int) -> None:
        self.start, self.stop = start, stop
        self.largest_bucket = stop - start

    def query(self, search: Search) -> None:
        search.scan(self.start, self.stop)

    pair = query

    def query_within(self, search: Search, distance: int) -> list[int]:
        self.query(search)
        return []


class Segment:
    """The rows from `start` to `stop` that are LIVE, of which there must be one, in buckets."""

    def __init__(
        self, rows: Rows, start: int, stop: int, layout: BandLayout, choice: DirectoryOptions
    ) -> None:
        self.start, self.stop, self.layout = start, stop, layout
        slots = np.flatnonzero(rows.states[start:stop] == LIVE)
        slots += start
        tagged = layout.blocks is not None
        # While it is built. Without tags, nearly every member has a key of its own in the table.
        check_memory("the index", len(slots) * (24 + len(layout.bands) * (8 if tagged else 41)))
        self.buckets = Buckets(layout, len(slots))
        self.directory = Directory(choice, self.buckets.fill(rows, slots))
        self.largest_bucket = self.buckets.largest
        if rows.points.dtype == np.float32 and rows.points.shape[1] >= _FEWEST_COARSE:
            self.buckets.coarse = CoarseVectors(rows, start, stop)

    def query(self, search: Search) -> None:
        if crowded := self._probe(search, self.buckets, self.layout):
            search.scan(self.start, self.stop, crowded)

    def query_within(self, search: Search, distance: int) -> list[int]:
        """For fingerprints within a wider distance. Returns the queries that it has given up."""
        blocks, size = self.layout.blocks, self.stop - self.start
        assert blocks is not None
        if blocks.cost(distance, size) > scan_cost(blocks.ring_bits, size):
            search.scan(self.start, self.stop)
            return []
        layout = block_layout(blocks, distance)
        return self._probe(search, self.buckets.probed_by(layout), layout)

    def _probe(self, search: Search, buckets: Buckets, layout: BandLayout) -> list[int]:
        """Returns the queries whose buckets are so full that a scan is cheaper."""
        queries, crowded = search.queries, []
        step = max(1, _KEYS_AT_ONCE // len(layout.probes))
        for first in range(0, len(queries), step):
            keys = buckets.keys(queries, first, first + step)
            crowded += search.probe(buckets, first, self.directory.runs(keys))
        return crowded

    def pair(self, search: Search) -> None:
        if self.largest_bucket > _CROWDED_SHARE * (self.stop - self.start + 1024):
            self.query(search)
            return
        all_keys, all_runs = self.directory.to_arrays()
        bands = (all_keys >> 32).astype(np.uint16)  # which NumPy sorts in linear time
        by_band = np.split(np.argsort(bands, kind="stable"), np.bincount(bands).cumsum()[:-1])
        for band, chosen in enumerate(by_band):
            keys, runs = all_keys[chosen], all_runs[chosen]
            search.join(self.buckets, band, 0, runs, runs)
            for flip in self.layout.flips(band):
                lower = keys < keys ^ flip  # so that two buckets are joined once
                others = self.directory.runs(keys[lower] ^ flip)
                search.join(self.buckets, band, flip, runs[lower], others)


def build_segment(
    rows: Rows, start: int, stop: int, layout: BandLayout | None, choice: DirectoryOptions
) -> Segment | Scan:
    """A segment, or a scan if there is no layout or nothing to put in buckets."""
    if layout is None or LIVE not in rows.states[start:stop]:
        return Scan(start, stop)
    return Segment(rows, start, stop, layout, choice)
