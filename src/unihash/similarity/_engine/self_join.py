"""The near pairs among the entries of an index, and the groups that they connect."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._grouping.band_hashes import band_hashes
from unihash._grouping.graph import groups_of
from unihash._grouping.ragged import blocks
from unihash._storage.ids import Id, Ids
from unihash.similarity._engine.band_layout import whole_codes
from unihash.similarity._engine.buckets import SIZE_BITS, Buckets
from unihash.similarity._engine.hits import Components, Hits, Job, check_hits
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import LIVE, Rows
from unihash.similarity._engine.search import Search
from unihash.similarity._engine.segment import Scan, Segment

_CROWDED = 1024
_PAIRS_A_STEP = 2**15


def find_pairs(
    metric: Metric, ids: Ids, rows: Rows, segment: Segment | Scan
) -> tuple[Ids, Ids, NDArray[Any]]:
    """The earlier id, the later id and the distance of each pair. The segment has all the rows."""
    if segment.largest_bucket > _CROWDED:
        copies = np.bincount(_first_copies(rows))
        check_hits(int(copies @ (copies - 1)) // 2)
    job = Job()
    hits = Hits(job, len(rows), metric.limit, False, None)
    segment.pair(Search(job, metric, rows, None, hits))
    offsets, slots, distances = hits.to_arrays()
    return np.repeat(ids, np.diff(offsets)), ids[slots], distances


def find_groups(
    metric: Metric,
    ids: Ids,
    rows: Rows,
    segment: Segment | Scan,
    segment_of: Callable[[Rows], Segment | Scan],
) -> list[list[Id]]:
    """Copies would make pairs by the square of their number, so one stands in for them all."""
    stand_ins = np.arange(len(rows))
    if segment.largest_bucket > _CROWDED:
        distinct, stand_ins = np.unique(_first_copies(rows), return_inverse=True)
        if len(distinct) < len(rows):
            rows = rows.take(distinct)
            segment = segment_of(rows)
    components = Components(len(rows), metric.limit)
    segment.pair(Search(Job(), metric, rows, None, components))
    roots = components.roots()[stand_ins]
    grouped = np.bincount(roots)[roots] > 1
    return groups_of(roots[grouped], ids[grouped])


def stream_pairs(
    metric: Metric, rows: Rows, costs: Ints, split: int | None, wanted: NDArray[np.bool_] | None
) -> Iterator[tuple[int, NDArray[np.void]]]:
    """Each band with its hits, a few at a time, in linear memory however crowded a bucket is.

    A pair belongs to the first band that it shares, and must lie across the `split`. Its earlier
    slot says whether it is `wanted` in that band, and as how many pairs it counts in a step.
    """
    assert rows.codes is not None
    job, size = Job(), len(rows)
    hits = Hits(job, size, metric.limit, False, None)
    search = Search(job, metric, rows, None, hits)
    buckets = Buckets(whole_codes(rows.codes.shape[1]), size)
    for band, (_, runs) in enumerate(buckets.fill_by_band(rows, np.arange(size))):
        base, sizes = band * size, runs % 2**SIZE_BITS
        slots = np.asarray(buckets.members)[base : base + size]
        stops = np.repeat(np.cumsum(sizes), sizes)
        # A bucket ascends, so the partners of each member are a run at its end.
        if split is None:
            partners = stops - np.arange(size) - 1
        else:
            beyond = np.cumsum(slots >= split)
            partners = np.where(slots < split, beyond[stops - 1] - beyond, 0)
        places = np.flatnonzero(partners if wanted is None else partners * wanted[slots, band])
        ours = (base + places) << SIZE_BITS | 1
        theirs = ((base + stops - partners) << SIZE_BITS | partners)[places]
        for start, stop in blocks(np.cumsum((partners * costs[slots])[places]), _PAIRS_A_STEP):
            search.join(buckets, band, 0, ours[start:stop], theirs[start:stop])
            yield band, hits.drain()


def _first_copies(rows: Rows) -> Ints:
    """For each row, the first one with the same point; or itself, if it matches nothing."""
    firsts = np.arange(len(rows))
    unsettled = np.flatnonzero(rows.states == LIVE)
    digests = band_hashes(rows.points, 1, rows.points.shape[1])[:, 0]
    for _ in range(2):  # the second time is for the few whose digest is that of another point
        _, heads, which = np.unique(digests[unsettled], return_index=True, return_inverse=True)
        heads = unsettled[heads[which]]
        later, heads = unsettled[heads < unsettled], heads[heads < unsettled]
        is_copy = (rows.points[later] == rows.points[heads]).all(axis=1)
        firsts[later[is_copy]] = heads[is_copy]
        unsettled = later[~is_copy]
    return firsts
