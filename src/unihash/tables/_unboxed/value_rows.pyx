"""Typed values, in a row of bytes for each position: reading them, and sum, min, max, first, last.

A step (op, offset, count, code, label) combines `count` numbers of the NumPy type `code`, such as
"i4", from that offset of each row. For "first" and "last" they are bytes.
"""

import numpy as np

from unihash._base.limits import check_memory
from unihash._inputs.errors import in_row

from libc.math cimport isfinite
from libc.stdint cimport (
    INT64_MIN,
    int8_t,
    int16_t,
    int32_t,
    int64_t,
    uint8_t,
    uint16_t,
    uint32_t,
    uint64_t,
)
from libc.string cimport memcpy

from unihash._base.address cimport address_of
from unihash._base.bytes cimport copy_bytes
from unihash._base.machine cimport prefetch
from unihash.tables._unboxed.keys.arena cimport Arena

cdef object EMPTY = np.empty, UINT8 = np.dtype(np.uint8)


cdef enum:
    AHEAD = 24
    LEAST_WITHOUT_GIL = 8192


cdef enum Op:
    SUM
    MIN
    MAX
    FIRST
    LAST

cdef dict OPS = {"sum": SUM, "min": MIN, "max": MAX, "first": FIRST, "last": LAST}
cdef tuple CODES = ("i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8", "m8")


ctypedef fused Number:
    int8_t
    int16_t
    int32_t
    int64_t
    uint8_t
    uint16_t
    uint32_t
    uint64_t
    float
    double


cdef extern from * nogil:
    """
    #define uh_add_overflows(total, amount) __builtin_add_overflow(*(total), *(amount), total)
    """
    bint add_overflows "uh_add_overflows"(...)


cdef struct Combining:
    uint8_t* rows  # these two point to the step's offset
    const uint8_t* given
    const int64_t* positions
    size_t length, width, given_width, count
    int64_t first_new
    Op op
    int code


cdef object gather_rows(Arena rows, const int64_t[::1] positions, bytes default):
    cdef size_t width = rows.records.width, length = positions.shape[0]
    check_memory("these values", length * width)
    gathered = EMPTY((length, width), UINT8)
    if not length or not width:
        return gathered
    if <size_t>len(default) != width:
        raise ValueError("this default was made for other rows")
    cdef uint8_t* out = <uint8_t*>address_of(gathered)
    cdef const uint8_t* filler = default
    cdef const uint8_t* data = rows.records.data
    cdef size_t i, at, size = rows.records.used // width
    for i in range(length):
        if i + AHEAD < length:
            prefetch(<void*>(<size_t>data + positions[i + AHEAD] * width))
        at = positions[i]  # a damaged file may give any
        copy_row(out + i * width, data + at * width if at < size else filler, width)
    return gathered


cdef inline void copy_row(uint8_t* target, const uint8_t* source, size_t width) noexcept nogil:
    if width == 8:
        memcpy(target, source, 8)
    else:
        copy_bytes(target, source, width)


cdef int combine_rows(
    Arena rows, size_t size, const int64_t[::1] positions, object given, tuple steps
) except -1:
    cdef size_t offset, width = rows.records.width, length = positions.shape[0]
    cdef Py_ssize_t failed
    if not length or not width:
        return 0
    if given.shape[1] != width or len(given) not in (1, length):
        raise ValueError("these values were made for other rows")
    cdef Combining job = Combining(
        NULL, NULL, &positions[0], length, width, width * (len(given) > 1), 0,
        rows.records.used // width, SUM, 0,
    )
    rows.reserve(size * width)
    before, is_whole = None, length >= <size_t>job.first_new
    for op, _, _, _, _ in steps:
        if op == "sum" and before is None:  # which alone can fail
            before = rows.copied() if is_whole else (
                gather_rows(rows, positions, bytes(width))
            )
    for op, offset, job.count, code, label in steps:
        job.rows, job.given = rows.records.data + offset, <uint8_t*>address_of(given) + offset
        job.op, job.code = OPS[op], CODES.index(code)
        if length < LEAST_WITHOUT_GIL:
            failed = run_step(job)
        else:
            with nogil:
                failed = run_step(job)
        if failed >= 0:
            job.rows, job.given = rows.records.data, <uint8_t*>address_of(before)
            if is_whole:
                memcpy(job.rows, job.given, rows.records.used)
            else:
                job.op, job.code, job.count, job.given_width = LAST, CODES.index("u1"), width, width
                run_step(job)
            raise OverflowError(*in_row(ValueError(f"a sum does not fit {label}"), failed).args)
    rows.records.used = size * width
    return 0


cdef Py_ssize_t run_step(Combining job) noexcept nogil:
    """Returns the row at which a sum does not fit, or -1."""
    if job.code == 0:
        return combine(job, <int8_t*>NULL)
    if job.code == 1:
        return combine(job, <int16_t*>NULL)
    if job.code == 2:
        return combine(job, <int32_t*>NULL)
    if job.code == 4:
        return combine(job, <uint8_t*>NULL)
    if job.code == 5:
        return combine(job, <uint16_t*>NULL)
    if job.code == 6:
        return combine(job, <uint32_t*>NULL)
    if job.code == 7:
        return combine(job, <uint64_t*>NULL)
    if job.code == 8:
        return combine(job, <float*>NULL)
    if job.code == 9:
        return combine(job, <double*>NULL)
    return combine(job, <int64_t*>NULL)


cdef Py_ssize_t combine(Combining job, Number* of_type) noexcept nogil:
    cdef size_t i, j
    cdef uint8_t* row
    cdef const uint8_t* given
    cdef Number ours, theirs
    cdef bint is_new
    for i in range(job.length):
        if i + AHEAD < job.length:
            prefetch(job.rows + job.positions[i + AHEAD] * job.width)
        row, given = job.rows + job.positions[i] * job.width, job.given + i * job.given_width
        is_new = job.positions[i] == job.first_new
        job.first_new += is_new
        if is_new or job.op == LAST:
            copy_row(row, given, job.count * sizeof(Number))
        elif job.op != FIRST:
            for j in range(job.count):  # the rows are packed, so a number need not be aligned
                memcpy(&ours, row + j * sizeof(Number), sizeof(Number))
                memcpy(&theirs, given + j * sizeof(Number), sizeof(Number))
                if not combine_two(job, &ours, theirs):
                    return i
                memcpy(row + j * sizeof(Number), &ours, sizeof(Number))
    return -1


cdef inline bint combine_two(Combining job, Number* ours, Number theirs) noexcept nogil:
    """False if a sum does not fit. As in NumPy, a NaN wins every comparison."""
    cdef bint were_finite
    if job.op != SUM:
        if (theirs < ours[0] if job.op == MIN else theirs > ours[0]) or theirs != theirs:
            ours[0] = theirs
        return True
    if Number is float or Number is double:
        were_finite = isfinite(ours[0]) and isfinite(theirs)
        ours[0] += theirs
        return isfinite(ours[0]) or not were_finite
    elif Number is int64_t:  # the least duration is NaT
        return not add_overflows(ours, &theirs) and not (job.code == 10 and ours[0] == INT64_MIN)
    else:
        return not add_overflows(ours, &theirs)
