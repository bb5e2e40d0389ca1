"""Removing the first or the last item of an unboxed table, and changing values while iterating."""

import itertools

import numpy as np
import pytest

from tests.tables.int_support import LEAST, every_scheme, random_keys
from unihash import IntTable
from unihash.families import Division

REMOVALS = {
    "first": lambda table: table.pop(next(iter(table))),
    "last": lambda table: table.pop(next(reversed(table))),
    "popitem": IntTable.popitem,
}
every_removal = pytest.mark.parametrize("remove", REMOVALS.values(), ids=REMOVALS)


@every_scheme
@every_removal
@pytest.mark.parametrize("burst", [1, 3000])
def test_evicting_and_inserting_keeps_the_size_and_the_probes(scheme, remove, burst):
    keys = random_keys(90_000).tolist()
    table = IntTable.from_arrays(keys[:30_000], 1, scheme=scheme, seed=1)
    before = table.stats()
    for start in range(30_000, len(keys), burst):
        for _ in range(burst):
            remove(table)
        for key in keys[start : start + burst]:
            table[key] = 1
    after = table.stats()
    assert (after.size, after.buckets) == (before.size, before.buckets) and after.rehashes <= 2
    assert after.mean_probes < 1.4 * before.mean_probes and after.max_probes < 600
    table.check()


@every_scheme
@every_removal
def test_draining_does_not_scan_the_slots_that_are_free(scheme, remove):
    table = IntTable.from_arrays(random_keys(3000), 1, scheme=scheme, seed=1)
    slots = table._slot_array().arrays["slots"]
    scanned = 0
    while table:
        is_used = np.roll(slots[:, 0] != LEAST, -table._slot_array().start)
        scanned += (is_used if remove is REMOVALS["first"] else is_used[::-1]).argmax()
        remove(table)
    assert scanned < 3 * len(slots)


@every_scheme
@pytest.mark.parametrize("family", [None, Division()])
def test_changing_values_moves_no_key(scheme, family):
    for seed, size in itertools.product(range(20), (24, 100)):
        keys = np.append(random_keys(size, seed), LEAST)
        table = IntTable.from_arrays(keys, 0, scheme=scheme, family=family, seed=seed)
        order, seen = list(table), []
        for key in table:
            seen.append(key)
            table.set_many(keys[-1 - len(seen) % 12 :], len(seen))
        assert seen == order == list(table)
