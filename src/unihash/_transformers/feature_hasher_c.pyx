"""The sink of FeatureHasher, which turns tallied hashes into the rows of a CSR matrix."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, uint64_t

from unihash._base.arithmetic cimport mulhi
from unihash._text.tally cimport TallySink, WeightedHash


@cython.final
cdef class ColumnSink(TallySink):
    """A hash's high bits give its column, so columns come in order. Its lowest is the sign."""

    cdef uint64_t columns
    cdef bint signs

    def __init__(self, int32_t columns, bint signs):
        TallySink.__init__(self)
        self.columns, self.signs = columns, signs

    def locate(self, uint64_t hash):
        return self.column_of(hash), self.sign_of(hash)

    def result(self):
        """`indptr`, `indices` and `data`. The sink is then spent."""
        return self.into_arrays(np.int32)

    cdef inline int32_t column_of(self, uint64_t hash) noexcept nogil:
        return <int32_t>mulhi(hash, self.columns)

    cdef inline int sign_of(self, uint64_t hash) noexcept nogil:
        return 1 - 2 * <int>(hash & self.signs)

    cdef int keep(self, const WeightedHash* entries, size_t count) except -1 nogil:
        cdef size_t i, kept = self.kept
        cdef int32_t* columns = <int32_t*>self.keys.reserve((kept + count) * sizeof(int32_t))
        cdef double* totals = <double*>self.totals.reserve((kept + count) * sizeof(double))
        cdef double total = 0
        cdef int32_t column
        for i in range(count):
            column = self.column_of(entries[i].hash)
            total += self.sign_of(entries[i].hash) * entries[i].weight
            if i + 1 == count or self.column_of(entries[i + 1].hash) != column:
                columns[kept], totals[kept] = column, total
                kept += total != 0
                total = 0
        self.kept = kept
        return 0
