"""Looks into a table: its figures, its invariants, and a key's home."""

from unihash.tables._stats import TableStats

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from unihash.tables._entries cimport Entries, Item
from unihash.tables._layout cimport Layout
from unihash.tables._moves cimport MAX_RUN
from unihash.tables._schemes._scheme cimport (
    MAX_LANES,
    NO_ENTRY,
    Scheme,
    bucket_of,
    code_of,
    entry_in,
    home_of,
)
from unihash.tables._store cimport Store


def home(Store table not None, key):
    cdef uint32_t code[MAX_LANES]
    table.configured()
    cdef Layout layout = table.layout
    layout.hasher.encode(key, code)
    return bucket_of(layout.scheme, code[0])


def bucket_contents(Store table not None, size_t bucket):
    """The keys in a bucket's own slots or cells, with None for the empty ones."""
    cdef size_t i, count
    keys = []
    table.configured()
    cdef Scheme scheme = table.layout.scheme
    if bucket >= scheme.buckets:
        raise IndexError(f"the table has only {scheme.buckets} buckets")
    cdef const uint32_t* links = scheme.links_of(bucket, &count)
    for i in range(count):
        entry = entry_in(scheme, links[i])
        keys.append(<object>table.entries.items[entry].key if links[i] else None)
    return keys


def nbytes(Store table not None):
    table.configured()
    cdef Layout layout = table.layout
    total = (
        table.entries.room * sizeof(Item)
        + layout.codes.room * layout.codes.width * sizeof(uint32_t)
        + layout.scheme.nbytes()
        + (0 if layout.overflow is None else layout.overflow.nbytes())
    )
    return total + sum([function.__sizeof__() for function in layout.hasher.functions])


cdef bint holds(Scheme scheme, uint32_t entry) noexcept:
    cdef const uint32_t* code = code_of(scheme.codes, entry)
    cdef uint64_t cursor = 0
    cdef uint32_t match = scheme.next_match(code, &cursor)
    while match != entry and match != NO_ENTRY:
        match = scheme.next_match(code, &cursor)
    return match == entry


def stats(Store table not None):
    cdef size_t[MAX_RUN + 2] counts
    cdef size_t entry, probes, most = 0, total = 0, homes = 0, overflow = 0
    table.configured()
    cdef Layout layout = table.layout
    cdef Entries entries = table.entries
    cdef Scheme scheme = layout.scheme
    cdef bytearray seen = PyByteArray_FromStringAndSize(NULL, scheme.buckets)
    cdef char* is_home = seen
    cdef size_t size = entries.size
    memset(counts, 0, sizeof(counts))
    memset(is_home, 0, scheme.buckets)
    for entry in range(entries.first, entries.used):
        if entries.items[entry].key == NULL:
            continue
        probes = scheme.probes(entry)
        if layout.overflow is not None and not holds(scheme, entry):
            probes, overflow = probes + 1, overflow + 1
        counts[probes] += 1
        most, total = max(most, probes), total + probes
        homes += not is_home[home_of(scheme, entry)]
        is_home[home_of(scheme, entry)] = True
    return TableStats(
        size=size,
        buckets=scheme.buckets,
        load_factor=<double>size / (scheme.buckets * layout.hasher.plan.shape.bucket_size),
        collisions=size - homes,
        mean_probes=<double>total / size if size else 0.0,
        max_probes=most,
        probe_histogram=tuple([counts[probes] for probes in range(most + 1 if size else 0)]),
        rehashes=table._rehashes,
        overflow=overflow,
        nbytes=nbytes(table),
    )


def check_layout(Store table not None):
    """The scheme and the overflow area hold each entry where a lookup looks, and nothing else."""
    table.configured()
    cdef Layout layout = table.layout
    cdef Entries entries = table.entries
    cdef size_t entry, keys = 0
    for entry in range(entries.used):
        if entries.items[entry].key == NULL:
            continue
        keys += 1
        if not holds(layout.scheme, entry) and (
            layout.overflow is None or not holds(layout.overflow, entry)
        ):
            raise AssertionError(f"entry {entry} is not where its hash leads")
    cdef size_t links = layout.scheme.audit()
    if layout.overflow is not None:
        links += layout.overflow.audit()
    if not links == keys == entries.size <= layout.capacity:
        raise AssertionError(
            f"{links} links, {keys} keys, a size of {entries.size} and room for {layout.capacity}"
        )
