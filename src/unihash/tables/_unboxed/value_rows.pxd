from libc.stdint cimport int64_t

from unihash.tables._unboxed.keys.arena cimport Arena


# A new array of the rows at `positions`. One that is no position gets the row `default`.
cdef object gather_rows(Arena rows, const int64_t[::1] positions, bytes default)
# Combines `given` (one row, or one for each position) into `rows`, which grow to `size` rows. New
# positions first occur in ascending order. If it raises, the rows are as they were.
cdef int combine_rows(
    Arena rows, size_t size, const int64_t[::1] positions, object given, tuple steps
) except -1
