# The instruction set for which kernels are picked: one of the constants in cpu.h.
cdef int instruction_set
