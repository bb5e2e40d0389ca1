"""IntTable stays whole under failing families, threads, Ctrl-C and a lack of memory."""

import contextlib
import gc
import itertools
import subprocess
import sys
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.support import interrupted
from tests.tables.int_support import LEAST, every_scheme, random_keys, refused, snapshot
from tests.tables.support import Answers, Calling, FiveLines, NineValues
from unihash import IntTable

CHANGES = {
    "one key": lambda table: table.__setitem__(999, 0),
    "a small batch": lambda table: table.add_many([LEAST, 1, *range(200, 210)]),
    "a batch that grows it": lambda table: table.set_many([LEAST, *range(40, 170)], 0),
    "deleting": lambda table: table.delete_many([LEAST, *range(0, 60, 3)]),
    "popping": lambda table: table.pop(7, None),
    "reserving": lambda table: table.reserve(300),
}


@every_scheme
@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
@pytest.mark.parametrize(
    ("inner", "size"), [(FiveLines(), 0), (FiveLines(), 96), (NineValues(), 60)]
)
def test_a_family_that_raises_at_any_call_changes_nothing(scheme, change, inner, size):
    family = Calling(inner)
    table = IntTable.from_arrays(range(size), 5, scheme=scheme, family=family, seed=0, capacity=99)
    before = dict(table), table.nbytes
    for fatal in (int(1.4**power) - 1 for power in itertools.count(1)):
        calls = itertools.count(-fatal)
        family.hook = lambda calls=calls: 0 * (1 // next(calls))
        with contextlib.suppress(ZeroDivisionError):
            change(table)
            break
        table.check()
        assert (dict(table.items()), table.nbytes) == before
    family.hook = lambda: None
    table.check()


@every_scheme
@pytest.mark.parametrize("count", [10, 20_000, 200_000])
def test_a_sum_that_overflows_at_the_end_of_a_batch_changes_nothing(scheme, count):
    keys = random_keys(50_000 + count)
    table = IntTable.from_arrays(keys[:50_000], 1, scheme=scheme, capacity=60_000)
    before = snapshot(table)
    batch = np.append(keys[49_995:], keys[0])
    amounts = np.append(np.ones(len(batch) - 1, int), 2**63 - 1)
    refused(OverflowError, table.add_many, batch, amounts)
    assert snapshot(table) == before


@every_scheme
def test_a_family_may_read_its_table_but_not_change_it(scheme):
    family = Calling(FiveLines())
    table = IntTable.fromkeys(range(20), 0, scheme=scheme, family=family)
    before = snapshot(table)
    for meddle in table.clear, table.shrink, table.popitem, table.__init__:
        family.hook = meddle
        for call in table.get_many, table.add_many, table.delete_many:
            refused(RuntimeError, call, [1], words="inside one of its own calls")
    family.hook = lambda: table.get_many([1])
    refused(RecursionError, table.get_many, [1])
    family.hook = lambda: len(table.to_arrays()[0]) < 0
    assert snapshot(table) == before
    table.set_many(range(100), 1)
    assert table == dict.fromkeys(range(100), 1)


def test_a_family_that_clears_the_table_during_a_lookup():
    family = Calling(FiveLines())
    table = IntTable({1: 2}, family=family)
    family.hook = table.clear
    assert (table[1], len(table)) == (2, 0)


def test_a_cycle_through_the_family_is_collected():
    table = IntTable({1: 2}, family=Answers())
    table.family.table = table, iter(table)
    watcher = weakref.ref(table)
    del table
    gc.collect()
    assert watcher() is None


def test_reference_counts_return():
    key, value, keys = 2**40 + 1, 2**41 + 1, np.arange(9)
    table = IntTable(family=Answers())
    watched = key, value, keys, table, table.family
    before = list(map(sys.getrefcount, watched))
    for _ in range(1000):
        table[key] = value
        table.set_many(keys, keys), table.add_many(keys), table.contains_many(keys)
        table.setdefault(key, value), table.get(key), table.pop(key), list(table.items())
        for failing in table.__getitem__, table.pop, table.get_many, table.add_many:
            with contextlib.suppress(KeyError, TypeError):
                failing(key)
        table.popitem(), table.delete_many(keys), table.clear()
    del failing
    gc.collect()
    assert list(map(sys.getrefcount, watched)) == before


@every_scheme
@pytest.mark.parametrize(
    ("family", "size"), [(None, 40_000), (Calling(FiveLines(), lambda: time.sleep(0)), 6)]
)
def test_threads_see_each_batch_whole(scheme, family, size):
    shared, passing = np.arange(size), np.arange(size, 3 * size)
    table = IntTable.from_arrays(shared, 0, scheme=scheme, family=family)

    def count():
        table.add_many(shared)

    def resize():
        table.set_many(passing, 0)
        assert table.delete_many(passing) == len(passing)
        table.shrink()

    def read():
        assert len(np.unique(table.get_many(shared))) == 1
        assert table.contains_many(passing).sum() in (0, len(passing))

    def one_at_a_time():
        for key in range(-5, 0):
            table[key] = key
            assert table[-key] >= 0
            assert table.pop(key) == key

    with ThreadPoolExecutor(5) as pool:
        jobs = count, count, resize, read, one_at_a_time
        list(pool.map(lambda job: [job() for _ in range(12)], jobs))
    table.check()
    assert table == IntTable.from_arrays(shared, 24)


@every_scheme
def test_ctrl_c_in_a_long_batch_changes_nothing(scheme):
    table, keys = IntTable({1: 2}, scheme=scheme), np.arange(10**7)
    with interrupted(0.02):
        table.set_many(keys, keys)
    table[3] = 4
    assert table == {1: 2, 3: 4}


UNDER_A_CAP = """
import resource, numpy as np, unihash
keys = np.arange(8_000_000)
small = unihash.IntTable({1: 2})
roomy = unihash.IntTable({1: 2}, capacity=4_000_000)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**24, resource.RLIM_INFINITY))
# No room to grow, for a journal, or for a copy.
for table, batch in (small, keys), (roomy, keys[:2_000_000]), (roomy, keys):
    try:
        table.set_many(batch, 7)
    except MemoryError:
        table.check()
        print(table)
"""


@pytest.mark.caps_memory
def test_running_out_of_memory_changes_nothing():
    run = subprocess.run([sys.executable, "-c", UNDER_A_CAP], capture_output=True, text=True)
    assert run.stdout == "IntTable({1: 2})\n" * 3, run.stderr
