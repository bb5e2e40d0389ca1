from unihash._inputs.strings cimport Strings
from unihash.tables._unboxed.keys.batch cimport KeyBatch


cdef KeyBatch one_string(object key)
cdef KeyBatch of_strings(Strings strings, size_t first, size_t count, object unfit)
# The keys are str, bytes or None. It returns None if some key is anything else.
cdef KeyBatch of_objects(list keys)
