from unihash.tables._unboxed.keys.batch cimport KeyBatch


# Each part is a `Strings`, or a contiguous uint8 array with a row for each key.
cdef KeyBatch of_parts(list parts)
