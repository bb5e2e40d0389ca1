"""A segment: the buckets of a stretch of slots, built at once and never changed."""

import numpy as np

from unihash._base.limits import check_memory
from unihash.similarity._engine.band_layout import BandLayout
from unihash.similarity._engine.buckets import Buckets
from unihash.similarity._engine.directory import Directory, DirectoryOptions
from unihash.similarity._engine.rows import LIVE, Rows
from unihash.similarity._engine.search import Search

_KEYS_AT_ONCE = 2**14  # their runs are still in the cache when they are read


class Scan:
    """The slots from `start` to `stop`, searched by reading them all."""

    def __init__(self, start: int, stop: int) -> None:
        self.start, self.stop = start, stop
        self.largest_bucket = stop - start

    def query(self, search: Search, queries: Rows) -> None:
        search.scan(self.start, self.stop)

    def pair(self, search: Search) -> None:
        search.scan(self.start, self.stop)


class Segment:
    """The rows from `start` to `stop` that are LIVE, of which there must be one, in buckets."""

    def __init__(
        self, rows: Rows, start: int, stop: int, layout: BandLayout, choice: DirectoryOptions
    ) -> None:
        self.start, self.stop, self.layout = start, stop, layout
        slots = np.flatnonzero(rows.states[start:stop] == LIVE)
        slots += start
        tagged = rows.codes is None
        # While it is built. Without tags, nearly every member has a key of its own in the table.
        check_memory("the index", len(slots) * (24 + len(layout.bands) * (8 if tagged else 41)))
        self.buckets = Buckets(layout, len(slots), tagged)
        self.directory = Directory(choice, self.buckets.fill(rows, slots))
        self.largest_bucket = self.buckets.largest

    def query(self, search: Search, queries: Rows) -> None:
        step = max(1, _KEYS_AT_ONCE // len(self.layout.probes))
        for first in range(0, len(queries), step):
            keys = self.buckets.keys(queries, first, first + step)
            search.probe(self.buckets, first, self.directory.runs(keys))

    def pair(self, search: Search) -> None:
        all_keys, all_runs = self.directory.to_arrays()
        bands = (all_keys >> 32).astype(np.uint16)  # which NumPy sorts in linear time
        by_band = np.split(np.argsort(bands, kind="stable"), np.bincount(bands).cumsum()[:-1])
        for band, chosen in enumerate(by_band):
            keys, runs = all_keys[chosen], all_runs[chosen]
            search.join(self.buckets, band, runs, runs)
            for flip in self.layout.flips(band):
                lower = keys < keys ^ flip  # so that two buckets are joined once
                others = self.directory.runs(keys[lower] ^ flip)
                search.join(self.buckets, band, runs[lower], others)


def build_segment(
    rows: Rows, start: int, stop: int, layout: BandLayout | None, choice: DirectoryOptions
) -> Segment | Scan:
    """A segment, or a scan if there is no layout or nothing to put in buckets."""
    if layout is None or LIVE not in rows.states[start:stop]:
        return Scan(start, stop)
    return Segment(rows, start, stop, layout, choice)
