"""Groups and survivors of the graph whose edges are the pairs found."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t


def components(count, const int64_t[::1] first not None, const int64_t[::1] second not None):
    """For each of `count` nodes, the lowest node that it is connected to."""
    roots = np.arange(count, dtype=np.int64)
    cdef int64_t[::1] parents = roots
    cdef int64_t i
    with nogil:
        for i in range(first.shape[0]):
            unite(&parents[0], first[i], second[i])
        flatten(&parents[0], parents.shape[0])
    return roots


def groups_of(roots, members):
    """The members of each root, in their order. The groups come in order of their first members."""
    groups = {}
    for root, member in zip(roots.tolist(), members.tolist(), strict=True):
        groups.setdefault(root, []).append(member)
    return list(groups.values())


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
