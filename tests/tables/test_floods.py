"""Keys that share one hash(): the work for each stays small, and the answers stay dict's."""

import collections
import datetime as dt
import enum
import gc
import ipaddress
import itertools
import random
import sys
import threading
import uuid
import zoneinfo
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePosixPath

import numpy as np
import pytest

from benchmarks.suite.floods import FLOODS, MODULUS
from tests.support import Proxy
from tests.tables.support import every_shape, every_table
from unihash import ChainingTable, CuckooTable, FKSTable
from unihash.families import AnyKey, Builtin, ByValue, IPTuple
from unihash.tables._dict.digests import KeyDigester

Pair = collections.namedtuple("Pair", "left right")
Colour = enum.Enum("Colour", "RED")
NEW_YORK = zoneinfo.ZoneInfo("America/New_York")


def beside_its_hash(value):
    return lambda n: list(itertools.islice(itertools.product([value, hash(value)], repeat=11), n))


KINDS = {
    **FLOODS,
    "named tuples": lambda n: [Pair(key, None) for key in FLOODS["UUIDs"](n)],
    "interfaces": lambda n: [ipaddress.IPv6Interface(i * MODULUS) for i in range(n)],
    "nested sets": lambda n: [frozenset([(key, 1)]) for key in FLOODS["frozensets"](n)],
    **{
        f"tuples of {type(value).__name__}": beside_its_hash(value)
        for value in [
            *(None, b"k", Colour.RED, int, PurePosixPath("a"), Decimal("0.5"), np.float32(0.25)),
            *(dt.datetime(2020, 1, 1, tzinfo=NEW_YORK), dt.time(1), dt.timedelta(1), float("inf")),
        ]
    },
}


@every_table
@pytest.mark.parametrize("kind", KINDS)
def test_a_lookup_compares_few_keys(table_class, kind):
    keys = KINDS[kind](600)
    assert len({AnyKey().draw(2**64, 0)(key) for key in keys[:20]}) == 1
    table = table_class(zip(keys, itertools.count()), seed=0)
    assert [table[key] for key in KINDS[kind](600)] == list(range(600))
    assert table.stats().max_probes <= 12 and table.stats().overflow >= 590
    table.check()


@every_table
def test_the_comparisons_are_linear_in_number(table_class):
    def comparisons(count):
        calls = collections.Counter()
        keys, again = FLOODS["UUIDs"](count), FLOODS["UUIDs"](count)
        sys.setprofile(lambda frame, event, _: calls.update([(frame.f_code.co_name, event)]))
        try:
            table = table_class.fromkeys(keys).copy()
            for key in again:
                del table[key]
        finally:
            sys.setprofile(None)
        return calls["__eq__", "call"], calls["_of_uuid", "call"]

    equalities, digests = comparisons(1000)
    assert 1000 <= equalities <= 20_000 and 1000 <= digests <= 8000


def test_other_families_are_covered_too():
    multiples = [i * MODULUS for i in range(2000)]
    assert CuckooTable.fromkeys(multiples, family=Builtin()).stats().max_probes <= 12
    nans = [float("nan") for _ in range(2000)]
    table = ChainingTable.fromkeys(nans, family=ByValue())
    assert table.stats().max_probes <= 12 and all(nan in table for nan in nans)
    assert float("nan") not in table


def test_stats_count_the_comparisons_of_keys_without_a_digest():
    class Counted:
        comparisons = 0

        def __hash__(self):
            return 1

        def __eq__(self, other):
            Counted.comparisons += 1
            return self is other

    keys = [Counted() for _ in range(500)]
    table, most = FKSTable.fromkeys(keys), 0
    for key in keys:
        Counted.comparisons = 0
        assert key in table
        most = max(most, Counted.comparisons + 1)  # the last is by identity
    assert table.stats().max_probes == most == 500


ZEROS = [0, 0.0, False, Decimal(0), Fraction(0), 0j, np.float64(0), Proxy(0)]
BLANKS = ["", np.str_(""), Proxy(""), b"", Proxy(b""), uuid.UUID(int=0), Proxy(uuid.UUID(int=0))]


@every_shape
def test_a_flooded_table_agrees_with_dict(make):
    rng = random.Random(0)
    table, model = make(seed=0), {}
    lone = [*ZEROS, *BLANKS, *FLOODS["UUIDs"](30), *map(Proxy, FLOODS["UUIDs"](30))]
    for step in range(2500):
        parts = ZEROS + BLANKS if rng.random() < 0.3 else [0, 0.0, "", b""]
        key = rng.choice(lone) if rng.random() < 0.3 else tuple(rng.choices(parts, k=4))
        action = rng.random()
        if action < 0.5:
            table[key] = model[key] = step
        elif action < 0.75:
            assert table.get(key) == model.get(key)
        elif action < 0.97:
            assert table.pop(key, None) == model.pop(key, None)
        elif action < 0.99 and model:
            assert table.popitem()[1] == model.popitem()[1]
        else:
            table.check()
            table = table.copy()
    assert list(table.values()) == list(model.values())


def test_equal_keys_have_one_digest_and_others_do_not():
    repeated = dt.datetime(2020, 11, 1, 1, 30, tzinfo=NEW_YORK)
    noon = dt.datetime(2020, 1, 1, 12, tzinfo=NEW_YORK)
    groups = [
        [1, 1.0, True, Decimal(1), Fraction(1), 1 + 0j, np.float16(1), np.uint64(1)],
        [2**70, float(2**70), Decimal(2**70)],
        [Fraction(1, 10), Decimal("0.1")],
        [(1, "a"), Pair(1.0, np.str_("a"))],
        [frozenset([1, "a"]), frozenset(["a", 1.0])],
        [range(0), range(5, 2)],
        [range(3, 4), range(3, 9, 7)],
        [range(0, 2**70, 2), range(0, 2**70 - 1, 2)],
        [repeated, repeated.replace(fold=1)],
        [noon, noon.astimezone(dt.timezone.utc)],
        *([key] for key in [(), frozenset(), (0,), (0, ()), None, "", b"", Colour.RED, range(3)]),
    ]
    digester = KeyDigester(0)
    digests = [set(map(digester, group)) for group in groups]
    assert all(key == group[0] for group in groups for key in group)
    assert sum(map(len, digests)) == len(set().union(*digests) - {None}) == len(groups)
    assert digester(Proxy(1)) is digester((1, frozenset([Proxy(1)]))) is None


def test_a_set_that_holds_one_set_many_times_is_read_once():
    nested = frozenset()
    for _ in range(60):
        nested = frozenset([nested, (nested,)])
    assert KeyDigester(0)(nested) is not None


@every_table
@pytest.mark.parametrize("change", ["clear", "shrink", "popitem", "stats"])
def test_a_time_zone_that_changes_the_table_while_it_is_digested(table_class, change):
    class Meddling(dt.tzinfo):
        calls = 0

        def utcoffset(self, when):
            Meddling.calls += 1
            if Meddling.calls % 97 == 0 and Meddling.calls < 5000 and table:
                getattr(table, change)()
                gc.collect(0)
            return dt.timedelta()

    table, when = table_class(), dt.datetime(2020, 1, 1, tzinfo=Meddling())
    for key in FLOODS["UUIDs"](200):
        table[key, when] = 1
    Meddling.utcoffset = lambda self, when: dt.timedelta()
    table.check()
    assert len(table) == 200 or change in ("clear", "popitem")


def test_threads_share_a_flooded_table():
    keys, table, interval = FLOODS["UUIDs"](3000), CuckooTable(), sys.getswitchinterval()
    threads = [
        threading.Thread(target=table.update, args=[[(key, 1) for key in keys[start::step]]])
        for start, step in [(0, 1), (0, 2), (1, 2), (-1, -1)]
    ]
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    table.check()
    assert len(table) == len(keys)


def test_the_bounds_name_their_exceptions():
    function = AnyKey().draw(2**64, 5)
    assert function(0.5) == function(2**60) and function(float("inf")) == function(314159)
    assert "0.5 and 2**60, inf and 314159" in AnyKey.collision_bound.__doc__
    assert len(set(IPTuple().draw(2**61, 5).many(["::1", "0::01"]))) == 1
    assert "spellings of one address" in IPTuple.collision_bound.__doc__
