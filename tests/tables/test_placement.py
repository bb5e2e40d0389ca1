"""Each scheme keeps its promise, the family alone places the keys, and no family does harm."""

import pickle
import random
import zlib
from collections import Counter

import pytest

from tests.support import STORED
from tests.tables.support import (
    TEXTBOOK,
    Answers,
    FiveLines,
    SameHash,
    every_shape,
    every_table,
)
from unihash import (
    ChainingTable,
    CuckooTable,
    FKSTable,
    HopscotchTable,
    LinearProbingTable,
    RobinHoodTable,
    SwissTable,
)
from unihash.families import BitMatrix, Division, FromFunction, IPTuple, Tabulation
from unihash.tables._dict.inspection import bucket_contents

RANDOM = random.Random(0).sample(range(2**60), 5000)


def test_chaining_probes_are_positions_in_the_chains():
    table = ChainingTable.fromkeys(RANDOM, family=FiveLines(), seed=1)
    stats = table.stats()
    chains = Counter(map(FiveLines().draw(stats.buckets, 1), RANDOM)).values()
    positions = Counter(position for length in chains for position in range(1, length + 1))
    assert dict(enumerate(stats.probe_histogram)) == {0: 0, **positions}
    assert stats.collisions == len(RANDOM) - len(chains)
    assert stats.load_factor == len(RANDOM) / stats.buckets


def test_linear_probes_are_those_of_the_textbook_even_after_removals():
    table = LinearProbingTable.fromkeys(RANDOM, seed=1, capacity=5000, max_load=0.9)
    for key in RANDOM[::7]:
        del table[key]
    stats, taken, probes = table.stats(), set(), 0
    for key in table:  # the total does not depend on the order
        slot = table.home(key)
        while slot % stats.buckets in taken:
            slot += 1
        taken.add(slot % stats.buckets)
        probes += slot - table.home(key) + 1
    assert stats.mean_probes == probes / len(table)


@pytest.mark.parametrize("choices", [2, 3, 8])
@pytest.mark.parametrize("split", [False, True])
def test_cuckoo_reads_only_its_choices(choices, split):
    table = CuckooTable.fromkeys(RANDOM, seed=1, choices=choices, split=split, stash=0)
    stats = table.stats()
    assert (stats.max_probes, stats.overflow) == (choices, 0)
    highest = max(map(table.home, RANDOM))
    assert highest == pytest.approx(stats.buckets / (choices if split else 1), rel=0.01)


def test_cuckoo_fills_its_bucket_then_its_stash_then_the_overflow_area():
    stats = CuckooTable.fromkeys(range(12), family=Answers(), bucket_size=3, stash=5).stats()
    assert stats.probe_histogram == (0, 3, 0, 5, 4)
    assert stats.overflow == 4


def test_hopscotch_hops_to_make_room():
    family = Answers(lambda key, buckets: key // 10)
    table = HopscotchTable(family=family, capacity=20, neighborhood=3)
    table.update(dict.fromkeys([0, 10, 20, 30, 1]))  # slot 4 is free, and out of reach of 0
    table.check()
    assert (table.stats().overflow, table.stats().rehashes) == (0, 0)
    table.update(dict.fromkeys([2, 3]))  # a neighbourhood of three holds three keys
    assert table.stats().overflow == 1


def test_fks_textbook_example():
    table = FKSTable.fromkeys([1, 5, 6, 9, 12, 13], family=Division(), capacity=7, max_load=1)
    assert {key: table.home(key) for key in table} == {1: 1, 9: 2, 5: 5, 12: 5, 6: 6, 13: 6}
    assert bucket_contents(table, 5) == [5, None, 12, None, None]
    assert bucket_contents(table, 6) == [None, 6, None, 13, None]
    assert table.stats().probe_histogram == (0, 2, 4)


@pytest.mark.parametrize("family", [None, FiveLines()])
def test_fks_takes_two_probes_and_linear_space(family):
    stats = FKSTable.fromkeys(RANDOM, family=family, seed=1).stats()
    assert (stats.max_probes, stats.overflow, stats.rehashes) == (2, 0, 0)
    assert stats.nbytes < 100 * stats.size


@pytest.mark.parametrize(
    ("table_class", "options"),
    [
        (CuckooTable, {"max_load": 0.95}),
        (CuckooTable, {"max_load": 0.45, **TEXTBOOK}),
        (HopscotchTable, {"max_load": 0.75}),
        (HopscotchTable, {"max_load": 0.85, "neighborhood": 64}),
    ],
)
def test_load_reached_with_a_million_keys(table_class, options):
    stats = table_class.fromkeys(range(10**6), seed=0, capacity=10**6, **options).stats()
    assert stats.load_factor == pytest.approx(options["max_load"], abs=1e-4)
    assert stats.overflow == 0


@every_table
def test_division_on_multiples_of_the_size_is_as_bad_as_it_is(table_class):
    table = table_class(family=Division(), capacity=1000)
    buckets = table.stats().buckets
    table.update((i * buckets, i) for i in range(200))
    stats = table.stats()
    assert (stats.buckets, stats.collisions) == (buckets, 199)
    slots_a_bucket = round(200 / stats.load_factor / buckets)
    assert stats.max_probes >= 200 / slots_a_bucket or stats.overflow > 160
    assert table.home(buckets + 3) == 3


@every_table
def test_the_family_chooses_the_sizes(table_class):
    for family in BitMatrix(), IPTuple():
        buckets = table_class(family=family, capacity=3000).stats().buckets
        assert family.round_buckets(buckets) == buckets


@every_table
@pytest.mark.parametrize(
    "make_key",
    [
        lambda i: i * (2**61 - 1),
        lambda i: (i * (2**61 - 1), 0),
        lambda i: i << 32,
        lambda i: 2.0**30 + i,
        lambda i: float("nan"),
        lambda i: tuple(-1 - (i >> bit & 1) for bit in range(13)),
    ],
)
def test_keys_that_are_bad_for_dict_are_like_random_ones(table_class, make_key):
    stats = table_class.fromkeys(map(make_key, range(5000)), seed=1).stats()
    usual = table_class.fromkeys(RANDOM, seed=1).stats()
    assert (stats.size, stats.overflow, stats.buckets) == (5000, 0, usual.buckets)
    assert stats.mean_probes == pytest.approx(usual.mean_probes, rel=0.15)


@every_shape
def test_keys_with_one_hash_are_stored_in_bounded_memory(make):
    table = make([*((SameHash(i), i) for i in range(50)), (-1, "a"), (-2, "b")], seed=0)
    table.check()
    assert [table[SameHash(i)] for i in range(50)] == list(range(50))
    assert (table[-1], table[-2]) == ("a", "b")
    assert table.stats().nbytes < 100_000


@every_table
def test_a_constant_family_costs_bounded_work_per_key(table_class):
    calls = []
    table = table_class.fromkeys(range(6000), family=Answers(lambda *_: calls.append(1) or 0))
    stats = table.stats()
    assert len(calls) < 30 * 6000
    assert stats.overflow >= 6000 - 4096 and stats.max_probes <= 4097
    assert stats.nbytes < 200 * 6000 and stats.rehashes < 25
    table.check()


def test_unlucky_draws_are_replaced():
    class OftenUnlucky(FiveLines):
        def draw(self, buckets, seed=None):
            return super().draw(buckets if seed % 2 else 1, seed)

    stats = HopscotchTable.fromkeys(RANDOM, family=OftenUnlucky(), seed=0).stats()
    assert stats.rehashes > 0 and stats.overflow == 0


@every_table
def test_the_seed_settles_the_layout(table_class):
    first, other = table_class.fromkeys(RANDOM), table_class.fromkeys(RANDOM)
    again = table_class(first, seed=first.seed)  # in iteration order, which harms some tables
    assert again.stats() == first.stats()
    assert list(map(first.home, RANDOM)) == list(map(again.home, RANDOM))
    assert list(map(first.home, RANDOM)) != list(map(other.home, RANDOM))


@every_table
def test_a_steady_size_takes_steady_memory(table_class):
    table, sizes = table_class.fromkeys(range(1000), seed=0), []
    for i in range(100_000):
        del table[next(iter(table))]
        table[i + 1000] = None
        if i % 10_000 == 9999:
            sizes.append(table.stats().nbytes)
    assert max(sizes) < 1.1 * sizes[0]
    # Robin Hood hashing has the mean of linear probing, which is 2.5 at its load.
    assert table.stats().mean_probes < (3 if table_class is RobinHoodTable else 2)


@every_table
def test_a_key_outside_the_domain_is_absent_and_cannot_be_stored(table_class):
    table = table_class({1: 2}, family=Tabulation())
    assert "nonsense" not in table and 2**70 not in table and table.get("nonsense") is None
    with pytest.raises(KeyError):
        table["nonsense"]
    with pytest.raises(TypeError, match="Tabulation"):
        table["nonsense"] = 1
    with pytest.raises(TypeError, match="unhashable"):
        table.get([])
    mine = table_class({1: 2}, family=Answers(lambda key, buckets: key // 2 % buckets))
    assert "nonsense" not in mine
    with pytest.raises(TypeError, match="Answers"):
        mine["nonsense"] = 1
    assert table == mine == {1: 2}


@every_table
@pytest.mark.parametrize("answer", [lambda *_: -3, lambda _, buckets: buckets, lambda *_: None])
def test_an_answer_that_is_no_bucket_names_the_family(table_class, answer):
    table = table_class(family=Answers(answer))
    for action in table.setdefault, table.get:
        with pytest.raises(ValueError, match="Answers returned"):
            action(1)
    assert not table


@every_table
def test_check_notices_a_key_whose_hash_changed(table_class):
    class Fickle(SameHash):
        def __hash__(self):
            return self.number

    table = table_class.fromkeys(map(Fickle, range(1000)), seed=0)
    next(iter(table)).number = -5
    with pytest.raises(AssertionError, match="not found"):
        table.check()


def test_robin_hood_has_the_mean_of_linear_probing_and_a_shorter_worst_case():
    linear, ranked = (
        kind.fromkeys(range(9000), seed=1, capacity=9000, max_load=0.9).stats()
        for kind in (LinearProbingTable, RobinHoodTable)
    )
    assert ranked.mean_probes == linear.mean_probes and 4 * ranked.max_probes < linear.max_probes


def test_swiss_groups_match_alike_and_leave_no_tombstones(instruction_set):
    table = SwissTable.fromkeys(range(3500), seed=1, capacity=3500)
    assert table.contains_many(range(7000)).tolist() == [True] * 3500 + [False] * 3500
    before = table.stats()
    for key in range(10**4, 3 * 10**4):
        table[key] = table.popitem()[1]
    table.check()
    assert table.stats().mean_probes < before.mean_probes + 0.01 < 1.3


def test_the_stored_robin_hood_and_swiss_tables_open():
    tables = pickle.loads((STORED / "robin_hood_and_swiss.pickle").read_bytes())
    assert list(map(type, tables)) == [RobinHoodTable, SwissTable]
    assert all(table == {"word": 1, 7: 2} for table in tables)
    assert tables[1].family == FromFunction(zlib.crc32)
