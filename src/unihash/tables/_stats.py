"""What `Table.stats()` returns."""

from typing import NamedTuple

import attrs

from unihash._base.exports import exported


@exported()
@attrs.frozen
class TableStats:
    """A table's load and probe statistics. A figure that a table does not know stays 0.

    size: the keys stored.
    buckets: the range of `home(key)`, with both halves of a split cuckoo table counted.
    load_factor: keys per slot. A cuckoo bucket has `bucket_size` slots, a Swiss one 16, and any
        other one.
    collisions: the keys whose home is also that of an earlier key.
    mean_probes, max_probes: the nodes, slots or buckets read to find a stored key. The stash
        counts as one probe, and the overflow area as one for each key that is compared there.
    probe_histogram: at index p, the number of keys that take p probes.
    rehashes: how often it drew new functions because keys could not be placed. Growth is excluded.
    overflow: the keys that the scheme could not place. Its promise holds while this is 0.
    nbytes: the table's own memory, without the keys and values.
    """

    size: int = 0
    buckets: int = 0
    load_factor: float = 0.0
    collisions: int = 0
    mean_probes: float = 0.0
    max_probes: int = 0
    probe_histogram: tuple[int, ...] = ()
    rehashes: int = 0
    overflow: int = 0
    nbytes: int = 0


class Layout(NamedTuple):
    """Where a table's keys lie. Each stands as its position in the order of insertion."""

    buckets: tuple[tuple[int | None, ...], ...]  # None is a free slot
    homes: tuple[tuple[int, ...], ...]
    stash: tuple[int, ...]
    overflow: tuple[int, ...]
    rehashes: int


def summarize(
    histogram: list[int], *, size: int, buckets: int, slots: int, homes: int, **figures: int
) -> TableStats:
    """The statistics that follow from a histogram of probes, and the number of homes in use."""
    return TableStats(
        size=size,
        buckets=buckets,
        load_factor=size / slots,
        collisions=size - homes,
        mean_probes=sum(probes * keys for probes, keys in enumerate(histogram)) / max(size, 1),
        max_probes=max(len(histogram) - 1, 0),
        probe_histogram=tuple(histogram),
        **figures,
    )
