"""Inspects a table: its statistics, its invariants, its layout, and a key's home."""

from unihash.tables._dict.whole import copy_into
from unihash.tables._stats import Layout, summarize

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.buffer cimport Buffer
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entries cimport Entries, Item
from unihash.tables._dict.entry_index cimport MIN_CAPACITY, EntryIndex
from unihash.tables._dict.key_hasher cimport hash_key
from unihash.tables._dict.lookup cimport index_flood
from unihash.tables._dict.scheme cimport (
    MAX_HASHES,
    NO_ENTRY,
    Scheme,
    bucket_of,
    hashes_of,
    home_of,
)
from unihash.tables._dict.value_index cimport INDEXED
from unihash.tables._probes cimport MAX_PROBES, count_lookup


cdef DictCore placed(DictCore table):
    """The table; or, while it scans, a copy whose keys its scheme and its own draw have placed."""
    table.configured()
    if table.index.scans:
        table = copy_into(DictCore(), table)
        table.rebuild(table.options, max(table.entries.size, <size_t>MIN_CAPACITY))
    return table


def home(DictCore table not None, key):
    cdef uint32_t hashes[MAX_HASHES]
    cdef EntryIndex index = placed(table).index
    hash_key(index.hasher, key, hashes)
    return bucket_of(index.scheme, hashes[0])


def bucket_contents(DictCore table not None, size_t bucket):
    """The keys in a bucket's own slots or cells, with None for the empty ones."""
    table = placed(table)
    cdef Scheme scheme = table.index.scheme
    if bucket >= scheme.buckets:
        raise IndexError(f"the table has only {scheme.buckets} buckets")
    return [
        None if entry is None else <object>table.entries.items[<size_t>entry].key
        for entry in scheme.entries_in(bucket)
    ]


def layout(DictCore table not None):
    """Where the entries lie, for a table from which nothing has been removed."""
    table = placed(table)
    cdef Scheme scheme = table.index.scheme
    cdef size_t entry, choice, choices, part
    spec = table.index.hasher.options.config.spec
    choices, part = spec.choices, scheme.buckets // spec.parts if spec.parts > 1 else 0
    buckets = [tuple(scheme.entries_in(bucket)) for bucket in range(scheme.buckets)]
    homes, stash, overflow = [], [], []
    in_buckets = {member for bucket in buckets for member in bucket}
    for entry in range(table.entries.used):
        homes.append(tuple([
            bucket_of(scheme, hashes_of(scheme.cache, entry)[choice]) + choice * part
            for choice in range(choices)
        ]))
        if entry not in in_buckets:
            (stash if holds(scheme, entry) else overflow).append(entry)
    return Layout(tuple(buckets), tuple(homes), tuple(stash), tuple(overflow), table._rehashes)


def nbytes(DictCore table not None):
    table.configured()
    return table.entries.room * sizeof(Item) + table.index.nbytes() if table.index.capacity else 0


cdef bint holds(Scheme scheme, uint32_t entry) noexcept:
    cdef const uint32_t* hashes = hashes_of(scheme.cache, entry)
    cdef uint64_t cursor = 0
    cdef uint32_t match = scheme.next_match(hashes, &cursor)
    while match != entry and match != NO_ENTRY:
        match = scheme.next_match(hashes, &cursor)
    return match == entry


cdef bint is_indexed(EntryIndex index, uint32_t entry) noexcept:
    return index.by_value is not None and index.by_value.states[entry] == INDEXED


cdef bytes spelt_hashes(EntryIndex index, uint32_t entry):
    return (<char*>hashes_of(index.cache, entry))[:index.cache.width * sizeof(uint32_t)]


cdef int index_floods(DictCore table) except -1:
    """Does now what the next lookups would, so that the figures do not depend on those."""
    cdef set floods = set()
    cdef bytes hashes
    cdef EntryIndex index = table.index
    cdef size_t entry
    if index.overflow is None:
        return 0
    for entry in range(table.entries.first, table.entries.used):
        if table.entries.items[entry].key != NULL and not holds(index.scheme, entry):
            floods.add(spelt_hashes(index, entry))
    for hashes in floods:
        if table.index is index:
            index_flood(table, <const uint32_t*><const char*>hashes)
    return 0


cdef Py_ssize_t count_one(dict counts, object key) except -1:
    counts[key] = count = counts.get(key, 0) + 1
    return count


def stats(DictCore table not None):
    cdef size_t entry, probes, length = 0, homes = 0, overflow = 0
    cdef Buffer histogram = Buffer()
    cdef dict compared = {}  # for hashes and for digests, the overflow's keys so far
    cdef list indexed = []
    original, table = table, placed(table)
    index_floods(table)
    cdef EntryIndex index = table.index
    cdef Entries entries = table.entries
    cdef Scheme scheme = index.scheme
    cdef bytearray seen = PyByteArray_FromStringAndSize(NULL, scheme.buckets)
    cdef char* is_home = seen
    cdef size_t size = entries.size
    memset(is_home, 0, scheme.buckets)
    for entry in reversed(range(entries.first, entries.used)):  # the order of the overflow's chains
        if entries.items[entry].key == NULL:
            continue
        homes += not is_home[home_of(scheme, entry)]
        is_home[home_of(scheme, entry)] = True
        probes = scheme.probes(entry)
        if index.overflow is not None and not holds(scheme, entry):
            overflow += 1
            if is_indexed(index, entry):
                indexed.append(entry)
                continue
            probes += count_one(compared, spelt_hashes(index, entry))
        count_lookup(histogram, &length, probes)
    for entry in indexed:  # which come after all those that are not
        probes = scheme.probes(entry) + <size_t>compared.get(spelt_hashes(index, entry), 0)
        probes += count_one(compared, index.by_value.digests.data[entry])
        count_lookup(histogram, &length, probes)
    return summarize(
        histogram.into_array("u8", length).tolist(),
        size=size,
        buckets=scheme.buckets,
        slots=scheme.buckets * index.hasher.options.config.spec.bucket_size,
        homes=homes,
        rehashes=table._rehashes,
        overflow=overflow,
        nbytes=nbytes(original),
    )


def check(DictCore table not None):
    cdef DictCore twin = placed(table)
    check_index(table)
    if twin is not table:
        check_index(twin)


cdef check_index(DictCore table):
    """The scheme and the overflow area hold each entry where a lookup looks, and nothing else."""
    cdef EntryIndex index = table.index
    cdef Entries entries = table.entries
    cdef size_t entry, keys = 0
    for entry in range(entries.used):
        if entries.items[entry].key == NULL:
            continue
        keys += 1
        if is_indexed(index, entry):
            is_found = holds(index.by_value.by_digest, entry)
        else:
            is_found = holds(index.scheme, entry) or (
                index.overflow is not None and holds(index.overflow, entry)
            )
        if not is_found:
            raise AssertionError(f"entry {entry} is not where a lookup of its hash would find it")
        if index.scheme.probes(entry) > MAX_PROBES:
            raise AssertionError(f"entry {entry} takes more than {MAX_PROBES} probes")
    cdef size_t slots = index.scheme.audit()
    if index.overflow is not None:
        slots += index.overflow.audit()
    if index.by_value is not None:
        slots += index.by_value.by_digest.audit()
    if not slots == keys == entries.size <= index.capacity:
        raise AssertionError(
            f"{slots} slots in use, {keys} keys, a size of {entries.size} "
            f"and room for {index.capacity}"
        )
