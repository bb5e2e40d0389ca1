from unihash._inputs.column cimport Column
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.kind cimport KeyKind


cdef class Codec:
    cdef readonly KeyKind key_kind  # of an empty table

    # The canonical key that equals `key`, or None. Unlike the others, it may run the key's code.
    cdef object canonical(self, object key)
    # One key that is to be stored, or an error that says why it cannot be.
    cdef KeyBatch batch_of_one(self, object key)
    # Keys that are to be stored make an error of any unfit row, but for nulls if `skips_nulls`.
    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls)
