"""Verdicts at every size, and advice that does not turn on noise."""

import collections
import itertools
from functools import partial

import attrs
import numpy as np
import pytest

import unihash
from unihash.experiments import FamilyResult, TableResult, _timing, compare, key_set
from unihash.experiments._family_trials import _verdict
from unihash.experiments._recommend import choose, timing_note
from unihash.experiments._statistics import (
    chances_of_pairs,
    count_collisions,
    pair_count,
    random_histogram,
    size_histogram,
)


@pytest.mark.parametrize(("keys", "buckets"), [(2, 1), (5, 3), (6, 6), (4, 17), (8, 2)])
def test_the_exact_tail_against_all_functions(keys, buckets):
    functions = np.array(list(itertools.product(range(buckets), repeat=keys)), np.uint64)
    counts = collections.Counter(count_collisions(homes, buckets)[0] for homes in functions)
    most = pair_count(keys)
    expected = [counts[pairs] / len(functions) for pairs in range(most + 1)]
    assert chances_of_pairs(keys, buckets, most) == pytest.approx(expected)
    assert chances_of_pairs(keys, buckets, 1) == pytest.approx(expected[:2])
    histograms = [size_histogram(homes, buckets) for homes in functions]
    assert random_histogram(keys, buckets) == pytest.approx(np.mean(histograms, axis=0), abs=1e-9)


@pytest.mark.parametrize("keys", [8, 12, 30, 100, 1000, 10**4, 10**6])
@pytest.mark.parametrize("spare", [1, 50, 2**40])
def test_a_random_function_is_even_and_a_collapsed_one_is_not(keys, spare):
    rng, buckets = np.random.default_rng(keys), keys * spare
    draws = max(2, min(4000, 10**6 // keys))
    pairs = [
        count_collisions(rng.integers(0, buckets, keys, np.uint64), buckets)[0]
        for _ in range(draws)
    ]
    as_fixed = [[count] * 20 for count in pairs]
    as_seeded = [pairs[start : start + 20] for start in range(0, draws, 20)]
    assert {_verdict(run, keys, buckets, None, None) for run in as_fixed + as_seeded} == {"even"}
    assert _verdict([pair_count(keys)] * 20, keys, buckets, None, None) == "collapses"
    if keys >= 30:  # onto four buckets
        assert _verdict([4 * pair_count(keys // 4)] * 20, keys, buckets, None, None) != "even"


@pytest.mark.parametrize("count", [5, 6, 8])
def test_a_handful_of_keys_in_one_bucket(count):
    report = compare([i * 4096 for i in range(count)], ["Identity"], [])
    assert report.families[0].verdict == "collapses" and report.recommendation.startswith("Nothing")
    assert ("too few keys" in str(report)) == (count < 8)


def test_a_narrow_hash_in_a_wide_range():
    report = compare(
        map(str, range(10**9, 10**9 + 150_000)), ["Jenkins", "Murmur3"], [], buckets=2**64, trials=2
    )
    assert [row.verdict for row in report.families] == ["clusters", "even"]
    assert report.recommendation.startswith("Use Murmur3")


def test_differences_within_the_spread_do_not_count():
    families = [FamilyResult(name, "even", bound=0.1) for name in ("first", "second")]
    row = TableResult("first", "T", max_probes=2, ns_per_hit=130, ns_per_miss=130, ns_spread=26)
    faster = attrs.evolve(row, family="second", ns_per_hit=100, ns_per_miss=100)
    assert choose(families, [row, faster])[1] is row
    steady = [attrs.evolve(each, ns_spread=1) for each in (row, faster)]
    assert choose(families, steady)[1] is steady[1]
    assert (
        not timing_note(steady)
        and "unreliable" in timing_note([attrs.evolve(row, ns_spread=99)])[0]
    )


def test_the_tables_take_turns(monkeypatch):
    order = []
    monkeypatch.setattr(_timing, "_time_round", lambda make, *_: order.append(make) or (9, 9, 9))
    compare(range(100), ["AnyKey", "ByValue"], ["cuckoo"], trials=2)
    assert len(set(order)) == 3 and order == order[:3] * (len(order) // 3) and len(order) > 9


def test_dict_is_measured_and_spoken_of(monkeypatch):
    keys = key_set("random", 500)
    for dict_ns, is_as_good in (50, True), (500, False):
        monkeypatch.setattr(
            _timing,
            "_time_round",
            lambda make, *_, ns=dict_ns: (ns if make is dict else 100,) * 3,
        )
        report = compare(keys, ["AnyKey"], ["cuckoo"], trials=2)
        assert (report.baseline.table, report.baseline.ns_per_hit) == ("dict", dict_ns)
        assert ("a plain dict is as good" in report.recommendation) == is_as_good
    flood = compare([i * (2**61 - 1) for i in range(3000)], ["AnyKey"], ["cuckoo"], trials=2)
    assert flood.baseline.collapsed and "dict takes quadratic time" in flood.recommendation


def test_probes_are_also_given_at_one_load():
    report = compare(key_set("random", 5000), ["Tabulation", "BitMatrix"], ["chaining", "linear"])
    assert len({round(row.load_factor, 2) for row in report.tables}) > 1
    halves = [row.probes_at_half_load for row in report.tables]
    assert halves == pytest.approx([1.25, 1.5] * 2, abs=0.1)


@pytest.mark.parametrize(
    ("family", "table"),
    [
        ("Tabulation", "swiss"),
        (unihash.families.KIndependent(3), partial(unihash.CuckooTable, stash=9)),
        ("zlib:crc32", "chaining"),
    ],
)
def test_the_code_makes_the_table(family, table):
    report, names = compare(key_set("random", 300), [family], [table], trials=3), {}
    exec(report.code, names)
    made = names["table"]
    assert report.recommendation.startswith(f"Use {type(made).__name__}")
    assert isinstance(family, str) or (made.family, made._options()["stash"]) == (family, 9)


def test_the_answer_comes_first_and_is_short():
    lines = str(report := compare(key_set("subnets", 2000), trials=3)).splitlines()
    assert lines[0].startswith("Use ") and len(lines) <= 58 and max(map(len, lines)) <= 80
    assert sum(line.startswith("dict ") for line in lines) == 1
    assert report.to_html().count("<figure>") == len(report.families)
