"""The values of a batch, each of which a slot holds as an inline word."""

import numpy as np

from unihash._inputs.pairs import check_same_length, is_one_int

from libc.stdint cimport int64_t

from unihash._base.address cimport address_of
from unihash.tables._unboxed.int64s cimport storable, storable_array

cdef object EMPTY = np.empty, INT64 = np.dtype(np.int64)


cdef object read_values(object values, str name, object keys, Update* update):
    update.step = not is_one_int(values)
    if update.step:
        words = storable_array(values, name)
        check_same_length(keys, words, name)
    else:
        words = EMPTY(1, INT64)
        (<int64_t*>address_of(words))[0] = storable(values, name)
    update.values = <const int64_t*>address_of(words)
    return words
