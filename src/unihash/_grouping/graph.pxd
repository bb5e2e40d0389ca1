from libc.stdint cimport int64_t


cdef inline int64_t root_of(int64_t* parents, int64_t node) noexcept nogil:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


cdef inline void unite(int64_t* parents, int64_t first, int64_t second) noexcept nogil:
    """Union-find in which the root of a tree is its lowest node."""
    first, second = root_of(parents, first), root_of(parents, second)
    parents[max(first, second)] = min(first, second)


cdef inline void flatten(int64_t* parents, int64_t count) noexcept nogil:
    """Makes each node's root its parent."""
    cdef int64_t node
    for node in range(count):
        parents[node] = parents[parents[node]]
