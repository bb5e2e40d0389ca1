"""What `Table.stats()` returns."""

import attrs


@attrs.frozen
class TableStats:
    """How a table's keys lie. A table that does not know a figure leaves it at 0.

    size: the keys stored.
    buckets: the range of `home(key)`, with both halves of a split cuckoo table counted.
    load_factor: keys per slot. A cuckoo bucket has `bucket_size` slots, and any other has one.
    collisions: the keys whose home is also that of an earlier key.
    mean_probes, max_probes: the links, slots or buckets read to find a stored key. The stash and
        the overflow area count as one probe each.
    probe_histogram: at index p, the number of keys that take p probes.
    rehashes: how often the table drew again because keys could not be placed. Growth is apart.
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
