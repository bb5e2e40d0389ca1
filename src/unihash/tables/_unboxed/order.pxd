from libc.stdint cimport int64_t

from unihash.tables._unboxed.slot cimport Slot
from unihash.tables._unboxed.slot_array cimport SlotArray


cdef Py_ssize_t next_used(SlotArray array, size_t* done, bint backwards) noexcept
cdef Slot last_item(SlotArray array) except *
cdef void turn_order(SlotArray array) noexcept


cdef inline bint is_at_an_end(SlotArray array, int64_t word) noexcept:
    return array.slots[array.end_slot].key == word
