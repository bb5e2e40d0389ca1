"""What `Table.stats()` returns."""

from typing import NamedTuple

import attrs

from unihash._base.exports import exported


@exported()
@attrs.frozen
class TableStats:
    """A table's load and probe statistics. A figure that a table does not report is 0.

    Attributes:
        size: The number of keys.
        buckets: The number of buckets, over all the arrays of a split cuckoo table.
        load_factor: Keys per slot. A cuckoo bucket has `bucket_size` slots, a Swiss table's has 16,
            and any other bucket counts as one slot.
        collisions: The number of keys whose home bucket is also that of an earlier key.
        mean_probes: The mean number of chain nodes, slots or buckets read to find a stored key. The
            stash counts as one probe, and the overflow area as one for each key compared there.
        max_probes: The largest number of probes for any stored key.
        probe_histogram: At index p, the number of keys that take p probes.
        rehashes: How often the table drew new hash functions because keys could not be placed.
            Ordinary growth is not counted.
        overflow: The number of keys that the collision scheme could not place, which are kept in an
            overflow area. The scheme's guarantees hold only while this is 0.
        nbytes: The table's own memory in bytes, without the Python objects that it refers to.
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
