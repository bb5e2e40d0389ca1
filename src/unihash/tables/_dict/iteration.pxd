from unihash.tables._dict.core cimport DictCore


cdef object iterate(DictCore table, int part, bint backwards)
