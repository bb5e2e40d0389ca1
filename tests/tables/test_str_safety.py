"""StrTable stays whole under failing families, threads, Ctrl-C and a lack of memory."""

import contextlib
import gc
import itertools
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pytest

from tests.support import interrupted, run_elsewhere
from tests.tables.int_support import GREATEST, refused, snapshot
from tests.tables.support import Answers, Calling, FiveLines, NineValues
from unihash import StrTable


def texts(*bounds):
    return [f"key {i}" for i in range(*bounds)]


def column(*bounds):
    return pa.array(np.arange(*bounds)).cast(pa.string())


CHANGES = {
    "one key": lambda table: table.__setitem__("new", 0),
    "a small batch": lambda table: table.increment_many(["key 1", *texts(200, 210)]),
    "a batch that grows it": lambda table: table.set_many(texts(40, 170), 0),
    "factorizing": lambda table: table.factorize(texts(50, 130) * 2),
    "deleting": lambda table: table.delete_many(texts(80)),
    "popping": lambda table: table.pop("key 7", None),
    "reserving": lambda table: table.reserve(300),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
@pytest.mark.parametrize(
    ("inner", "size"), [(FiveLines(), 0), (FiveLines(), 96), (NineValues(), 0), (NineValues(), 60)]
)
def test_a_family_that_raises_at_any_call_changes_nothing(change, inner, size):
    family = Calling(inner)
    table = StrTable.from_arrays(texts(size), 5, family=family, seed=0, capacity=99)
    before = dict(table), table.nbytes
    for fatal in (int(1.3**power) - 1 for power in itertools.count(1)):
        calls = itertools.count(-fatal)
        family.hook = lambda calls=calls: 0 * (1 // next(calls))
        with contextlib.suppress(ZeroDivisionError):
            change(table)
            break
        family.hook = lambda: None
        table.check()
        assert (dict(table.items()), table.nbytes) == before
        assert not table.contains_many(texts(100, 210)).any()
    family.hook = lambda: None
    table.check()


@pytest.mark.parametrize("count", [10, 20_000, 200_000])
def test_a_sum_that_overflows_at_the_end_of_a_batch_changes_nothing(count):
    table = StrTable.from_arrays(column(50_000), 1, capacity=60_000)
    before = snapshot(table), table.nbytes
    batch = pa.chunked_array([column(49_995, 50_000 + count), pa.array(["7"])])
    amounts = np.append(np.ones(len(batch) - 1, int), GREATEST)
    refused(OverflowError, table.increment_many, batch, amounts, words="the key '7'")
    assert (snapshot(table), table.nbytes) == before


def test_a_family_may_read_its_table_during_a_change():
    family = Calling(FiveLines())
    table = StrTable(family=family)
    family.hook = table.clear
    refused(RuntimeError, table.factorize, ["a"], words="inside one of its own calls")
    family.hook = lambda: len(table.to_arrays()[0]) < 0
    table.set_many(texts(100), 1)
    family.hook = table.clear
    assert (table["key 5"], len(table)) == (1, 0)


def test_a_cycle_through_the_family_is_collected():
    table = StrTable({"a": 2}, family=Answers())
    table.family.table = table, iter(table)
    watcher = weakref.ref(table)
    del table
    gc.collect()
    assert watcher() is None


def test_no_key_is_kept():
    keys = ["short key", "é" * 100, "long " * 100, b"bytes" * 100]
    table, before = StrTable(), list(map(sys.getrefcount, keys))
    table.set_many(keys, 1), table.factorize(keys), table.get_many(keys), table.delete_many(keys)
    list(map(table.setdefault, keys, range(4))), list(map(table.__getitem__, keys))
    assert list(map(sys.getrefcount, keys)) == before


@pytest.mark.parametrize(
    ("family", "size"), [(None, 30_000), (Calling(FiveLines(), lambda: time.sleep(0)), 6)]
)
def test_threads_see_each_batch_whole(family, size):
    shared, passing = column(size), column(size, 4 * size)
    table = StrTable.from_arrays(shared, 0, family=family)

    def count():
        table.increment_many(shared)

    def resize():
        table.set_many(passing, 0)
        assert table.delete_many(passing) == len(passing)
        table.shrink()

    def read():
        assert len(np.unique(table.get_many(shared))) == 1
        assert len(table.to_arrays()[0]) in (size, size + 1, 4 * size, 4 * size + 1)

    def one_at_a_time():
        for key in texts(5):
            table[key] = 1
            assert table["3"] >= 0 and table.pop(key) == 1

    with ThreadPoolExecutor(5) as pool:
        jobs = count, count, resize, read, one_at_a_time
        list(pool.map(lambda job: [job() for _ in range(12)], jobs))
    table.check()
    assert table == StrTable.from_arrays(shared, 24)


def test_a_large_batch_drops_the_gil():
    keys = np.arange(300_000).astype("S8").tolist()
    table, is_inside, seen = StrTable.from_arrays(keys, 0), [False], threading.Event()

    def watch():
        while not is_inside[0]:
            time.sleep(0.0001)
        seen.set()

    interval, watcher = sys.getswitchinterval(), threading.Thread(target=watch, daemon=True)
    watcher.start()
    sys.setswitchinterval(100)  # so the other thread runs only where the GIL is given up
    try:
        is_inside[0] = True
        assert any(table.contains_many(keys).size and seen.is_set() for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        watcher.join()


def test_ctrl_c_in_a_long_batch_changes_nothing():
    table, keys = StrTable({"a": 2}), column(5 * 10**6)
    with interrupted(0.02):
        table.factorize(keys)
    table["b"] = 4
    table.check()
    assert table == {"a": 2, "b": 4}


UNDER_A_CAP = """
import resource
keys = [bytes([i]) * 2**22 for i in range(20)]
table = unihash.StrTable({"a": 2})
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**25, resource.RLIM_INFINITY))
try:
    table.factorize(keys)
except MemoryError:
    table.check()
    print(table, table.nbytes < 2000)
"""


@pytest.mark.caps_memory
def test_running_out_of_memory_changes_nothing():
    assert run_elsewhere(UNDER_A_CAP, 0) == b"StrTable({'a': 2}) True\n"
