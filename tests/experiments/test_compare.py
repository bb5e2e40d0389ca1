import functools
import itertools
import statistics
from collections import Counter
from ipaddress import ip_address

import attrs
import numpy as np
import pandas as pd
import pytest

from tests.experiments import plugins
from unihash import ChainingTable, CuckooTable, HashFamily, compare, families
from unihash._catalog import OBJECT_TABLES
from unihash._storage.families import BUILTIN_FAMILIES
from unihash.experiments import _samples, key_set
from unihash.experiments._keys import Keys, draw_seeds


def verdicts(report):
    return {row.family: row.verdict for row in report.families}


def counts(report):
    return [
        {name: value for name, value in record.items() if not name.startswith("ns_")}
        for record in report.records()
    ]


@pytest.mark.parametrize("family", [families.MultiplyShift(), families.Division()])
def test_the_figures_of_a_family_are_those_of_its_draws(family):
    keys = key_set("phones", 90)
    (row,) = compare(keys, [family], [], buckets=37, trials=7, seed=5).families
    draws = [list(map(family.draw(37, seed), keys)) for seed in draw_seeds(5, 7)]
    rates = [statistics.fmean(a == b for a, b in itertools.combinations(d, 2)) for d in draws]
    assert row.rates == pytest.approx(rates)
    assert row.collision_rate == pytest.approx(np.mean(rates))
    assert row.rate_stdev == pytest.approx(np.std(rates, ddof=1))
    spread = row.rate_min, row.rate_median, row.rate_max
    assert spread == pytest.approx(np.percentile(rates, [0, 50, 100]))
    assert row.longest_chain == max(max(Counter(draw).values()) for draw in draws)
    assert (row.buckets, row.ideal_rate, row.bound) == (37, 1 / 37, family.collision_bound(37))


def test_the_figures_of_a_table_are_those_of_its_builds():
    keys, family = key_set("random", 700), families.Tabulation()
    (row,) = compare(keys, [family], [ChainingTable], trials=3).tables
    built = [ChainingTable.fromkeys(keys, family=family, seed=s).stats() for s in draw_seeds(0, 3)]
    assert (row.sample, row.size, row.builds, row.collapsed) == ("all", 700, 3, False)
    assert row.mean_probes == pytest.approx(np.mean([each.mean_probes for each in built]))
    assert row.max_probes == max(each.max_probes for each in built)
    assert row.bytes_per_key == pytest.approx(built[0].nbytes / 700)
    assert min(row.ns_per_insert, row.ns_per_hit, row.ns_per_miss) > 0


def test_every_family_and_table_is_tried_on_addresses_by_default():
    report = compare(key_set("subnets", 3000), trials=5)
    assert set(verdicts(report)) == set(BUILTIN_FAMILIES)
    assert len(report.tables) == len(OBJECT_TABLES) * len(report.families)
    assert [row.reason for row in report.tables if row.reason] == []
    rows = {row.family: row for row in report.families}
    assert (rows["IPTuple"].keys_as, rows["Tabulation"].keys_as) == ("str", "int")
    assert rows["FirstByte"].verdict == "collapses"
    assert rows["LastByte"].verdict == "clusters"
    assert rows["Tabulation"].verdict == "even"


def test_a_false_bound_is_found_out():
    report = compare(range(1000), [plugins.Boastful], [])
    assert verdicts(report) == {"Boastful": "breaks bound"}
    assert report.recommendation.startswith("Nothing")


def test_a_family_that_cannot_take_every_key_is_listed_with_the_reason():
    chosen = ["Tabulation", plugins.OutOfRange, plugins.Salted]
    report = compare([*range(500), 2**70], chosen, ["cuckoo"], trials=2)
    assert list(verdicts(report).values()) == ["refuses", "refuses", "even"]
    assert str(2**70) in report.families[0].reason
    assert "OutOfRange returned 501" in report.families[1].reason
    assert [row.family for row in report.tables] == ["Salted"]


def test_a_collapse_is_reported_and_cut_short_in_every_table():
    report = compare(range(15_000), [plugins.Constant], trials=2)
    assert verdicts(report) == {"Constant": "collapses"}
    assert len(report.tables) == len(OBJECT_TABLES)
    assert all(row.collapsed and row.size <= 1024 for row in report.tables)


def test_a_table_without_figures_is_timed_and_never_turns_quadratic():
    plugins.Lists.comparisons = 0
    tables = [plugins.Lists, plugins.Forgetful]
    report = compare(range(3000), ["Tabulation", plugins.Constant], tables, trials=1)
    sound, forgetful, collapsed, _ = report.tables
    assert (sound.size, sound.collapsed, sound.mean_probes) == (3000, False, None)
    assert (sound.overflow, sound.bytes_per_key) == (None, None)
    assert sound.ns_per_hit > 0
    assert forgetful.reason.startswith("KeyError")
    assert collapsed.collapsed
    assert plugins.Lists.comparisons < 100 * 3000
    assert report.recommendation.startswith("Use Lists with Tabulation")


def test_keys_that_are_bad_for_dict_are_no_trouble():
    keys = [i * (2**61 - 1) for i in range(100_000)]
    report = compare(keys, ["AnyKey", "Builtin"], ["chaining"], trials=2)
    assert verdicts(report) == {"AnyKey": "even", "Builtin": "collapses"}


def test_a_seed_fixes_the_counts_and_more_trials_only_add_draws():
    run = functools.partial(compare, key_set("dense", 600), ["MultiplyShift", "Murmur3"])
    assert counts(run(seed=1)) == counts(run(seed=1)) != counts(run(seed=2))
    assert run(trials=3).families[0].rates == run(trials=6).families[0].rates[:3]


def test_seeded_results_stay_the_same_in_every_release():
    (row,) = compare(key_set("phones", 100, seed=1), ["Tabulation"], [], trials=4, seed=2).families
    assert [round(rate * 4950) for rate in row.rates] == [45, 49, 49, 62]


def test_it_says_where_counts_follow_the_hash_seed(monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    assert "PYTHONHASHSEED" in compare(["a", "b"], ["AnyKey"], []).notes[0]
    assert compare([1, 2], ["AnyKey"], []).notes == compare(["a", "b"], ["ByValue"], []).notes == ()


def test_a_family_that_seldom_heeds_its_seed_is_not_taken_for_a_fixed_one():
    class Seldom(HashFamily):
        def draw(self, buckets, seed=None):
            return lambda key: 0 if seed == draw_seeds(0, 20)[-1] else key % buckets

    assert compare(range(50), [Seldom], []).families[0].rates == (0,) * 19 + (1,)


class TestSamples:
    @pytest.fixture(autouse=True)
    def small_limits(self, monkeypatch):
        monkeypatch.setattr(_samples, "FAMILY_KEYS", 8000)
        monkeypatch.setattr(_samples, "CRYPTOGRAPHIC_KEYS", 3000)
        monkeypatch.setattr(_samples, "TABLE_KEYS", 1600)

    def test_the_rate_of_a_sample_is_that_of_all_keys_and_the_report_says_so(self):
        report = compare(key_set("strided", 30_000), ["Identity", "Cryptographic"], [], trials=1)
        identity, salted = report.families
        assert (identity.keys_measured, salted.keys_measured) == (8000, 3000)
        assert identity.buckets == 32_768
        assert identity.collision_rate == pytest.approx(4096 / 32_768, rel=0.01)
        assert "Identity" in report.notes[0] and "sample of 8,000" in report.notes[0]
        assert "Cryptographic" in report.notes[1] and "sample of 3,000" in report.notes[1]

    def test_runs_keep_neighbours_together_whatever_the_order_of_the_keys(self):
        keys = Keys.of(np.random.default_rng(0).permutation(50_000))
        sample = sorted(keys.sample_of_runs(1600, seed=0))
        assert len(set(sample)) == 1600
        assert np.count_nonzero(np.diff(sample) != 1) == 15
        assert sample[0] < 50_000 / 16 and sample[-1] > 50_000 * 15 / 16

    def test_runs_show_a_fault_that_a_uniform_sample_would_hide(self):
        class DropsLowBits(HashFamily):
            def draw(self, buckets, seed=None):
                return lambda key: (key >> 7) % buckets

        report = compare(range(8000), [DropsLowBits], ["chaining"], trials=1)
        assert (report.tables[0].sample, report.tables[0].collapsed) == ("runs", True)
        assert "sample of 1,600 keys: 16 runs" in report.notes[0]

    def test_runs_do_not_frame_a_function_that_keeps_the_order(self):
        report = compare(key_set("random", 8000), [families.Scaled(2**63)], ["linear-probing"])
        assert report.tables[0].sample == "uniform"
        assert report.tables[0].mean_probes < 2
        assert "For Scaled, tables were built on a uniform sample" in report.notes[0]

    def test_long_keys_are_sampled_in_proportion(self):
        report = compare([f"{i:0400}" for i in range(2500)], tables=["chaining"], trials=1)
        rows = {row.family: row for row in report.families}
        assert (rows["Polynomial"].keys_measured, report.tables[0].size) == (2000, 400)
        assert "name it" in rows["DEK"].reason
        assert compare(["a" * 400, "b"], ["DEK"], []).families[0].reason is None

    def test_keys_without_an_order_are_sampled_too(self):
        keys = [*range(1000), *map(str, range(1000)), None, (1, "a")]
        report = compare(keys, ["ByValue"], ["fks"], trials=1)
        assert (report.key_type, report.tables[0].size) == ("mixed", 1600)


class TestRecommendation:
    def test_a_proven_and_even_family_comes_before_quicker_ones(self):
        chosen = ["Division", "BitMatrix", "ByValue"]
        sentence = compare(key_set("strided", 2000), chosen, ["chaining"]).recommendation
        assert sentence.startswith("Use ChainingTable with ByValue: it has a proven bound")
        assert sentence.endswith(".") and ". " not in sentence

    def test_it_owns_to_a_tail_or_to_a_missing_bound(self):
        assert "worst draw" in compare(range(2000), ["BitMatrix"], []).recommendation
        assert "no proven bound" in compare(range(2000), ["Division"], []).recommendation

    def test_a_table_with_overflow_is_passed_over(self):
        report = compare(key_set("random", 5000), ["Division"], ["cuckoo"], trials=1)
        assert report.tables[0].overflow > 0
        assert report.recommendation.startswith("Nothing")


@pytest.mark.parametrize("make", [list, iter, np.array, pd.Series, lambda keys: np.uint8(keys)])
def test_keys_come_in_any_collection_and_repeats_count_once(make):
    report = compare(make([3, 1, 4, 1, 5, 3]), ["Tabulation"], trials=1)
    assert (report.keys, report.repeated, report.key_type) == (4, 2, "ints")


def test_the_spellings_of_an_address_count_once_and_versions_stay_apart():
    keys = ["::1", "0:0::1", ip_address("::1"), "0.0.0.1"]
    report = compare(keys, ["IPTuple", "Tabulation"], [], buckets=2**61 - 1)
    assert (report.keys, report.repeated, report.key_type) == (2, 2, "IP addresses")
    assert verdicts(report) == {"IPTuple": "even", "Tabulation": "refuses"}


@pytest.mark.parametrize("buckets", [1, 2, 2**64])
@pytest.mark.parametrize("keys", [[0, 1], ["", "a"], [(1, 2), (2, 1)], [0.5, None], [-1, 2**63]])
def test_the_smallest_runs_give_a_whole_report(keys, buckets):
    report = compare(keys, buckets=buckets, trials=2)
    assert {row.buckets for row in report.families if not row.reason} == {buckets}
    assert [row.reason for row in report.tables if row.reason] == []
    assert not any(value != value for row in report.families for value in attrs.astuple(row))
    assert " ".join(str(report).split()).startswith(report.recommendation)


def test_choices_are_told_apart_by_their_labels():
    chosen = [families.Cryptographic("md5"), "CRYPTOGRAPHIC", "tests.experiments.plugins:Salted"]
    tables = ["cuckootable", functools.partial(CuckooTable, stash=0), "IntTable"]
    report = compare(range(20), [*chosen, plugins.Salted], tables, trials=1)
    first, second, *others = verdicts(report)
    assert ("md5" in first, "sha256" in second, others) == (True, True, ["Salted", "Salted #2"])
    labels = [row.table for row in report.tables[:3] if row.size == 20]
    assert labels == ["CuckooTable", "CuckooTable(stash=0)", "IntTable"]


def test_progress_counts_draws_and_tables():
    steps = []
    compare([1, 2], ["DEK", "AnyKey"], ["fks"], trials=2, progress=lambda *step: steps.append(step))
    assert steps[:4] == [("DEK", 1, 17), ("AnyKey", 4, 17), ("AnyKey", 5, 17), ("AnyKey", 6, 17)]
    assert steps[4:] == [("timing", done, 17) for done in range(7, 18)]


def test_long_keys_are_not_copied_for_the_avalanche():
    (row,) = compare([letter * 10**6 for letter in "abc"], ["Polynomial"], [], trials=1).families
    assert (row.verdict, row.avalanche_bias) == ("even", None)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"keys": "abc"}, TypeError, "keys must be a collection"),
        ({"keys": [1, 1.0, True]}, ValueError, "at least 2 distinct keys, not 1"),
        ({"keys": []}, ValueError, "at least 2 distinct keys, not 0"),
        ({"keys": [[1], [2]]}, TypeError, "unhashable"),
        ({"keys": range(10**15)}, MemoryError, "keys needs"),
        ({"families": "AnyKey"}, TypeError, "families must be a collection"),
        ({"families": []}, ValueError, "families must not be empty"),
        ({"families": ["Murmur"]}, ValueError, "unknown family 'Murmur'.*Murmur3"),
        ({"families": ["math:pi"]}, TypeError, "'math:pi' is not a HashFamily"),
        ({"families": ["math:Mine"]}, ValueError, "cannot load the family 'math:Mine'"),
        ({"tables": [dict]}, TypeError, "is not a Table class"),
        ({"buckets": 0}, ValueError, "buckets must be from 1"),
        ({"trials": 10**9}, ValueError, "trials must be from 1"),
        ({"seed": "x"}, TypeError, "seed must be an int"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        compare(**{"keys": [1, 2], **arguments})
