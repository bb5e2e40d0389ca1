"""Passes of many keys over a Layout, for a caller that has passed the table's gate.

A pass drops the GIL for a stretch of keys at a time, and looks for Ctrl-C between stretches.
"""

import numpy as np

from unihash.families._function import BrokenFamilyError

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t

from unihash.tables._int_keys cimport data_of
from unihash.tables._int_layout cimport BLOCK, Block, Homes, Layout, Pairs, homes_at
from unihash.tables._int_lines cimport AHEAD, VACANT, Slot
from unihash.tables._moves cimport MAX_RUN


cdef enum:
    # Some milliseconds, which is also how long it can take to get the GIL back.
    STRETCH = 512 * BLOCK
    LEAST_WITHOUT_GIL = 8 * BLOCK

ctypedef Py_ssize_t (*Step)(Layout layout, void* job, size_t start, size_t count) except -1 nogil


cdef Py_ssize_t run(Layout layout, Step step, void* job, size_t count) except -1:
    """Calls `step` on blocks, of which it may do part, until all is done or it does nothing."""
    cdef size_t start, stop, done = 0
    while done < count:
        start, stop = done, min(count, done + STRETCH)
        if layout.is_compiled and not layout.misplaced and stop - done >= LEAST_WITHOUT_GIL:
            with nogil:
                done = run_stretch(layout, step, job, done, stop)
        else:
            done = run_stretch(layout, step, job, done, min(stop, done + LEAST_WITHOUT_GIL))
        if done == start:
            break
        if done < count:
            PyErr_CheckSignals()
    return done


cdef inline Py_ssize_t run_stretch(
    Layout layout, Step step, void* job, size_t done, size_t stop
) except -1 nogil:
    cdef size_t stepped = 1, misplaced = layout.misplaced
    # Keys that overflow are slow, and need the GIL.
    while done < stop and stepped and layout.misplaced <= misplaced:
        stepped = step(layout, job, done, min(stop - done, <size_t>BLOCK))
        done += stepped
    return done


cdef bint is_refusal(object error) noexcept:
    """Whether a family's error says that the key is outside its domain, and so is not stored."""
    return isinstance(error, (TypeError, ValueError)) and not isinstance(error, BrokenFamilyError)


cdef int read_all(Layout layout, Reading* reading, size_t count) except -1:
    """Looks keys up by the block, and one by one if the family refuses some."""
    cdef size_t i
    try:
        run(layout, read_step, reading, count)
    except Exception as error:
        if not is_refusal(error):
            raise
    else:
        return 0
    for i in range(count):
        try:
            read_step(layout, reading, i, 1)
        except Exception as error:
            if not is_refusal(error):
                raise
            note_missing(reading, i)
        PyErr_CheckSignals()
    return 0


cdef Py_ssize_t read_step(Layout layout, void* job, size_t start, size_t count) except -1 nogil:
    cdef Reading* reading = <Reading*>job
    cdef int64_t unwanted[BLOCK]
    cdef uint16_t missing[BLOCK]
    cdef const int64_t* keys = reading.keys + start
    cdef int64_t* values = reading.values + start if reading.values else unwanted
    cdef size_t i, at, missed = layout.read_block(keys, count, values, missing)
    cdef bint any_misplaced = layout.misplaced != 0, any_aside = layout.aside_count != 0
    cdef Reading local = reading[0]
    for i in range(missed):
        at = missing[i]
        if any_misplaced or (any_aside and keys[at] == VACANT):
            if read_aside(layout, keys[at], values + at):
                continue
        note_missing(&local, start + at)
    reading.first_missing = local.first_missing
    return count


cdef bint read_aside(Layout layout, int64_t key, int64_t* out) except -1 with gil:
    value = layout.value_aside(key)
    if value is not None:
        out[0] = value
    return value is not None


cdef inline void note_missing(Reading* reading, size_t at) noexcept nogil:
    reading.first_missing = min(reading.first_missing, at)
    if reading.values:
        reading.values[at] = reading.default
    if reading.found:
        reading.found[at] = 0


cdef struct Storing:
    Pairs pairs
    size_t tolerated


cdef Py_ssize_t store_some(Layout layout, Pairs pairs, size_t count, size_t tolerated) except -1:
    """Stores pairs from the front, and returns their count.

    It stops once the layout is past its capacity, or has misplaced keys at the size `tolerated`.
    """
    cdef Storing storing = Storing(pairs, tolerated)
    return run(layout, store_step, &storing, count)


cdef Py_ssize_t store_step(Layout layout, void* job, size_t start, size_t count) except -1 nogil:
    cdef Pairs pairs = (<Storing*>job).pairs
    if layout.size > layout.capacity:
        return 0
    if layout.misplaced and layout.size >= (<Storing*>job).tolerated:
        return 0
    # A little past the capacity, so that a full table still takes known keys by the block.
    count = min(count, layout.capacity - layout.size + layout.slot_count // 16)
    pairs.keys += start
    pairs.values += start * pairs.step
    layout.store_block(pairs, count)
    return count


cdef Py_ssize_t remove_all(Layout layout, const int64_t* keys, size_t count) except -1:
    """Removes keys that are in the family's domain."""
    return run(layout, remove_step, <void*>keys, count)


cdef Py_ssize_t remove_step(Layout layout, void* job, size_t start, size_t count) except -1 nogil:
    cdef const int64_t* keys = <const int64_t*>job + start
    cdef Block block
    cdef size_t i
    layout.hash_block(keys, count, &block)
    for i in range(count):
        if i + AHEAD < count:
            layout.fetch(&block, i + AHEAD)
        layout.remove(keys[i], homes_at(&block, i))
    return count


cdef inline size_t gather(
    const Slot* slots, size_t count, int64_t* keys, int64_t* values
) noexcept nogil:
    """Packs the pairs in `count` slots, and returns their number. It may write one more."""
    cdef size_t i, gathered = 0
    for i in range(count):
        keys[gathered], values[gathered] = slots[i].key, slots[i].value
        gathered += slots[i].key != VACANT
    return gathered


def pour(Layout source not None, Layout target not None):
    """Stores all of `source` in `target`, which is new and has the room."""
    cdef Homes homes
    run(target, pour_step, source.slots, source.slot_count)
    for key, value in list(source.aside.items()):
        target.hash_one(key, &homes)
        target.store(key, value, False, homes)
        PyErr_CheckSignals()


cdef Py_ssize_t pour_step(Layout target, void* job, size_t start, size_t count) except -1 nogil:
    cdef int64_t keys[BLOCK]
    cdef int64_t values[BLOCK]
    cdef size_t gathered = gather(<Slot*>job + start, count, keys, values)
    target.store_block(Pairs(&keys[0], &values[0], 1, False), gathered)
    return count


def arrays_of(Layout layout not None):
    """The keys and the values, in the order of iteration."""
    # A damaged mapped file may hold more keys than it says, so room is never taken on trust.
    cdef size_t start = 0, done = 0, count, room = layout.size + 1
    keys, values = np.empty(room, np.int64), np.empty(room, np.int64)
    cdef int64_t* key_at = <int64_t*>data_of(keys)
    cdef int64_t* value_at = <int64_t*>data_of(values)
    cdef size_t in_slots = layout.size - layout.aside_count
    with nogil:
        while start < layout.slot_count and done < in_slots:
            count = min(layout.slot_count - start, in_slots - done)
            done += gather(layout.slots + start, count, key_at + done, value_at + done)
            start += count
    for key, value in layout.aside.items():
        key_at[done], value_at[done] = key, value
        done += 1
    return keys[:done], values[:done]


cdef struct Survey:
    uint64_t* histogram
    uint8_t* is_home
    size_t lost


def survey(Layout layout not None):
    """The histogram of probes, the homes in use, and the keys that no lookup would reach."""
    cdef Homes homes
    histogram, is_home = np.zeros(MAX_RUN + 2, np.uint64), np.zeros(layout.buckets, np.uint8)
    cdef Survey found = Survey(<uint64_t*>data_of(histogram), <uint8_t*>data_of(is_home), 0)
    run(layout, survey_step, &found, layout.slot_count)
    for key in list(layout.aside):
        layout.hash_one(key, &homes)
        found.is_home[homes.first] = True
        found.histogram[1 if key == VACANT else layout.probes(NULL, homes) + 1] += 1
        found.lost += key != VACANT and layout.find(key, homes) != NULL
        PyErr_CheckSignals()
    return np.trim_zeros(histogram, "b").tolist(), int(np.count_nonzero(is_home)), found.lost


cdef Py_ssize_t survey_step(Layout layout, void* job, size_t start, size_t count) except -1 nogil:
    cdef Survey* found = <Survey*>job
    cdef int64_t keys[BLOCK]
    cdef int64_t values[BLOCK]
    cdef Block block
    cdef Slot* slot = layout.slots + start
    cdef size_t i, gathered = gather(slot, count, keys, values)
    if gathered:
        layout.hash_block(keys, gathered, &block)
    for i in range(gathered):
        while slot.key == VACANT and slot + 1 < layout.slots + start + count:
            slot += 1
        found.is_home[block.first[i]] = True
        if layout.find(keys[i], homes_at(&block, i)) == slot:
            found.histogram[min(layout.probes(slot, homes_at(&block, i)), <size_t>MAX_RUN)] += 1
        else:
            found.lost += 1
        slot += 1
    return count
