"""A table is whole after memory runs out, and after Ctrl-C."""

import itertools

import pytest

from tests.support import interrupted, run_elsewhere
from tests.tables.support import every_table
from unihash import CuckooTable
from unihash.families import Polynomial

UNDER_A_CAP = """
import resource
keys = list(range(3_000_000))
table = unihash.{name}(seed=0)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for allowance in range(1, 40, 3):  # so that it is not always the same allocation that fails
    resource.setrlimit(resource.RLIMIT_AS, (used + allowance * 2**20, resource.RLIM_INFINITY))
    try:
        for i in range(len(table), len(keys)):
            table[keys[i]] = None
    except MemoryError:
        assert len(table) == i and keys[i] not in table and keys[i - 1] in table
    else:
        raise AssertionError("the cap was never reached")
resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
table.check()
table[keys[i]] = None
print(list(table) == keys[: i + 1])
"""


@pytest.mark.caps_memory
@every_table
def test_running_out_of_memory_loses_nothing(table_class):
    assert run_elsewhere(UNDER_A_CAP.format(name=table_class.__name__), 0) == b"True\n"


def test_what_cannot_fit_is_refused_at_once(monkeypatch):
    table = CuckooTable({1: 2})
    monkeypatch.setattr("os.sysconf", lambda name: 2**15)  # a machine of 1 GiB
    with pytest.raises(MemoryError, match="capacity of 100,000,000 needs"):
        table.reserve(10**8)
    assert table == {1: 2}


@every_table
@pytest.mark.parametrize("family", [None, Polynomial()])
def test_ctrl_c_stops_a_long_update(table_class, family):
    table = table_class(family=family)
    with interrupted(0.03):
        table.update(zip(map(str, range(10**7)), itertools.count(), strict=False))
    table.check()
    assert list(table.values()) == list(range(len(table)))
