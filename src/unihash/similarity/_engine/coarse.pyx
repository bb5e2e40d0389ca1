"""Unit vectors at one byte a coordinate, which rule out most candidates in a quarter of the reads.

A coordinate is scaled, clipped and cut down to a whole level. Clipping moves no two apart, and the
rest moves them apart by less than a level, give or take float32's rounding. So the gaps between
the levels of two vectors, each less 1, give a lower bound on their distance.
"""

import numpy as np

from unihash._base.buffer import aligned_zeros

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport uint8_t

from unihash._base.address cimport address_of
from unihash._base.cpu cimport instruction_set
from unihash.similarity._engine.rows cimport Rows


cdef double SPREAD = 4  # times the root mean square of a coordinate, beyond which it is clipped


@cython.final
cdef class CoarseVectors:
    """Those of the `rows` from `start` to `stop`, whose points are float32."""

    def __cinit__(self, Rows rows not None, size_t start, size_t stop):
        cdef size_t slot
        if not start <= stop <= rows.count:
            raise ValueError("there are no such rows")
        self.start, self.dimensions = start, rows.point_bytes // 4
        self.scale = <float>(128 * sqrt(self.dimensions) / SPREAD)
        self.level_gaps = pick_level_gaps(instruction_set)
        self.levels = aligned_zeros((stop - start, self.dimensions), np.uint8)
        self.data = <uint8_t*>address_of(self.levels)
        with nogil:
            for slot in range(start, stop):
                self.round(<const float*>rows.point(slot), self.row(slot))

    cdef void round(self, const float* vector, uint8_t* levels) noexcept nogil:
        cdef float level, scale = self.scale
        cdef size_t i, dimensions = self.dimensions
        for i in range(dimensions):
            level = vector[i] * scale + 128
            level = level if level > 0 else 0  # also for a NaN, which a damaged file may hold
            levels[i] = <uint8_t>(level if level < 255 else 255)
