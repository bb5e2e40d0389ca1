"""CPU dispatch: the instruction set whose kernels run."""

cdef extern from "unihash/_base/cpu.h":
    int best_instruction_set "uh_best_instruction_set"()

INSTRUCTION_SETS = ("portable", "avx2", "avx512", "avx512-icl")
SUPPORTED = INSTRUCTION_SETS[:best_instruction_set() + 1]

instruction_set = best_instruction_set()


def use(name):
    """Switches to one of SUPPORTED, so that tests and benchmarks can run every kernel."""
    global instruction_set
    if name not in SUPPORTED:
        raise ValueError(f"this processor runs {', '.join(SUPPORTED)}, and not {name!r}")
    instruction_set = SUPPORTED.index(name)
