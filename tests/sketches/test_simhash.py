import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.text.oracles import GOLDEN, feature_hash, features, mix, shinglers, texts
from unihash import SimHash

widths = st.integers(8, 512) | st.sampled_from([8, 64, 65, 128, 512])
weights = st.one_of(
    st.integers(-1000, 1000),
    st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from([0.1, 0.2, 0.3, 1e16, 2**53, 2**53 + 1, 5e-324, 1.5e308]),
)


def fingerprint(item, bits, seed=0):
    hashes = [
        first | sum(mix(first + word * GOLDEN) << 64 * word for word in range(1, 8))
        for first in map(feature_hash(seed), item)
    ]
    votes = list(zip(hashes, map(Fraction, item.values()), strict=True))
    sums = (sum(w if hashed >> bit & 1 else -w for hashed, w in votes) for bit in range(bits))
    return sum(1 << bit for bit, total in enumerate(sums) if total > 0)


@given(st.dictionaries(features, weights, max_size=8), widths, st.integers())
@example({"a": 1e16, "b": 1, "c": 1e16}, 128, 0)
@example({"a": 1e16, "b": 1, "c": 1e16}, 512, 0)
@example({"a": 2**80 + 1, "b": 2**80}, 64, 0)
@example({"a": 0.1, "b": 0.2, "c": 0.1 + 0.2}, 64, 0)
@example({"a": 1.5e308, "b": 1.5e308, "c": 1.6e308, "d": 1.6e308}, 64, 0)
@example({"a": 256, "b": 255, "c": 70_000, "d": 70_001}, 64, 0)
def test_weighted_sums_are_exact(item, bits, seed):
    assert SimHash(bits, seed=seed).fingerprint(item) == fingerprint(item, bits, seed)


def test_a_tie_gives_zero():
    simhash = SimHash()
    a, b = simhash.fingerprint(["a"]), simhash.fingerprint(["b"])
    assert simhash.fingerprint(["a", "b"]) == simhash.fingerprint({"a": 0.1, "b": 0.1}) == a & b
    assert simhash.fingerprint({"a": np.float32(-1.5)}) == a ^ 2**64 - 1


@given(texts, shinglers, widths)
def test_a_text_gives_the_fingerprint_of_its_counted_shingles(text, shingler, bits):
    simhash, counts = SimHash(bits, shingler=shingler), Counter(shingler(text))
    assert simhash.fingerprint(text) == simhash.fingerprint(counts) == fingerprint(counts, bits)


def test_counts_do_not_overflow():
    simhash = SimHash(128)
    assert simhash.fingerprint(["a"] * 70_001 + ["b"] * 70_000) == simhash.fingerprint(["a"])
    assert simhash.fingerprint("a" * 70_000) == simhash.fingerprint(["aaa"])


@pytest.mark.parametrize("threads", [1, 3])
def test_batches(threads):
    batch = [item for i in range(20) for item in (f"text {i}", {i: 1e16, "a": 1, "b": 1e16}, [])]
    narrow, wide = SimHash(33), SimHash(100)
    found = narrow.fingerprints(batch, threads=threads)
    assert found.dtype == np.uint64
    assert found.tolist() == [narrow.fingerprint(item) for item in batch]
    found = wide.fingerprints(batch, threads=threads).tolist()
    assert [low | high << 64 for low, high in found] == [wide.fingerprint(item) for item in batch]
    assert (narrow.fingerprints([]).shape, wide.fingerprints([]).shape) == ((0,), (0, 2))


def test_items_without_features_are_told_from_a_fingerprint_of_zero():
    simhash = SimHash(8)
    zero = next([i] for i in range(10_000) if simhash.fingerprint([i]) == 0)
    words, empty = simhash._sketch(["", "...", [], {"a": 0}, zero])
    assert not words.any()
    assert empty.tolist() == [True, True, True, True, False]


@pytest.mark.parametrize("angle", [0.2, 1.0, math.pi / 2, 2.5])
def test_bits_agree_as_the_angle_says(angle):
    seeds, agreement = 200, 1 - angle / math.pi
    u, v = np.linalg.qr(np.random.default_rng(0).normal(size=(500, 2)))[0].T
    pair = [dict(enumerate(each.tolist())) for each in (u, u * np.cos(angle) + v * np.sin(angle))]
    prints = np.array([SimHash(128, seed=seed).fingerprints(pair) for seed in range(seeds)])
    same = np.unpackbits((~(prints[:, 0] ^ prints[:, 1])).view(np.uint8), axis=1).mean(axis=1)
    spread = math.sqrt(agreement * (1 - agreement) / 128)
    assert same.mean() == pytest.approx(agreement, abs=4 * spread / math.sqrt(seeds))
    assert same.std() == pytest.approx(spread, rel=0.2)
