"""Passes of many keys over a SlotArray, for a caller that holds the table's lock.

A pass drops the GIL for a stretch of keys at a time, and looks for Ctrl-C between stretches.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint16_t

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._hashing.function cimport is_outside_domain
from unihash.tables._open_addressing cimport ahead
from unihash.tables._probes cimport MAX_PROBES, count_lookup
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.slot cimport BLOCK, VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport Block, SlotArray, fetched_homes
from unihash.tables._unboxed.values cimport Update


cdef enum:
    # Some milliseconds, which is also how long it can take to get the GIL back.
    STRETCH = 512 * BLOCK
    LEAST_WITHOUT_GIL = 8 * BLOCK

ctypedef Py_ssize_t (*Step)(SlotArray array, void* job, size_t start, size_t count) except -1 nogil


cdef Py_ssize_t run(SlotArray array, Step step, void* job, size_t count, size_t done=0) except -1:
    """Calls `step` on blocks, of which it may do part, until all is done or it does nothing."""
    cdef size_t start, stop
    while done < count:
        start, stop = done, min(count, done + STRETCH)
        if array.is_compiled and not array.misplaced and stop - done >= LEAST_WITHOUT_GIL:
            with nogil:
                done = run_stretch(array, step, job, done, stop)
        else:
            done = run_stretch(array, step, job, done, min(stop, done + LEAST_WITHOUT_GIL))
        if done == start:
            break
        if done < count:
            PyErr_CheckSignals()
    return done


cdef inline Py_ssize_t run_stretch(
    SlotArray array, Step step, void* job, size_t done, size_t stop
) except -1 nogil:
    cdef size_t stepped = 1, misplaced = array.misplaced
    # Keys that overflow are slow, and need the GIL.
    while done < stop and stepped and array.misplaced <= misplaced:
        stepped = step(array, job, done, min(stop - done, <size_t>BLOCK))
        done += stepped
    return done


cdef int read_all(SlotArray array, Reading* reading) except -1:
    """Looks keys up by the block, and one by one if the family refuses some."""
    cdef size_t i, count = (<KeyBatch>reading.keys).count
    try:
        run(array, read_step, reading, count)
    except Exception as error:
        if not is_outside_domain(error, 0):
            raise
    else:
        return 0
    for i in range(count):
        try:
            read_step(array, reading, i, 1)
        except Exception as error:
            if not is_outside_domain(error, 0):
                raise
            mark_missing(reading, i)
        PyErr_CheckSignals()
    return 0


cdef Py_ssize_t read_step(SlotArray array, void* job, size_t start, size_t count) except -1 nogil:
    cdef Reading* reading = <Reading*>job
    cdef int64_t unwanted[BLOCK]
    cdef uint16_t missing[BLOCK]
    cdef int64_t* values = reading.values + start if reading.values else unwanted
    cdef size_t i, missed = (<KeyBatch>reading.keys).read(array, start, count, values, missing)
    cdef Reading local = reading[0]
    for i in range(missed):
        mark_missing(&local, start + missing[i])
    reading.first_missing = local.first_missing
    return count


cdef inline void mark_missing(Reading* reading, size_t at) noexcept nogil:
    reading.first_missing = min(reading.first_missing, at)
    if reading.values:
        reading.values[at] = reading.default
    if reading.found:
        reading.found[at] = 0


cdef struct Storing:
    void* keys  # a KeyBatch
    Update update
    size_t tolerated


cdef Py_ssize_t store_some(
    SlotArray array, KeyBatch keys, Update update, size_t done, size_t tolerated
) except -1:
    """Stores keys from row `done` on, and returns the row at which it stops.

    That is once the array is past its capacity, or has misplaced keys at the size `tolerated`.
    """
    cdef Storing storing = Storing(<void*>keys, update, tolerated)
    return run(array, store_step, &storing, keys.count, done)


cdef Py_ssize_t store_step(SlotArray array, void* job, size_t start, size_t count) except -1 nogil:
    cdef Storing storing = (<Storing*>job)[0]
    if array.size > array.capacity or (array.misplaced and array.size >= storing.tolerated):
        return 0
    # A little past the capacity, so that a full table still takes known keys by the block.
    cdef size_t room = array.capacity - array.size + array.slot_count // 16
    cdef int64_t* codes = storing.update.codes
    if codes:
        return (<KeyBatch>storing.keys).factorize(array, start, count, room, codes + start)
    storing.update.values += start * storing.update.step
    (<KeyBatch>storing.keys).store(array, start, min(count, room), storing.update)
    return min(count, room)


cdef Py_ssize_t remove_all(SlotArray array, KeyBatch keys) except -1:
    """Removes keys that are in the family's domain."""
    return run(array, remove_step, <void*>keys, keys.count)


cdef Py_ssize_t remove_step(SlotArray array, void* job, size_t start, size_t count) except -1 nogil:
    (<KeyBatch>job).remove(array, start, count)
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


def reinsert(SlotArray source not None, SlotArray target not None):
    """Stores all of `source` in `target`, which is new and has the room."""
    cdef int64_t key, value
    run(target, reinsert_step, <void*>source, source.slot_count)
    for key, value in list(source.overflow.items()):
        target.take_over(&key, &value, 1)
        PyErr_CheckSignals()


cdef Py_ssize_t reinsert_step(
    SlotArray target, void* job, size_t start, size_t count
) except -1 nogil:
    cdef int64_t keys[BLOCK]
    cdef int64_t values[BLOCK]
    cdef size_t gathered = gather((<SlotArray>job).slots + start, count, keys, values)
    target.take_over(keys, values, gathered)
    return count


def arrays_of(SlotArray array not None):
    """The words and the values, in the order of iteration."""
    # A damaged mapped file may hold more keys than it says, so room is never taken on trust.
    cdef size_t at, count, read = 0, done = 0, room = array.size + 1
    keys, values = np.empty(room, np.int64), np.empty(room, np.int64)
    cdef int64_t* key_at = <int64_t*>address_of(keys)
    cdef int64_t* value_at = <int64_t*>address_of(values)
    cdef size_t in_slots = array.size - array.overflow_count
    with nogil:
        while read < array.slot_count and done < in_slots:
            at = ahead(array.start, read, array.slot_count)
            count = min(array.slot_count - max(at, read), in_slots - done)
            done += gather(array.slots + at, count, key_at + done, value_at + done)
            read += count
    for key, value in array.overflow.items():
        key_at[done], value_at[done] = key, value
        done += 1
    return keys[:done], values[:done]


PROBE_LIMIT = MAX_PROBES


cdef struct Survey:
    void* histogram  # a Buffer
    size_t length
    uint8_t* is_home
    size_t lost


def survey(SlotArray array not None):
    """The histogram of probes, the homes in use, and the keys that no lookup would reach."""
    cdef Homes homes
    cdef Buffer histogram = Buffer()
    is_home = np.zeros(array.buckets, np.uint8)
    cdef Survey found = Survey(<void*>histogram, 0, <uint8_t*>address_of(is_home), 0)
    run(array, survey_step, &found, array.slot_count)
    for key in list(array.overflow):
        array.hash_one(key, &homes)
        found.is_home[homes.first] = True
        probes = 1 if key == VACANT else array.probes(NULL, homes) + 1
        count_lookup(histogram, &found.length, probes)
        found.lost += key != VACANT and array.find(key, homes) != NULL
        PyErr_CheckSignals()
    counts = histogram.into_array(np.uint64, found.length).tolist()
    return counts, int(np.count_nonzero(is_home)), found.lost


cdef Py_ssize_t survey_step(SlotArray array, void* job, size_t start, size_t count) except -1 nogil:
    cdef Survey* found = <Survey*>job
    cdef int64_t keys[BLOCK]
    cdef int64_t values[BLOCK]
    cdef Block block
    cdef Slot* slot = array.slots + start
    cdef size_t i, probes, gathered = gather(slot, count, keys, values)
    if gathered:
        array.hash_block(keys, gathered, &block)
    for i in range(gathered):
        while slot.key == VACANT and slot + 1 < array.slots + start + count:
            slot += 1
        found.is_home[block.first[i]] = True
        homes = fetched_homes(array, block.first, block.second, i, gathered)
        if array.find(keys[i], homes) == slot:
            probes = array.probes(slot, homes)
            count_lookup(<Buffer>found.histogram, &found.length, probes)
        else:
            found.lost += 1
        slot += 1
    return count
