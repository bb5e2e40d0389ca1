"""What the engines do with a compiled scheme that breaks its contract."""

import importlib
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT
from unihash import IntTable
from unihash.families import ByValue
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._dict.scheme import Scheme
from unihash.tables._unboxed.resizing import empty_slots

WORDS = IntTable._codec.key_kind
KEYS = 5000  # past MAX_PROBES


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    pytest.importorskip("Cython")
    folder = tmp_path_factory.mktemp("schemes")
    shutil.copy(ROOT / "tests" / "tables" / "odd_schemes.pyx", folder)
    subprocess.run(
        [sys.executable, "-m", "Cython.Build.Cythonize", "-qi", "odd_schemes.pyx"],
        cwd=folder,
        env=os.environ | {"CFLAGS": f"-O0 -g0 -I{ROOT}/src", "PYTHONPATH": f"{ROOT}/src"},
        check=True,
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        return importlib.import_module("odd_schemes")


def table_of(scheme):
    class Odd(DictTable):
        _spec = staticmethod(lambda: SchemeSpec(lambda seed: scheme(), default_load=0.5))

    return Odd


def test_a_forgotten_method_is_an_error(odd):
    with pytest.raises(TypeError, match=r"Scheme must define next_match\(\)"):
        table_of(Scheme)(capacity=1)
    with pytest.raises(TypeError, match=r"WithoutProbes must define probes\(\)"):
        table_of(odd.WithoutProbes)(capacity=1)
    with pytest.raises(TypeError, match=r"SlotsWithoutProbes must define probes\(\)"):
        empty_slots(odd.SlotsWithoutProbes, WORDS, ByValue(), 0, 10)


def test_runs_past_the_limit_are_counted_and_reported(odd):
    boxed, unboxed = table_of(odd.LongRuns).fromkeys(range(KEYS)), IntTable()
    unboxed._start(IntTable._codec, empty_slots(odd.LongSlotRuns, WORDS, ByValue(), 0, KEYS))
    unboxed.set_many(range(KEYS), 0)
    for table in boxed, unboxed:
        assert table.stats().probe_histogram == (0,) + (1,) * KEYS
        with pytest.raises(AssertionError, match="more than 4096 probes"):
            table.check()
