"""Compiles each .pyx under src/ into the module of the same name."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCE = Path("src")
CORES = os.cpu_count() or 1
HEADERS = sorted(str(path) for path in SOURCE.rglob("*.h"))
# Cython's runtime support, compiled once instead of into every module.
SHARED = "unihash._cython"
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "autotestdict": False,
    "boundscheck": False,
    "cdivision": True,
    "wraparound": False,
}


def extension(path: Path) -> Extension:
    return Extension(
        ".".join(path.relative_to(SOURCE).with_suffix("").parts),
        [str(path)],
        include_dirs=[str(SOURCE)],
        depends=HEADERS,
        # Fused multiply-add would make stored results depend on the processor.
        extra_compile_args=["-O3", "-g0", "-ffp-contract=off"],
    )


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [
                Extension(SHARED, ["src/unihash/_cython.c"], extra_compile_args=["-g0"]),
                *map(extension, sorted(SOURCE.rglob("*.pyx"))),
            ],
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            include_path=[str(SOURCE)],
            nthreads=CORES,
            shared_utility_qualified_name=SHARED,
        ),
        options={"build_ext": {"parallel": CORES}},
    )
