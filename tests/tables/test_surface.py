"""The rest of dict's surface, and the tables' own options."""

import copy
import pickle
import sys
from collections import UserString, namedtuple
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from tests.support import STORED, run_elsewhere
from tests.tables.support import TABLES, TEXTBOOK, Plain, every_table
from unihash import CuckooTable, HopscotchTable
from unihash.families import Polynomial, Tabulation


@every_table
def test_views_are_live_and_set_like(table_class):
    table = table_class({1: "a", 2: "b"})
    keys, values, items = table.keys(), table.values(), table.items()
    table[3] = []
    assert (list(keys), list(reversed(values)), len(items)) == ([1, 2, 3], [[], "b", "a"], 3)
    assert (keys & {1, 9}, keys - [1], [9] | keys, keys ^ {1}) == (
        {1},
        {2, 3},
        {1, 2, 3, 9},
        {2, 3},
    )
    assert keys == dict(table).keys() and dict(table).items() == items
    assert keys.isdisjoint([7]) and keys <= {1, 2, 3, 4}
    assert (3, []) in items and [3, []] not in items and (1, "b") not in items and [] in values
    assert items ^ {3: [], 1: "a"}.items() == {(2, "b")}
    assert items.mapping[1] == "a"


@every_table
def test_changing_the_keys_ends_an_iteration(table_class):
    table = table_class.fromkeys(range(5))
    for key in table:
        table[key] = "values may change"
    for view in table, table.values(), table.items():
        with pytest.raises(RuntimeError, match="during iteration"):
            for _ in view:
                table[len(table)] = 0


@every_table
def test_union_keeps_the_class_the_options_and_the_order(table_class):
    table = table_class({1: 1, 2: 2}, family=Tabulation(), seed=3, max_load=0.3)
    left, right = table | {0: 0, 2: 9}, {0: 0, 2: 9} | table
    assert list(left.items()) == [(1, 1), (2, 9), (0, 0)]
    assert list(right.items()) == [(0, 0), (2, 2), (1, 1)]
    for result in left, right:
        assert type(result) is table_class
        assert (result.family, result.seed, result.max_load) == (Tabulation(), 3, 0.3)
    table |= [(5, 5)]
    table.update(table)
    assert table == {1: 1, 2: 2, 5: 5}
    with pytest.raises(TypeError):
        table | [(1, 1)]


class Counter(CuckooTable):
    __slots__ = ("unit",)

    def __init__(self, label):
        self.label, self.unit = label, 1

    def __missing__(self, key):
        return 0


@pytest.mark.parametrize(
    "clone", [Counter.copy, copy.copy, copy.deepcopy, lambda t: pickle.loads(pickle.dumps(t))]
)
def test_a_subclass_with_its_own_constructor_and_missing(clone):
    counter = Counter("letters")
    for letter in "abca":
        counter[letter] += 1
    assert counter.get("z") is None and ("z", 0) not in counter.items()
    twin = clone(counter)
    twin["z"] += 1
    assert (type(twin), twin.label, twin.unit) == (Counter, "letters", 1)
    assert twin == {**counter, "z": 1} != counter


@every_table
def test_a_table_that_holds_itself_pickles(table_class):
    table = table_class()
    table[0] = table
    twin = pickle.loads(pickle.dumps(table))
    assert twin[0] is twin


def samples():
    items = {"word": 1, b"bytes": 2, (1, "a"): 3, 2**70: 4}
    return [
        *(table_class(items, seed=1) for table_class in TABLES[:5]),  # those of that file
        CuckooTable({"a": 1}, family=Polynomial(), seed=2, max_load=0.3, **TEXTBOOK),
        HopscotchTable(items, seed=3, neighborhood=64),
    ]


def describe(tables):
    return repr([(table, table._options()) for table in tables])


def test_a_pickle_opens_under_another_hash_seed():
    script = (
        "tables = pickle.load(sys.stdin.buffer); [t.check() for t in tables];"
        "print([(t, t._options()) for t in tables], end='')"
    )
    assert run_elsewhere(script, 12345, pickle.dumps(samples())).decode() == describe(samples())


def test_the_stored_pickle_opens():
    stored = STORED / "tables.pickle"
    assert describe(pickle.loads(stored.read_bytes())) == describe(samples())


@every_table
def test_keys_are_the_same_where_dict_says_so(table_class):
    class Text(str):
        pass

    keys = [
        *(0, 0.0, -0.0, False, 1, 1.0, True, Fraction(1), Decimal(1), np.int8(1), 1 + 0j, -1, -2),
        *("k", "k\0", b"k", UserString("k"), Text("k"), memoryview(b"k"), "\ud800"),
        *((1, 2), namedtuple("Pair", "a b")(1.0, 2), 2**70, 2.0**70, frozenset({1}), None),
    ]
    pairs = [(key, i) for i, key in enumerate(keys)]
    assert repr(list(table_class(pairs).items())) == repr(list(dict(pairs).items()))


@every_table
@pytest.mark.parametrize(
    ("option", "value", "error"),
    [
        ("capacity", 10**18, ValueError),
        ("capacity", -1, ValueError),
        ("capacity", 1.5, TypeError),
        ("max_load", 0, ValueError),
        ("max_load", 1e-12, ValueError),
        ("max_load", 100, ValueError),
        ("max_load", float("nan"), ValueError),
        ("family", Tabulation, TypeError),
        ("family", "sha256", TypeError),
        ("seed", "x", TypeError),
    ],
)
def test_a_bad_option_is_named(table_class, option, value, error):
    with pytest.raises(error, match=option):
        table_class(**{option: value})


@pytest.mark.parametrize("option", ["choices", "bucket_size", "stash", "split", "neighborhood"])
def test_a_bad_option_of_a_scheme_is_named(option):
    with pytest.raises((TypeError, ValueError), match=option):
        (HopscotchTable if option == "neighborhood" else CuckooTable)(**{option: 65})


@every_table
def test_reserve_and_shrink(table_class):
    table = table_class(seed=0)
    table.reserve(5000)
    reserved = table.stats()
    table.update((i, i) for i in range(5000))
    assert table.stats().buckets == reserved.buckets
    for i in range(4990):
        del table[i]
    table.shrink()
    assert table.nbytes == table.stats().nbytes < sys.getsizeof(table) < reserved.nbytes / 100
    assert list(table) == list(range(4990, 5000))
    with pytest.raises(ValueError, match="n must be"):
        table.reserve(10**18)


def test_five_methods_make_a_table():
    table = Plain({1: 2, 3: 4}, family=Tabulation(), seed=5) | {5: 6}
    table.check()
    assert (table.family, table.seed, table.stats().size) == (Tabulation(), 5, 3)
    assert table.popitem() == (5, 6)
    assert repr(copy.copy(table)) == "Plain({1: 2, 3: 4})"
    assert list(reversed(table.items())) == [(3, 4), (1, 2)]
