"""The function of the Polynomial family."""

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.arithmetic cimport P61, TEXT, scale, spread
from unihash._base.cpu cimport instruction_set
from unihash._base.seeds cimport SeedStream
from unihash._base.unbox cimport ascii_of
from unihash._hashing.function cimport StringFunction
from unihash._hashing.polynomial cimport Point, evaluate, evaluate_many, set_point


@cython.final
cdef class PolynomialFunction(StringFunction):
    cdef Point point
    cdef uint64_t spread_key[4]

    def __init__(self, name, buckets, SeedStream stream not None):
        StringFunction.__init__(self, name, buckets)
        set_point(&self.point, stream.word_up_to(P61 - 1))
        stream.fill(self.spread_key, 4)

    cdef inline uint64_t hash_string(
        self, unsigned kind, const uint8_t* data, size_t size
    ) noexcept nogil:
        cdef uint64_t value = evaluate(&self.point, kind, data, size, instruction_set)
        return scale(spread(self.spread_key, value), self.last)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef size_t size
        cdef const uint8_t* text = ascii_of(key, &size)  # which saves two calls
        return self.hash_string(TEXT, text, size) if text else StringFunction.hash_key(self, key)

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef uint64_t[4] spread_key = self.spread_key
        cdef uint64_t last = self.last
        cdef size_t i
        evaluate_many(&self.point, kind, text, starts, stops, count, out, instruction_set)
        for i in range(count):
            out[i] = scale(spread(spread_key, out[i]), last)
        return count
