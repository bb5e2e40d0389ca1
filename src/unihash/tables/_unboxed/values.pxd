from libc.stdint cimport int64_t


cdef struct Update:  # what a batch does to the value of each of its keys
    const int64_t* values
    size_t step  # between two values: 0 where one is for all keys
    bint adding  # to the stored value, in place of replacing it
    int64_t* codes  # if not NULL, it gets the values, and a new key is given the table's size


# Points `update` at one int, or at one for each of `keys`. Returns the array that holds them.
cdef object read_values(object values, str name, object keys, Update* update)
