"""The order of a table's items: once round the slots from `array.start`, then the overflow area.

Programs drain tables, and evict from them, by removing the first or the last item again and again.
Under a fixed order each step would scan the slots that are already free, and new keys would
overfill the others. So after such a removal, the order starts at a key that is chosen at random.
"""

from unihash._base.arithmetic cimport mix, mulhi
from unihash.tables._open_addressing cimport ahead
from unihash.tables._unboxed.slot cimport VACANT, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray


cdef enum:
    SPARSE = 4  # slots to a key, from which no part can be overfilled
    TRIES = 64


cdef Py_ssize_t next_used(SlotArray array, size_t* done, bint backwards) noexcept:
    """The next slot with a key after the `done` that were read, or -1."""
    cdef size_t at, count = array.slot_count
    cdef bint is_first = done[0] == 0
    while done[0] < count and array.size > array.overflow_count:
        at = ahead(array.start, count - 1 - done[0] if backwards else done[0], count)
        done[0] += 1
        if array.slots[at].key != VACANT:
            if is_first:
                array.end_slot, array.end_is_last = at, backwards
            return at
    return -1


cdef Slot last_item(SlotArray array) except *:
    cdef size_t done = 0
    if array.overflow_count:
        # Unlike next(reversed(...)), this does not walk again over the keys already removed.
        word, value = array.overflow.popitem()
        array.overflow[word] = value
        return Slot(word, value)
    cdef Py_ssize_t at = next_used(array, &done, True)
    if at < 0:
        raise KeyError("popitem(): table is empty")
    return array.slots[at]


cdef void turn_order(SlotArray array) noexcept:
    """Follows the removal of the key that was in `end_slot`."""
    cdef size_t i, at = array.end_slot
    for i in range(TRIES if SPARSE * (array.size - array.overflow_count) > array.slot_count else 0):
        at = mulhi(mix(TRIES * array.version + i), array.slot_count)
        if array.slots[at].key != VACANT:
            break
    array.start = ahead(at, array.end_is_last, array.slot_count)
