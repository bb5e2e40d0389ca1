"""A user's own hash function in every container: its `many`, and a subclass of HashFunction."""

import copy
import pickle
import random

import numpy as np
import pytest

from tests.tables.int_support import GREATEST, LEAST, every_scheme, random_keys, refused, snapshot
from tests.tables.support import TABLES
from unihash import BloomFilter, HashFamily, HashFunction, IntTable, PerfectMap, StrTable
from unihash.testing import check_family, check_table

KEYS = random_keys(20_000)


class Mixer:
    def __init__(self, family, buckets, seed):
        self.family, self.buckets = family, buckets
        self.multiplier = random.Random(seed).getrandbits(64) | 1

    def __call__(self, key):
        self.family.singles += 1
        if isinstance(key, str | bytes):
            key = hash(key)
        word = self.multiplier * key % 2**64
        return (word ^ word >> 32) % self.buckets

    def many(self, keys):
        self.family.batches += 1
        if isinstance(keys, list):
            keys = np.array(list(map(hash, keys)))
        keys = keys.view(np.uint64)
        keys *= np.uint64(self.multiplier)  # in place, which must do no harm
        keys ^= keys >> np.uint64(32)
        return self.family.spoil(keys % np.uint64(self.buckets) if self.buckets < 2**64 else keys)


class Vectorised(HashFamily):
    def __init__(self):
        self.singles = self.batches = 0

    def spoil(self, buckets):
        return buckets

    def draw(self, buckets, seed=None):
        return Mixer(self, buckets, seed)


@every_scheme
def test_many_is_called_once_a_batch_for_each_function(scheme):
    family, keys = Vectorised(), KEYS.copy()
    table = IntTable.from_arrays(keys, keys, family=family, scheme=scheme, seed=1)
    assert family.singles < len(keys) // 2
    family.singles = family.batches = 0
    assert np.array_equal(table.get_many(keys), KEYS)
    assert (family.singles, family.batches) == (0, 2 if scheme == "cuckoo" else 1)
    assert not table.contains_many(keys + 1).any()
    assert all(table[key] == key for key in KEYS[:500].tolist())
    assert table.delete_many(keys[::2]) == len(keys) // 2 == len(table)
    assert np.array_equal(keys, KEYS)
    table.check()


@pytest.mark.parametrize("keys", [KEYS, list(map(str, KEYS.tolist()))], ids=["ints", "str"])
@pytest.mark.parametrize("kind", ["unboxed", "bloom", "perfect", *TABLES[:2]])
def test_many_serves_every_batch_lookup(kind, keys):
    family, keys = Vectorised(), keys[:5000]
    if kind == "bloom":
        container = BloomFilter(len(keys), family=family)
        container.update(keys)
    else:
        unboxed = StrTable if isinstance(keys, list) else IntTable
        make = {"unboxed": unboxed, "perfect": PerfectMap}.get(kind, kind)
        container = make(dict.fromkeys(np.asarray(keys).tolist(), 1), family=family)
    family.singles = 0
    assert container.contains_many(keys).all()
    assert family.singles < len(keys) // 10


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda buckets: buckets[1:], "shape"),
        (lambda buckets: buckets[:, None], "shape"),
        (lambda buckets: None, "shape"),
        (lambda buckets: buckets.astype(float), "float64"),
        (lambda buckets: buckets > 0, "bool"),
        (lambda buckets: [0.5] * len(buckets), "not ints"),
        (lambda buckets: buckets + np.uint64(2**40), "not in range"),
        (lambda buckets: -1 - buckets.astype(np.int64), "not in range"),
        (lambda buckets: buckets // np.uint64(2), "but a single call"),
    ],
)
@pytest.mark.parametrize("call", ["set_many", "increment_many", "get_many", "delete_many"])
def test_a_wrong_answer_of_many_is_an_error_that_changes_nothing(spoil, words, call):
    family = Vectorised()
    table = IntTable.from_arrays(range(5000), 1, family=family, seed=1)
    before, family.spoil = snapshot(table), spoil
    arguments = [KEYS[:100]] + [1] * (call != "delete_many")
    refused(TypeError, getattr(table, call), *arguments, words=f"many.*Vectorised.*{words}")
    del family.spoil
    assert snapshot(table) == before


@pytest.mark.parametrize("spoil", [np.ndarray.tolist, lambda b: b.astype(object), np.int32])
def test_many_may_answer_in_any_ints(spoil):
    family = Vectorised()
    family.spoil = spoil
    assert IntTable.from_arrays(KEYS, 1, family=family) == dict.fromkeys(KEYS.tolist(), 1)


class Looping(HashFamily):
    """Its `many` was written for Python's ints, and overflows on NumPy's."""

    def __init__(self, multiplier):
        self.multiplier = multiplier

    def draw(self, buckets, seed=None):
        def function(key):
            return (key * self.multiplier + seed % 1000) % (2**61 - 1) % buckets

        function.many = lambda keys: [function(key) for key in keys]
        return function


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("multiplier", [2**60 + 33, 2**80 + 13])
def test_a_many_for_lists_keeps_working(multiplier):
    keys = [*KEYS[:300].tolist(), LEAST, GREATEST]
    table = IntTable.from_arrays(keys, keys, family=Looping(multiplier))
    assert [table[key] for key in keys] == keys == table.get_many(keys).tolist()


class Initialised(HashFunction):
    def __init__(self, buckets, seed):
        super().__init__("Mine", buckets)
        self.salt = random.Random(seed).getrandbits(80)

    def __call__(self, key):
        return (hash(key) * self.salt + self.salt // 3) % (2**89 - 1) % self.buckets


class Assigned(Initialised):
    def __init__(self, buckets, seed):
        self.buckets, self.salt = buckets, random.Random(seed).getrandbits(80)


class Drawing(HashFamily):
    def __init__(self, function_class):
        self.function_class = function_class

    def draw(self, buckets, seed=None):
        return self.function_class(buckets, seed)


@pytest.mark.parametrize("function_class", [Initialised, Assigned])
def test_a_subclass_of_hash_function(function_class):
    family, keys = Drawing(function_class), list(range(200))
    function = family.draw(100, 1)
    for twin in function, copy.copy(function), pickle.loads(pickle.dumps(function)):
        assert twin.many(keys).tolist() == list(map(function, keys)) and twin.buckets == 100
    check_family(family, keys)
    for table_class in TABLES[1], IntTable:
        check_table(table_class, family=family, keys=keys)
    assert PerfectMap(dict.fromkeys(keys, 1), family=family)[7] == 1


def test_the_answers_of_a_subclass_are_checked():
    class Wild(Initialised):
        def __call__(self, key):
            return self.buckets

    refused(TypeError, Wild(8, 1).many, [1], words="not an int in range")
    refused(TypeError, IntTable(family=Drawing(Wild)).__setitem__, 1, 1, words="not an int in")
    with pytest.raises(AttributeError, match="cannot be changed"):
        IntTable().family.draw(8).buckets = 2**40
