"""The error rate that a Bloom filter states is the one that it has."""

import math
from fractions import Fraction

import numpy as np
import pytest

from tests.storage.support import Narrow
from unihash import BloomFilter, families
from unihash._bloom.sizing import BloomShape, expected_rate


def measured_rate(capacity, rate, trials, **options):
    bloom = BloomFilter(capacity, rate, **options)
    bloom.update(np.arange(capacity))
    return bloom.contains_many(np.arange(capacity, capacity + trials)).mean()


@pytest.mark.parametrize(
    "shape", [BloomShape(1, 1, 1), BloomShape(1, 5, 4), BloomShape(1, 3, 8), BloomShape(3, 2, 8)]
)
def test_the_formula_is_the_sum_over_the_loads_of_a_block(shape):
    keys, chance = 120, Fraction(1, shape.blocks)
    exact = sum(
        math.comb(keys, load)
        * chance**load
        * (1 - chance) ** (keys - load)
        * (1 - Fraction(63, 64) ** load) ** shape.lanes
        for load in range(keys + 1)
    )
    assert 0 <= expected_rate(shape, keys) / exact**shape.segments - 1 < 1e-8


@pytest.mark.parametrize("rate", [0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4])
def test_the_rate_is_met_and_little_is_wasted(rate):
    trials = int(300 / rate) + 200_000
    noise = 3 * math.sqrt(rate / trials)
    assert 0.8 * rate - noise < measured_rate(200_000, rate, trials) < 0.97 * rate + noise
    textbook_bits = -200_000 * math.log(rate) / math.log(2) ** 2
    assert 8 * BloomFilter(200_000, rate).nbytes < 1.2 * textbook_bits


@pytest.mark.parametrize("capacity", [1, 30, 100, 1000])
def test_small_filters_meet_it_under_nearly_every_seed(capacity):
    rates = np.array([measured_rate(capacity, 0.01, 20_000, seed=seed) for seed in range(100)])
    assert rates.mean() < 0.009 and (rates > 0.0105).sum() <= 3


@pytest.mark.parametrize("capacity", [2000, 10**4, 10**6])
def test_one_percent_takes_under_11_bits(capacity):
    assert 8 * BloomFilter(capacity).nbytes <= 11 * capacity


@pytest.mark.parametrize(
    "name", ["BitMatrix", "CarterWegman", "Identity", "MultiplyShift", "Tabulation"]
)
def test_weak_families_meet_it_too(name):
    assert measured_rate(100_000, 0.01, 500_000, family=getattr(families, name)()) < 0.0102


def test_a_family_of_32_bits_is_drawn_twice_to_meet_a_low_rate():
    # One draw would give 200,000**2 / 2**32, or about 9, false positives.
    assert measured_rate(200_000, 1e-8, 200_000, family=Narrow(32)) == 0


@pytest.mark.parametrize("rate", [0.3, 0.01, 1e-6])
def test_estimated_size_counts_distinct_keys(rate):
    bloom = BloomFilter(50_000, rate)
    assert repr(bloom.estimated_size()) == "0.0"
    for size in 1, 1000, 50_000, 100_000:
        bloom.update(np.arange(size))
        assert bloom.estimated_size() == pytest.approx(size, rel=0.02)


def test_a_full_filter_cannot_tell_its_size():
    bloom = BloomFilter(1)
    bloom.update(range(10_000))
    assert bloom.estimated_size() == math.inf
