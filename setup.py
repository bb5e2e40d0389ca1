"""Compiles each .pyx under src/ into the module of the same name."""

import gc
import itertools
import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCE = Path("src")
CORES = os.cpu_count() or 1
# Cython's runtime support, compiled once instead of into every module.
SHARED = "unihash._cython"
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "autotestdict": False,
    "boundscheck": False,
    "cdivision": True,
    "emit_code_comments": False,
    "freethreading_compatible": False,
    "wraparound": False,
}
# Optimised and without debug information, unless CFLAGS has an -O or a -g option of its own.
DEFAULT_FLAGS = [
    flag for flag in ("-O3", "-g0") if f" {flag[:2]}" not in " " + os.environ.get("CFLAGS", "")
]
FLAGS = [
    *DEFAULT_FLAGS,
    "-falign-loops=32",  # or the speed of a short loop depends on where it happens to lie
    "-fno-inline-functions-called-once",  # or a rare path makes the common one save its registers
    "-ffp-contract=off",  # fused multiply-add would make stored results depend on the processor
    '-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))',  # code that runs once, at import
    "-Wno-attributes",  # Clang does not know that one
    "-Wno-sign-compare",  # Cython compares its enums with sizes
    # These save a tenth of the compiler's time, and cost nothing that the benchmarks show.
    *("-DCYTHON_UNPACK_METHODS=0", "-DCYTHON_VECTORCALL_TPNEW=0"),
    *("-DCYTHON_COMPRESS_STRINGS=0", "-Wno-all"),
    *("-pipe", "-fno-gcse", "-fno-schedule-insns2", "-Wno-ignored-optimization-argument"),
]

gc.set_threshold(500_000)  # otherwise Cython spends a quarter of its time in the collector


def extension(name: str, source: Path) -> Extension:
    return Extension(name, [str(source)], include_dirs=[str(SOURCE)], extra_compile_args=FLAGS)


def headers_of(path: Path) -> set[Path]:
    """Our headers that a C file includes, directly or through others."""
    names = re.findall(r'^#include "(unihash/.*)"', path.read_text(encoding="utf-8"), re.M)
    return {header for name in names for header in (SOURCE / name, *headers_of(SOURCE / name))}


class IncrementalBuild(build_ext):
    """Shows its progress, and compiles a module only if one of its own sources has changed."""

    def run(self) -> None:
        if self.inplace:  # pip's editable install would build afresh in a temporary folder
            self.build_lib = f"build/inplace.{sys.implementation.cache_tag}"
        super().run()

    def build_extensions(self) -> None:
        for each in self.extensions:
            each.depends = [__file__, *map(str, headers_of(Path(each.sources[0])))]
        self.stale = [each for each in self.extensions if self.is_stale(each)]
        self.counter = itertools.count(1)
        super().build_extensions()

    def is_stale(self, module: Extension) -> bool:
        built = self.get_ext_fullpath(module.name)
        newest = max(map(os.path.getmtime, module.sources + module.depends))
        return self.force or not os.path.exists(built) or os.path.getmtime(built) < newest

    def build_extension(self, module: Extension) -> None:
        if module in self.stale:
            sys.stdout.write(f"[{next(self.counter)}/{len(self.stale)}] Compiling {module.name}\n")
            sys.stdout.flush()
            super().build_extension(module)


if __name__ == "__main__":
    modules = [
        extension(".".join(path.relative_to(SOURCE).with_suffix("").parts), path)
        for path in sorted(SOURCE.rglob("*.pyx"))
    ]
    setup(
        ext_modules=cythonize(
            [extension(SHARED, SOURCE / "unihash" / "_cython.c"), *modules],
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            include_path=[str(SOURCE)],
            nthreads=CORES,
            shared_utility_qualified_name=SHARED,
        ),
        cmdclass={"build_ext": IncrementalBuild},
        options={"build_ext": {"parallel": CORES}},
    )
