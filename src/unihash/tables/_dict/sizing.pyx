"""When a table's index and entries grow and shrink, and to what size.

A table on a built-in family starts on a shared blank index, and scans its first keys (scan.pyx).
Only past those does it draw a seed and functions, and build its scheme.
"""

from unihash._base import limits

from unihash.tables._dict.core cimport SCANNING, DictCore
from unihash.tables._dict.entry_index cimport MIN_CAPACITY, blank_index, new_scan
from unihash.tables._dict.key_hasher cimport TableOptions, new_options
from unihash.tables._dict.scan cimport SCAN_CAPACITY


cdef enum:
    FAST_GROWTH = 512  # below this capacity a rebuild costs more than the spare room does
    GREATEST_LEAP = 32  # times the keys, for which a batch makes room at once
    MIN_HOLES = 32  # fewer are not worth a rebuild
    MIN_HOLES_IN_SCAN = 4
    MIN_ROOM = 8

cdef size_t MAX_TABLE_KEYS = limits.MAX_TABLE_KEYS


def configure(DictCore table not None, config, family, seed, size_t capacity):
    """Gives a table its options. As with dict, one that has items keeps them."""
    cdef TableOptions options = new_options(config, family, seed)
    if config.is_shared and not capacity:
        blank = blank_index(config)
        if table.index is None:
            table.index, table.options = blank, options
            return
    cdef size_t size = table.entries.size
    if not table.rebuild(options, max(capacity, size) if capacity else least_for(options, size)):
        raise RuntimeError("the table grew while it was being set up")
    reserve(table, capacity)


def reserve(DictCore table not None, size_t capacity):
    table.configured()
    if capacity > table.index.capacity:
        options = table.own_options()
        table.rebuild(options, least_for(options, capacity) if table.index.scans else capacity)
    reserve_entries(table, capacity)


def shrink(DictCore table not None):
    options = table.own_options()
    if table.rebuild(options, least_for(options, table.entries.size)):
        table.entries.set_room(0)


cdef Py_ssize_t least_for(TableOptions options, size_t size) except -1:
    if size <= SCAN_CAPACITY and options.config.is_shared:
        return SCANNING
    return max(size, <size_t>MIN_CAPACITY)


cdef inline size_t capacity_of(DictCore table) noexcept:
    return SCANNING if table.index.scans else table.index.capacity


cdef Py_ssize_t grown(TableOptions options, size_t capacity, size_t size) except -1:
    """The capacity after `capacity` that a table has once it holds `size` keys."""
    while True:
        capacity = capacity * (4 if capacity < FAST_GROWTH else 2) if capacity else MIN_CAPACITY
        capacity = options.config.size_for(min(capacity, MAX_TABLE_KEYS))[1]
        if capacity >= min(size, MAX_TABLE_KEYS):
            return capacity


cdef int make_room(DictCore table) except -1:
    """Takes one step toward `has_room`."""
    cdef size_t size = table.entries.size, used = table.entries.used
    cdef size_t min_holes = MIN_HOLES_IN_SCAN if table.index.scans else MIN_HOLES
    cdef size_t wanted = min(table.expected, GREATEST_LEAP * size)
    if not table.index.capacity:
        return start_scanning(table)
    if size >= table.index.capacity:
        if size >= MAX_TABLE_KEYS:
            raise OverflowError(f"a table holds at most {MAX_TABLE_KEYS:,} keys")
        options = table.own_options()
        table.rebuild(options, grown(options, capacity_of(table), wanted))
    elif used - size >= max(size // 3, min_holes):
        table.rebuild(table.own_options(), capacity_of(table))
    else:
        reserve_entries(table, room_above(used))
    return 0


cdef int start_scanning(DictCore table) except -1:
    blank = table.index
    index = new_scan(blank.hasher)
    if table.index is blank:  # the allocation may have run a collection, and that some code
        table.index = index
        reserve_entries(table, MIN_ROOM)
    return 0


cdef size_t room_above(size_t used) noexcept:
    """The next power of two up to 1024, and from there four equal steps to each doubling."""
    cdef size_t step = MIN_ROOM
    while step <= used < 1024:
        step *= 2
    while 8 * step <= used:
        step *= 2
    return (used // step + 1) * step


cdef int reserve_entries(DictCore table, size_t room) except -1:
    room = min(room, table.index.scheme.entry_limit)
    if room > table.entries.room:
        table.entries.set_room(room)
    table.index.hasher.expect(room // 2)  # by then its memory is small beside the entries'
    return table.index.cache.reserve(room)


cdef Py_ssize_t begin_batch(DictCore table, size_t count) except -1:
    """Lets the table grow in leaps until `expected` is 0 again. Returns its present capacity."""
    table.configured()
    cdef size_t capacity = capacity_of(table)
    if table.index.scans and count > SCAN_CAPACITY:  # so that no key is hashed for the scan
        options = table.own_options()
        table.rebuild(options, grown(options, SCANNING, min(count, GREATEST_LEAP * SCAN_CAPACITY)))
    table.expected = table.entries.size + count
    return capacity


cdef int trim_after_batch(DictCore table, size_t capacity_before) except -1:
    """Takes back a leap that repeated keys made too long, to the size that single calls give."""
    cdef size_t capacity = capacity_before
    if capacity_of(table) > capacity_before:
        options = table.own_options()
        if table.entries.size > (capacity or SCAN_CAPACITY) or not options.config.is_shared:
            capacity = grown(options, capacity_before, table.entries.size)
        if capacity < capacity_of(table):
            table.rebuild(options, capacity)
    return 0
