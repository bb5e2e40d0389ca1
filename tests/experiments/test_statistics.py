import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from unihash import compare
from unihash.experiments import key_set
from unihash.experiments._statistics import (
    bound_p_value,
    chi_square,
    count_collisions,
    pair_count,
    pairs_by_chance,
    wilson_interval,
)


@given(st.lists(st.integers(0, 9), min_size=2, max_size=40), st.sampled_from([10, 2**64]))
def test_counts_agree_with_trying_every_pair(homes, buckets):
    homes = [buckets - 1 - home for home in homes]
    pairs = sum(a == b for a, b in itertools.combinations(homes, 2))
    longest = max(Counter(homes).values())
    assert count_collisions(np.array(homes, np.uint64), buckets) == (pairs, longest)


@given(st.lists(st.integers(0, 9), min_size=2, max_size=40))
def test_chi_square_is_pearsons(homes):
    pairs, _ = count_collisions(np.array(homes, np.uint64), 10)
    expected = stats.chisquare(np.bincount(homes, minlength=10)).statistic
    assert chi_square(pairs, len(homes), 10) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("hits", [0, 1, 40, 100])
def test_the_interval_is_wilsons(hits):
    expected = stats.binomtest(hits, 100).proportion_ci(method="wilson")
    assert wilson_interval(hits, 100) == pytest.approx(tuple(expected), abs=1e-4)


@pytest.mark.parametrize("spike", [1.01, 2, 10, 1000])
@pytest.mark.parametrize("trials", [1, 5, 60])
def test_the_p_value_is_valid_however_heavy_the_tail(spike, trials):
    # The rate is `spike` times the bound in 1/spike of the draws, and otherwise 0.
    chances = stats.binom.pmf(range(trials + 1), trials, 1 / spike)
    values = np.array(
        [bound_p_value([spike] * hits + [0] * (trials - hits), 1) for hits in range(trials + 1)]
    )
    for level in values:
        assert chances[values <= level].sum() <= level * (1 + 1e-9)


def test_the_p_value_falls_where_a_bound_is_exceeded():
    assert bound_p_value([0.03] * 20, 0.01) < 1e-8
    assert bound_p_value([0.03] * 100_000, 0.01) == 0
    assert bound_p_value([0.01] * 20, 0.01) == pytest.approx(1)
    assert (bound_p_value([0, 0.1], 0), bound_p_value([0, 0], 0)) == (0, 1)


@pytest.mark.parametrize(("keys", "buckets"), [(3, 2), (500, 2), (500, 30), (50, 50), (50, 5000)])
def test_random_functions_stay_within_chance_but_not_far_within(keys, buckets):
    sizes = np.random.default_rng(0).multinomial(keys, [1 / buckets] * buckets, 10**6 // buckets)
    worst = (sizes * (sizes - 1) // 2).sum(axis=1).max()
    expected, limit = pair_count(keys) / buckets, pairs_by_chance(keys, buckets)
    assert worst <= limit < expected + 4 * (worst - expected) + 40


@pytest.mark.parametrize("trials", [1, 3, 20])
def test_linear_families_show_their_tail_and_are_never_blamed(trials):
    families = ["BitMatrix", "MultiplyShift", "CarterWegman", "DotProduct"]
    rows = [
        row
        for seed in range(40)
        for row in compare(range(64), families, [], trials=trials, seed=seed).families
    ]
    assert {row.verdict for row in rows} == {"even", "heavy tail"}
    assert max(max(row.ratios) for row in rows) > 5


def test_the_mean_over_many_draws_reaches_the_bound_though_the_median_is_far_below():
    (row,) = compare(key_set("strided", 200), ["CarterWegman"], [], trials=3000).families
    assert row.collision_rate == pytest.approx(row.bound, rel=0.2)
    assert row.rate_median < 0.6 * row.bound < 10 * row.bound < row.rate_max
