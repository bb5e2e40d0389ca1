from libc.stdint cimport uint8_t, uint64_t


cdef extern from "unihash/_hashing/polynomial.h" nogil:
    ctypedef struct Point "uh_point":
        pass

    void set_point "uh_set_point"(Point* point, uint64_t x)
    uint64_t evaluate "uh_evaluate"(
        const Point* point, unsigned kind, const uint8_t* data, size_t size, int instruction_set
    )
    void evaluate_many "uh_evaluate_many"(
        const Point* point, unsigned kind, const uint8_t* text, const size_t* starts,
        const size_t* stops, size_t count, uint64_t* out, int instruction_set,
    )
