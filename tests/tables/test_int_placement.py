"""Where IntTable puts keys, under good families and bad ones."""

import numpy as np
import pytest

from tests.support import kernels_of
from tests.tables.int_support import LEAST, every_scheme, random_keys, refused, snapshot
from tests.tables.support import Answers, FiveLines
from unihash import IntTable, families
from unihash.families import BitMatrix, Division

INT_FAMILIES = [
    *("AnyKey", "BitMatrix", "Builtin", "ByValue", "CarterWegman", "Cryptographic", "Division"),
    *("DotProduct", "Identity", "MultiplyShift", "Tabulation"),
]


@every_scheme
@pytest.mark.parametrize("family", [FiveLines(), *(getattr(families, n)() for n in INT_FAMILIES)])
def test_the_family_alone_gives_the_homes(scheme, family):
    keys = random_keys(600).tolist()
    table = IntTable.from_arrays(keys, keys, scheme=scheme, family=family, seed=4)
    stats = table.stats()
    homes = list(map(family.draw(stats.buckets, 4), keys))
    assert list(map(table.home, keys)) == homes
    assert (stats.size, stats.collisions) == (600, 600 - len(set(homes)))
    assert sum(stats.probe_histogram) == 600
    # A family that ignores the seed gives a cuckoo table one choice where it needs two.
    if scheme != "cuckoo" or homes != list(map(family.draw(stats.buckets, 5), keys)):
        assert stats.overflow == 0
        assert stats.max_probes <= {"cuckoo": 2, "hopscotch": 32, "linear": 600}[scheme]
    assert table.get_many(keys).tolist() == keys


@pytest.mark.parametrize(
    ("scheme", "histogram"),
    [("cuckoo", (0, 4, 0, 2)), ("hopscotch", (0, *[1] * 6)), ("linear", (0, *[1] * 6))],
)
def test_probes_of_keys_with_one_home(scheme, histogram):
    table = IntTable.fromkeys(range(6), 0, scheme=scheme, family=Answers())
    assert table.stats().probe_histogram == histogram


def test_linear_probing_takes_knuths_number_of_probes():
    stats = IntTable.from_arrays(np.arange(200_000), 0, scheme="linear", seed=0).stats()
    assert stats.mean_probes == pytest.approx((1 + 1 / (1 - stats.load_factor)) / 2, rel=0.05)


def test_division_on_multiples_of_the_size_looks_as_bad_as_it_is():
    table = IntTable(scheme="linear", family=Division(), capacity=500)
    table.set_many(np.arange(400) * table.stats().buckets, 0)
    assert (table.stats().collisions, table.stats().max_probes) == (399, 400)


@pytest.mark.parametrize(("scheme", "placed"), [("cuckoo", 4), ("hopscotch", 32), ("linear", 4096)])
def test_a_family_that_always_answers_0_costs_bounded_time_and_memory(scheme, placed):
    keys = np.arange(6000)
    table = IntTable(scheme=scheme, family=Answers())
    table.set_many(keys, keys)
    table.check()
    stats = table.stats()
    assert np.array_equal(table.get_many(keys), keys)
    assert stats.overflow == len(keys) - placed
    assert stats.nbytes < 200 * len(keys)
    assert stats.rehashes < 40


@pytest.mark.parametrize("answer", [lambda *_: -3, lambda _, buckets: buckets, lambda *_: None])
def test_an_answer_that_is_no_bucket_names_the_family(answer):
    table = IntTable(family=Answers(answer))
    refused(ValueError, table.__setitem__, 1, 1, words="Answers returned")
    refused(ValueError, table.__contains__, 1, words="Answers returned")
    refused(ValueError, table.contains_many, [1], words="Answers returned")


@every_scheme
def test_a_key_outside_the_familys_domain_is_absent(scheme):
    table = IntTable({3: 4, 5: 6}, scheme=scheme, family=BitMatrix(8))
    assert 256 not in table
    assert table.get_many([3, 256, -1, 5, 7], 0).tolist() == [4, 0, 0, 6, 0]
    refused(ValueError, table.set_many, [1, 256], 0, words="BitMatrix")
    assert (table.delete_many([256, 3]), table) == (1, {5: 6})


@every_scheme
def test_churn_keeps_the_memory_and_the_probes(scheme):
    table = IntTable.from_arrays(np.arange(2000), 0, scheme=scheme, seed=0)
    before = table.stats()
    for start in range(0, 100_000, 100):
        table.delete_many(np.arange(start, start + 100))
        table.set_many(np.arange(start + 2000, start + 2100), 0)
    assert table.nbytes == before.nbytes
    assert table.stats().mean_probes < 1.6 * before.mean_probes


@every_scheme
def test_copying_in_iteration_order_leaves_the_probes_few(scheme):
    keys, _ = IntTable.from_arrays(random_keys(60_000), 0, scheme=scheme, seed=0).to_arrays()
    table = IntTable(scheme=scheme, seed=0)
    for part in np.split(keys, 60):
        table.set_many(part, 0)
        assert table.stats().mean_probes < 5


def test_reserve_and_shrink():
    table = IntTable({1: 1}, seed=0)
    least = table.nbytes
    table.reserve(5000)
    reserved = table.nbytes
    table.set_many(np.arange(5000), 0)
    assert table.nbytes == reserved < 21 * 5000
    while len(table) > 1:
        table.popitem()
    table.shrink()
    assert table.nbytes == least


def test_the_vector_passes_do_what_the_portable_ones_do(instruction_set):
    keys = np.append(random_keys(5000), [LEAST, 0])

    def outcome():
        table = IntTable.from_arrays(keys[::2], keys[::2], seed=0)
        table.delete_many(keys[::6])
        table.add_many(keys[-900:].repeat(2))
        table.set_many(keys[:900], LEAST)
        return snapshot(table), table.get_many(np.append(keys, ~keys), 5).tolist()

    found = outcome()
    with kernels_of("portable"):
        assert found == outcome()
