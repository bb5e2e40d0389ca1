"""A small table takes little memory, and answers as its scheme and family would."""

import gc
import ipaddress
import sys
import tracemalloc
from unittest import mock

import attrs
import pytest

from tests.support import Proxy
from tests.tables.support import Answers, SameHash, every_shape, every_table
from unihash import CuckooTable
from unihash.families import AnyKey, BitMatrix, Division, IPTuple, MultiplyShift, Polynomial

SIZES = [0, 1, 8, 32, 33, 64]


def traced_bytes(make):
    # The tiny tables of a class share one draw, which allocates 16 KiB once it is used enough.
    for _ in range(600):
        make()
    tracemalloc.start()
    tables = [make() for _ in range(200)]
    used = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return used / len(tables)


@every_table
def test_memory_follows_the_keys(table_class):
    words = [f"word {i}" for i in range(100)]
    empty, few, many = (
        traced_bytes(lambda size=size: table_class.fromkeys(words[:size])) for size in (0, 8, 100)
    )
    assert empty < 300 and few < 800 and many < 10_000
    assert 0.7 * many < sys.getsizeof(table_class.fromkeys(words)) < many


@every_shape
@pytest.mark.parametrize("family", [AnyKey(), BitMatrix(), MultiplyShift(), Division()], ids=repr)
@pytest.mark.parametrize("size", SIZES)
def test_it_is_placed_as_one_that_was_built_for_its_size(make, family, size):
    keys = range(0, 4096 * size, 4096)
    small = make(dict.fromkeys(keys), family=family)
    stats, homes = small.stats(), [small.home(key) for key in (*keys, 1)]
    built = make(family=family, seed=small.seed, capacity=64)
    for key in keys:
        built[key] = None
    small.check()
    if not stats.rehashes:  # after which the two may have drawn at different sizes
        assert attrs.evolve(stats, nbytes=0) == attrs.evolve(built.stats(), nbytes=0)
        assert homes == [built.home(key) for key in (*keys, 1)]
    assert stats == small.stats() and stats.size == size


@every_table
def test_looking_changes_nothing(table_class):
    def stats_after(look):
        table = table_class(seed=3)
        for key in range(60):
            table[key] = key
            table.pop(key // 2 if key % 3 == 0 else None, None)
            keys = iter(table)
            look(table)
            assert len(list(keys)) == len(table)
        return attrs.evolve(table.stats(), nbytes=0)

    assert stats_after(lambda t: (t.stats(), t.home(0), t.check(), t.seed)) == stats_after(len)


@every_table
def test_each_table_has_its_own_secret_and_keeps_it(table_class):
    tables = [table_class({"k": 0}) for _ in range(50)]
    copies = [table.copy() for table in tables]
    assert len({table.seed for table in tables}) == 50
    assert len({table.home("k") for table in tables}) > min(10, tables[0].stats().buckets - 2)
    for table, copy in zip(tables, copies, strict=True):
        seed, home = table.seed, table.home("k")
        table.update(dict.fromkeys(range(50)))
        assert (table.seed, table.home("k")) == (seed, home) == (copy.seed, copy.home("k"))
        table.clear()
        assert (table.seed, table.home("k")) == (seed, home)


@every_table
@pytest.mark.parametrize("size", SIZES)
def test_the_same_keys_are_taken_and_told_apart_at_every_size(table_class, size):
    table = table_class.fromkeys(range(100, 100 + size))
    table.update({(1, 2): "tuple", 1: "int", float("nan"): "nan"})
    asked = [1.0, True, Proxy(1), (1.0, 2), Proxy((1, 2)), float("nan")]
    assert list(map(table.get, asked)) == ["int", "int", "int", "tuple", None, None]
    texts = table_class.fromkeys(map(str, range(size)), family=(family := Polynomial()))
    assert texts.family is family and 1 not in texts
    with pytest.raises(TypeError, match="Polynomial takes str and bytes"):
        texts[1] = 0


@every_table
def test_a_small_queue_stays_small(table_class):
    table = table_class.fromkeys(map(SameHash, range(5)))
    for i in range(500):
        del table[SameHash(i)]
        table[SameHash(i + 5)] = None
        assert table.nbytes < 500
    table.check()


def test_a_small_table_that_is_read_often_gets_its_tabulation_tables():
    table = CuckooTable({i: i for i in range(100)})
    before = table.nbytes, table.stats().probe_histogram
    assert all(table[i % 100] == i % 100 for i in range(5000))
    assert (table.nbytes - 8 * 2048, table.stats().probe_histogram) == before


@every_table
def test_a_subclass_or_a_patch_keeps_its_own_init(table_class):
    class Inheriting(table_class):
        pass

    class Own(Inheriting):
        def __init__(self, first):
            super().__init__({first: 0}, seed=4)

    assert (Inheriting({1: 2}), Own(1), Own(1).seed) == ({1: 2}, {1: 0}, 4)
    with mock.patch.object(Inheriting, "__init__", return_value=None) as patched:
        Inheriting()
    assert patched.called
    for wrong in {"sed": 1}, {"seed": "1"}, {"family": Answers}, {"family": Answers(), "items": ()}:
        with pytest.raises(TypeError, match=next(reversed(wrong))):
            table_class(**wrong)


@every_table
def test_items_that_are_kept_or_hashed_are_not_overwritten(table_class):
    table = table_class({i: (i,) for i in range(50)})
    assert list(table.items()) == [(i, (i,)) for i in range(50)]
    assert list(map(hash, table.items())) == [hash((i, (i,))) for i in range(50)]
    items = iter(table_class({1: 2, 3: []}).items())
    next(items)
    gc.collect()  # which stops tracking the tuple (1, 2)
    assert gc.is_tracked(next(items))


@pytest.mark.parametrize("choices", [2, 5])
def test_a_key_is_parsed_once_an_operation(choices):
    reads = []

    class Address(ipaddress.IPv4Address):
        packed = property(lambda self: reads.append(self) or int(self).to_bytes(4, "big"))

    class Number(SameHash):
        def __index__(self):
            reads.append(self)
            return self.number

    class Opaque:
        def __hash__(self):
            reads.append(self)
            return 1

    for family, key in (IPTuple(), Address(1)), (MultiplyShift(), Number(1)), (None, Opaque()):
        table = CuckooTable(family=family, choices=choices, capacity=10)
        reads.clear()
        table[key] = 1
        table.set_many([key], [2])
        assert [table[key], *table.get_many([key]), table.pop(key)] == [2] * 3
        assert len(reads) == 5
