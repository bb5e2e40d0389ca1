"""Tables, rigged families and awkward keys for the tests of the object tables."""

import random
from functools import partial

import pytest

from unihash import (
    ChainingTable,
    CuckooTable,
    FKSTable,
    HashFamily,
    HopscotchTable,
    LinearProbingTable,
    RobinHoodTable,
    SwissTable,
    Table,
)
from unihash._catalog import OBJECT_TABLES

TABLES = list(OBJECT_TABLES.values())
TEXTBOOK = {"split": True, "bucket_size": 1, "stash": 0}

# Beside the defaults, shapes and loads that force the rare paths.
SHAPES = {
    **{table.__name__: table for table in TABLES},
    "textbook": partial(CuckooTable, **TEXTBOOK),
    "one-table": partial(CuckooTable, bucket_size=1, stash=2, max_load=0.9),
    "three-way": partial(CuckooTable, choices=3, bucket_size=2, split=True, max_load=1),
    "full-cuckoo": partial(CuckooTable, max_load=1),
    "six-slots": partial(HopscotchTable, neighborhood=6, max_load=0.9),
    "wide-hopscotch": partial(HopscotchTable, neighborhood=64, max_load=1),
    "full-linear": partial(LinearProbingTable, max_load=1),
    "full-robin-hood": partial(RobinHoodTable, max_load=1),
    "full-swiss": partial(SwissTable, max_load=1),
    "long-chains": partial(ChainingTable, max_load=16),
    "crowded-fks": partial(FKSTable, max_load=2),
}

every_table = pytest.mark.parametrize("table_class", TABLES)
every_shape = pytest.mark.parametrize("make", SHAPES.values(), ids=SHAPES)


class FiveLines(HashFamily):
    def draw(self, buckets, seed=None):
        rng = random.Random(seed)
        a, b = rng.randrange(1, 2**89 - 1), rng.randrange(2**89 - 1)
        return lambda key: (a * hash(key) + b) % (2**89 - 1) % buckets


class NineValues(FiveLines):
    def draw(self, buckets, seed=None):
        return super().draw(min(buckets, 9), seed)


class Calling(FiveLines):
    """Calls `hook` before each hash of `family`."""

    def __init__(self, family, hook=lambda: None):
        self.family, self.hook = family, hook

    def draw(self, buckets, seed=None):
        function = self.family.draw(buckets, seed)
        return lambda key: self.hook() or function(key)


class Answers(HashFamily):
    """Ignores the seed, and answers `answer(key, buckets)`."""

    def __init__(self, answer=lambda key, buckets: 0):
        self.answer = answer

    def draw(self, buckets, seed=None):
        return lambda key: self.answer(key, buckets)


class SameHash:
    def __init__(self, number):
        self.number = number

    def __hash__(self):
        return 7

    def __eq__(self, other):
        return isinstance(other, SameHash) and self.number == other.number

    def __repr__(self):
        return f"SameHash({self.number})"


class Plain(Table):
    """The least that a user has to write."""

    def __init__(self, *args, **options):
        self.store = {}
        super().__init__(*args, **options)

    def __getitem__(self, key):
        return self.store[key]

    def __setitem__(self, key, value):
        self.store[key] = value

    def __delitem__(self, key):
        del self.store[key]

    def __iter__(self):
        return iter(self.store)

    def __len__(self):
        return len(self.store)
