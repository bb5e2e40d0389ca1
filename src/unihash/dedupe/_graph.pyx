"""Groups and survivors of the graph whose edges are the pairs found."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t


def components(count, const int64_t[::1] first not None, const int64_t[::1] second not None):
    """For each of `count` nodes, the lowest node that it is connected to."""
    roots = np.arange(count, dtype=np.int64)
    cdef int64_t[::1] parents = roots
    cdef int64_t i, ours, theirs
    with nogil:
        for i in range(first.shape[0]):
            ours, theirs = _root(&parents[0], first[i]), _root(&parents[0], second[i])
            parents[max(ours, theirs)] = min(ours, theirs)
        for i in range(parents.shape[0]):
            parents[i] = parents[parents[i]]
    return roots


cdef inline int64_t _root(int64_t* parents, int64_t node) noexcept nogil:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


def survivors(count, const int64_t[::1] first not None, const int64_t[::1] second not None):
    """Whether each node has no lower neighbour that survives. Edges go up, sorted by `first`."""
    alive = np.ones(count, np.bool_)
    cdef uint8_t[::1] flags = alive.view(np.uint8)
    cdef Py_ssize_t i
    with nogil:
        for i in range(first.shape[0]):
            if flags[first[i]]:
                flags[second[i]] = False
    return alive
