"""IntTable's surface: what it takes, and what it answers."""

import collections
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import unihash
from tests.tables.int_support import GREATEST, LEAST, every_scheme, random_keys, refused, snapshot
from unihash import IntTable, Table
from unihash.families import Polynomial, Scaled, Tabulation


def test_it_is_a_table():
    table = IntTable({1: 2}, scheme="linear", family=Tabulation(), seed=3)
    assert isinstance(table, Table)
    assert repr(table) == "IntTable({1: 2})"
    for twin in table | {}, {} | table, IntTable.fromkeys([1], 2, **table._options()):
        assert (twin.scheme, twin.family, twin.seed) == ("linear", Tabulation(), 3)
        assert twin == table == {1: 2}
    assert all(table != IntTable(items) for items in ({1: 3}, {2: 2}, {}, {1: 2, 3: 4}))
    refused(TypeError, hash, table)


def test_a_subclass_may_answer_for_missing_keys():
    class Counts(IntTable):
        def __missing__(self, key):
            return 0

    counts = Counts.from_arrays([1], [5])
    counts[2] += 1
    assert (counts[9], counts.get(9), counts, type(counts)) == (0, None, {1: 5, 2: 1}, Counts)


@every_scheme
def test_the_extremes_are_ordinary_keys_and_values(scheme):
    items = {LEAST: LEAST, GREATEST: GREATEST, 0: LEAST, -1: 0}
    table = IntTable(items, scheme=scheme)
    assert dict(table) == items
    assert table.get_many(list(items)).tolist() == list(items.values())
    assert table.stats().overflow == 0


@pytest.mark.parametrize(
    "key", [2**63, LEAST - 1, 10**5000, 1.5, math.nan, math.inf, "1", None], ids=type
)
def test_what_is_no_int64_is_absent_and_cannot_be_stored(key):
    table = IntTable({LEAST: 1, GREATEST: 1, 0: 1, 1: 1})
    before = snapshot(table)
    assert key not in table
    assert table.get(key) is table.pop(key, None) is None
    refused(KeyError, table.__getitem__, key)
    error = ValueError if isinstance(key, int) else TypeError
    refused(error, table.__setitem__, key, 0, words="a key")
    refused(error, table.__setitem__, 5, key, words="a value")
    refused(error, table.set_many, [5, key], [0, 0], words="keys")
    refused(error, table.add_many, [5, 6], [0, key], words="amounts")
    refused(error, table.update, {5: 0, key: 0})
    assert snapshot(table) == before


def test_equal_numbers_find_a_key_as_in_a_dict():
    table = IntTable({1: 7, LEAST: 8})
    assert {table[key] for key in (True, 1.0, Fraction(1), np.uint8(1), np.float32(1))} == {7}
    assert table[-(2.0**63)] == 8
    refused(TypeError, table.__setitem__, 1.0, 0)
    refused(TypeError, table.get, [1], words="unhashable")
    refused(TypeError, table.get, np.arange(2), words="get_many")


@pytest.mark.parametrize("form", [list, lambda keys: np.array(keys, np.uint64)])
def test_a_key_past_int64_is_not_taken_for_a_negative_one(form):
    table = IntTable({LEAST: 1, -1: 2, 0: 3, 5: 4})
    keys = form([5, 2**64 - 1, 6, 2**63])
    assert table.get_many(keys, default=-9).tolist() == [4, -9, -9, -9]
    assert table.contains_many(keys).tolist() == [True, False, False, False]
    assert refused(KeyError, table.get_many, keys).args == (2**64 - 1,)
    refused(ValueError, table.set_many, keys, 0)
    assert (table.delete_many(keys), table) == (1, {LEAST: 1, -1: 2, 0: 3})


FORMS = {
    "read-only": lambda keys: np.frombuffer(keys.tobytes(), np.int64),
    "unaligned": lambda keys: np.frombuffer(b"\0" + keys.tobytes(), np.int64, offset=1),
    "strided": lambda keys: keys.repeat(2)[::2],
    "backwards": lambda keys: keys[::-1].copy()[::-1],
    "list": lambda keys: keys.tolist(),
    "iterator": iter,
    "Series": lambda keys: pd.Series(keys, index=keys[::-1]),
    "nullable": lambda keys: pd.Series(keys, dtype="Int64"),
    **{code: lambda keys, code=code: keys.astype(code) for code in ("i4", "u8", ">i8", "O")},
}


@pytest.mark.parametrize("count", [0, 50])
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_batch_gives_the_answers_of_the_one_key_calls(form, count):
    keys, asked = 3 * np.arange(count), 2 * np.arange(count)
    table = IntTable.from_arrays(form(keys), form(keys + 1))
    assert table == {key: key + 1 for key in keys}
    values, found = table.get_many(form(asked), default=-1), table.contains_many(form(asked))
    assert (values.dtype, found.dtype) == (np.int64, bool)
    assert values.tolist() == [table.get(key, -1) for key in asked]
    assert found.tolist() == [key in table for key in asked]
    assert table.delete_many(form(asked)) == found.sum()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda t: t.get_many(np.array([1.5]), 0), TypeError, "ints, not float64"),
        (lambda t: t.delete_many([1, 1.0]), TypeError, "ints, not float"),
        (lambda t: t.contains_many(b"ab"), TypeError, "not one bytes"),
        (lambda t: t.get_many(1), TypeError, "collection"),
        (lambda t: t.get_many([1], default=None), TypeError, "default"),
        (lambda t: t.get_many(np.ones((2, 2), int)), ValueError, "one dimension"),
        (lambda t: t.set_many([1, 2], [3]), ValueError, "2 keys, but 1 values"),
        (lambda t: t.add_many([1], 0.5), TypeError, "amounts"),
        (lambda t: t.add_many([2, 1], GREATEST), OverflowError, "the key 1"),
        (lambda t: t.reserve(10**18), ValueError, "n must be"),
        (lambda t: IntTable(capacity=10**18), ValueError, "capacity"),
        (lambda t: IntTable(scheme="robin hood"), ValueError, "'cuckoo', 'hopscotch', 'linear'"),
        (lambda t: IntTable(family=Tabulation), TypeError, "instance"),
        (lambda t: IntTable({1: 1}, family=Polynomial()), TypeError, "Polynomial"),
        (lambda t: IntTable.from_arrays(1, 1), TypeError, "collection"),
        (lambda t: len(IntTable.__new__(IntTable)), RuntimeError, "__init__"),
        (lambda t: IntTable.__new__(IntTable).get_many([1]), RuntimeError, "__init__"),
        (lambda t: IntTable.__new__(IntTable).add_many([1]), RuntimeError, "__init__"),
    ],
)
def test_bad_arguments_are_named(call, error, words):
    table = IntTable({1: 1})
    refused(error, call, table, words=words)
    assert table == {1: 1}


@every_scheme
def test_large_batches(scheme):
    keys, absent = np.split(random_keys(1_200_000), 2)
    positions = np.arange(len(keys))
    table = IntTable.from_arrays(keys, positions, scheme=scheme, seed=0)
    assert table.nbytes <= (27 if scheme == "hopscotch" else 21) * len(keys)
    assert np.array_equal(table.get_many(keys), positions)
    asked = np.concatenate([keys, absent[:3000]])
    assert refused(KeyError, table.get_many, asked).args == (absent[0],)
    assert table.delete_many(keys[::3]) == len(keys) // 3
    assert np.array_equal(table.contains_many(keys), positions % 3 > 0)
    table.check()


@every_scheme
def test_repeats_in_a_batch(scheme):
    keys = np.random.default_rng(0).zipf(1.2, 60_000)
    table = IntTable.from_arrays(keys, np.arange(len(keys)), scheme=scheme)
    assert table == dict(zip(keys.tolist(), range(len(keys)), strict=True))
    assert table.nbytes < 27 * len(table)
    counts = IntTable(scheme=scheme)
    counts.add_many(keys)
    assert counts == collections.Counter(keys.tolist())


@every_scheme
def test_iteration_allows_new_values_but_no_new_keys(scheme):
    table = IntTable.fromkeys([LEAST, *range(20)], 0, scheme=scheme)
    view = table.values()
    for key in table:
        table[key] += 1
        table.add_many(list(table))
    assert list(view) == [22] * 21
    for change in (
        lambda: table.add_many([99]),
        table.popitem,
        lambda: table.reserve(99),
        table.clear,
    ):
        walk = iter(table)
        next(walk)
        change()
        refused(RuntimeError, next, walk)


@pytest.mark.parametrize("table_class", [IntTable, unihash.CuckooTable])
def test_it_takes_the_calls_that_the_other_tables_take(table_class):
    table = table_class({1: 1}, capacity=1e3)
    table.__init__(table)
    table.__init__({2: 2}, seed=5)
    table.reserve(2e3)
    assert table == {1: 1, 2: 2} and table.seed == 5
    assert table.get(3, default=2) == table.setdefault(key=3, default=2) == 2
    assert table.pop(4, default=None) is None


@every_scheme
@pytest.mark.parametrize("low", [0, -150, LEAST, GREATEST - 299])
@pytest.mark.parametrize("strays", [0, 50, 2000])
def test_ints_of_a_narrow_range_are_counted_like_any_others(scheme, low, strays):
    keys = np.random.default_rng(0).integers(0, 300, 255 * 40 + 1) + low
    # Between the rows that are sampled, and so unforeseen.
    rows = [row for row in range(len(keys)) if row % 40][:strays]
    keys[rows] = np.resize([LEAST, GREATEST, 10**9, low + 150, *range(10**6, 10**6 + 99)], strays)
    for amount in 1, 0, -(2**31) + 1, 2**40:
        table, model = IntTable({low: 7}, scheme=scheme), collections.Counter({low: 7})
        table.increment_many(keys, amount)
        for key in keys.tolist():
            model[key] += amount
        assert table.to_dict() == dict(model)


@every_scheme
@pytest.mark.parametrize("low", [-150, LEAST, GREATEST - 299])
@pytest.mark.parametrize("stray", [None, 10**9, -(10**9)])
def test_ints_of_a_narrow_range_are_looked_up_like_any_others(scheme, low, stray):
    keys = np.random.default_rng(0).integers(0, 300, 5000) + low
    keys[7] = keys[7] if stray is None else stray
    for step in 1, 2:
        model = {key: -key // 3 for key in range(low, low + 300, step)}
        table = IntTable(model, scheme=scheme)
        assert table.contains_many(keys).tolist() == [key in model for key in keys.tolist()]
        assert table.get_many(keys, 9).tolist() == [model.get(key, 9) for key in keys.tolist()]
        stored = np.tile(list(model), 40)
        assert table.get_many(stored).tolist() == 40 * list(model.values())
        if missing := [key for key in keys.tolist() if key not in model]:
            assert refused(KeyError, table.get_many, keys).args == (missing[0],)


def test_a_dense_batch_may_hold_nulls_and_ints_that_the_family_refuses():
    table = IntTable({1: 5}, family=Scaled(universe=3))
    keys = np.arange(6000) % 6 - 1
    assert table.contains_many(keys).tolist() == (keys == 1).tolist()
    assert not table.contains_many(np.ma.array(keys, mask=keys == 1)).any()
    assert not IntTable({-1: 0}).contains_many(keys.astype(np.uint64)).any()


def test_a_count_that_overflows_changes_nothing():
    table = IntTable({5: GREATEST - 999})
    refused(OverflowError, table.increment_many, np.arange(10_000) % 10, words="key 5")
    assert table == {5: GREATEST - 999}
