"""The pairs of rows of a join, from the codes of both sides' keys."""

import numpy as np

from unihash._base.limits import check_memory

from libc.stdint cimport int64_t

from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport prefetch


cdef enum:
    AHEAD = 24
    STRETCH = 1 << 24  # pairs between checks for Ctrl-C


def pair_rows(left_codes, right_codes, size_t count, bint keeps_left, bint keeps_right):
    """A code is below `count`, or is -1 for a row that has no partner. It may return the left."""
    if len(right_codes) == count and np.array_equal(right_codes, np.arange(count)):
        left_rows, right_rows = paired_by_code(left_codes, keeps_left)
    else:
        left_rows, right_rows = paired_by_run(left_codes, right_codes, count, keeps_left)
    if not keeps_right:
        return left_rows, right_rows
    is_paired = np.zeros(len(right_codes) + 1, np.bool_)
    is_paired[right_rows] = True
    lone = np.flatnonzero(~is_paired[:len(right_codes)])
    check_memory("the result of this join", 32.0 * (len(left_rows) + len(lone)))
    return np.append(left_rows, np.full(len(lone), -1)), np.append(right_rows, lone)


cdef tuple paired_by_code(object codes, bint keeps_left):
    """Where the right keys are distinct, and each is numbered by its row."""
    if keeps_left or codes.min(initial=0) >= 0:
        return np.arange(len(codes)), codes
    rows = np.flatnonzero(codes >= 0)
    return rows, codes[rows]


cdef tuple paired_by_run(
    const int64_t[::1] left, const int64_t[::1] right, size_t count, bint keeps_left
):
    # The right rows of the code c are members[ends[c + 1]:ends[c + 2]], so -1 has none.
    cdef int64_t[::1] ends = np.zeros(count + 3, np.int64)
    cdef int64_t[::1] members = np.empty(right.shape[0], np.int64)
    cdef Py_ssize_t row, at, done = 0, checked = 0, length = left.shape[0]
    cdef double total = 0
    for row in range(right.shape[0]):
        ends[right[row] + 3] += right[row] >= 0
    for at in range(1, <Py_ssize_t>count + 3):
        ends[at] += ends[at - 1]
    for row in range(right.shape[0]):
        if right[row] >= 0:
            members[ends[right[row] + 2]] = row
            ends[right[row] + 2] += 1
    for row in range(length):
        total += max(ends[left[row] + 2] - ends[left[row] + 1], keeps_left)
    check_memory("the result of this join", 16 * total)
    left_rows, right_rows = np.empty(<size_t>total, np.int64), np.empty(<size_t>total, np.int64)
    cdef int64_t[::1] lefts = left_rows, rights = right_rows
    for row in range(length):
        if row + 2 * AHEAD < length:
            prefetch(&ends[left[row + 2 * AHEAD] + 1])
            prefetch(&members[0] + ends[left[row + AHEAD] + 1])
        if keeps_left and ends[left[row] + 1] == ends[left[row] + 2]:
            lefts[done], rights[done] = row, -1
            done += 1
        for at in range(ends[left[row] + 1], ends[left[row] + 2]):
            lefts[done], rights[done] = row, members[at]
            done += 1
        if done - checked > STRETCH:
            checked = done
            PyErr_CheckSignals()
    return left_rows, right_rows
