"""An index as it was at one moment. It is searched without a lock, by any number of threads."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Floats, Ints
from unihash._storage.ids import Ids
from unihash.similarity._engine.chains import Chains
from unihash.similarity._engine.hits import Collector, Hits, Job
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import Pin, Rows
from unihash.similarity._engine.search import Search
from unihash.similarity._engine.segment import Scan, Segment

Found = tuple[Ints, Ints, Floats]  # where each query's hits start, their slots and their distances


@attrs.define(on_setattr=attrs.setters.NO_OP)
class Usage:
    """What the searches of an index have cost."""

    queries: int = 0
    candidates: int = 0
    stale: int = 0  # candidates that had been removed, since the last rebuild

    def note(self, search: Search, queries: int) -> None:
        self.queries += queries
        self.candidates += search.candidates
        self.stale += search.stale


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP)
class Snapshot:
    """The slots before `used`. Those after the segments are in `chains`, or else are scanned."""

    metric: Metric
    ids: Ids
    rows: Rows
    used: int
    segments: list[Segment | Scan]
    chains: Chains | None
    usage: Usage
    pin: Pin

    def begin(self, job: Job, queries: Rows | None, found: Collector) -> Search:
        return Search(job, self.metric, self.rows, queries, found)

    def query(self, job: Job, queries: Rows, limit: int | None) -> Hits:
        hits = Hits(job, len(queries), self.metric.limit, True, limit)
        search = Search(job, self.metric, self.rows, queries, hits)
        for segment in self.segments:
            segment.query(search)
        self.query_newest(search)
        self.usage.note(search, len(queries))
        return hits

    def query_newest(self, search: Search) -> None:
        if self.chains is None:
            search.scan(self.segments[-1].stop if self.segments else 0, self.used)
        else:
            search.follow(self.chains, self.used)


def concatenated(parts: list[tuple[Ints, Ids, NDArray[Any]]]) -> tuple[Ints, Ids, NDArray[Any]]:
    """The results for consecutive parts of a batch, as one."""
    if len(parts) == 1:
        return parts[0]
    offsets, ids, distances = zip(*parts, strict=True)
    counts = np.concatenate([[0], *map(np.diff, offsets)])
    return np.cumsum(counts), np.concatenate(ids), np.concatenate(distances)
