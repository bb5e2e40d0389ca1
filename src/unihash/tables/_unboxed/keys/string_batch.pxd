from libc.stdint cimport int64_t, uint8_t, uint16_t

from unihash._base.unbox cimport Span
from unihash._inputs.strings cimport Strings
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.string cimport Lookup
from unihash.tables._unboxed.keys.string_hashes cimport StringBlock
from unihash.tables._unboxed.slot_array cimport SlotArray


cdef class StringBatch(KeyBatch):
    cdef Strings strings  # or None for the one key in `only`
    cdef size_t first
    cdef unsigned kind
    cdef const uint8_t* kinds  # of each row, or NULL where all have `kind`
    cdef object owner
    cdef Span only

    cdef int fill(self, size_t start, size_t count, StringBlock* block) except -1 nogil
    cdef Py_ssize_t look_up(
        self, SlotArray array, size_t start, size_t count, StringBlock* block, Lookup* lookup,
        int64_t* values, uint16_t* missing,
    ) except -1 nogil


cdef KeyBatch one_string(object key)
cdef KeyBatch of_strings(Strings strings, size_t first, size_t count, object unfit)
# The keys are str, bytes or None. It returns None if some key is anything else.
cdef KeyBatch of_objects(list keys)
