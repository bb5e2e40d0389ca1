"""A function that numba has compiled, against a built-in family of like cost."""

from collections.abc import Iterator
from functools import partial

import numba
import numpy as np
import pyarrow as pa
from numba.types import CPointer, uint8, uint64

from benchmarks.race._harness import Result, timed
from benchmarks.race.tables import shuffled
from benchmarks.suite.inputs import random_ints, words
from benchmarks.suite.loops import look_up
from unihash import CuckooTable
from unihash.families import CarterWegman, FNV1a, FromFunction

COUNT = 10**6


@numba.cfunc(uint64(CPointer(uint8), uint64))
def fnv1a(data, size):
    state = np.uint32(0x811C9DC5)
    for i in range(size):
        state = np.uint32((state ^ data[i]) * np.uint32(0x01000193))
    return state


@numba.cfunc(uint64(uint64, uint64))
def split_mix(key, seed):
    key += seed
    key = (key ^ key >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    key = (key ^ key >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return key ^ key >> np.uint64(31)


def compare(name, ours, theirs, column) -> Iterator[Result]:
    peer, few = type(theirs).__name__, column[:1000].tolist()
    queries = shuffled(few, COUNT)
    hashing = [partial(family.draw(COUNT, 1).many, column) for family in (ours, theirs)]
    tables = [CuckooTable.fromkeys(few, family=family, seed=1) for family in (ours, theirs)]
    reading = [partial(look_up, table, queries) for table in tables]
    for job, (mine, other), limit in ("`many`", hashing, 2), ("`t[k]`", reading, 1.5):
        yield timed(f"{job}, {name}", COUNT, mine, {peer: other}, rounds=9, targets={peer: limit})


def run() -> Iterator[Result]:
    keys, same = pa.array(words(COUNT)), FromFunction(fnv1a)
    assert np.array_equal(same.draw(COUNT).many(keys), FNV1a().draw(COUNT).many(keys))
    yield from compare("FNV-1a of words", same, FNV1a(), keys)
    mixer = FromFunction(split_mix, takes="int", seeded=True)
    yield from compare("mixer of ints", mixer, CarterWegman(), random_ints(COUNT))
