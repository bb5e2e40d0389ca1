from libc.stdint cimport int64_t

from unihash.tables._unboxed.keys.batch cimport KeyBatch


cdef KeyBatch one_word(int64_t word)
cdef KeyBatch of_words(object words, object unfit)
