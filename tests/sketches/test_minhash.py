import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.text.oracles import feature_hash, features, shinglers, texts
from unihash import MinHash
from unihash._base.seeds import SeedStream


def signature(item, size, seed):
    factors = [hashed | 1 for hashed in map(feature_hash(seed), item)]
    return [
        min((multiplier | 1) * factor % 2**32 for factor in factors) >> 1
        for multiplier in SeedStream(seed, "minhash").words(size).tolist()
    ]


@given(st.lists(features, min_size=1), st.integers(1, 300), st.integers())
def test_signatures_follow_their_definition(item, size, seed):
    assert MinHash(size, seed=seed).signature(item).tolist() == signature(item, size, seed)


@given(st.lists(texts, max_size=4), shinglers)
def test_texts_give_the_signatures_of_their_sets(batch, shingler):
    minhash = MinHash(20, shingler=shingler)
    found = minhash.signatures(batch, threads=2)
    assert (found.dtype, found.shape) == (np.uint32, (len(batch), 20))
    assert found.tolist() == [minhash.signature(set(shingler(text))).tolist() for text in batch]


def test_every_feature_of_a_large_set_counts():
    minhash = MinHash()
    parts = minhash.signatures(np.arange(100_000).reshape(100, -1))
    assert np.array_equal(minhash.signature(range(100_000)), parts.min(axis=0))


@pytest.mark.parametrize(("count", "shift"), [(3, 1), (3, 2), (30, 3), (300, 100), (30_000, 7_500)])
def test_agreement_is_binomial_around_the_jaccard_similarity(count, shift):
    """Runs of ints are the sets on which linear hashing and bare tabulation are biased."""
    seeds, size, similarity = 400, 128, (count - shift) / (count + shift)
    pair = np.arange(count), np.arange(count) + shift
    sketches = (MinHash(size, seed=seed) for seed in range(seeds))
    estimates = [minhash.jaccard(*minhash.signatures(pair)) for minhash in sketches]
    spread = np.sqrt(similarity * (1 - similarity) / size)
    assert np.mean(estimates) == pytest.approx(similarity, abs=4 * spread / np.sqrt(seeds))
    assert np.std(estimates) == pytest.approx(spread, rel=0.15)


def test_short_texts_match_their_copies_and_empty_ones_nothing():
    minhash = MinHash()
    short, copy, other, longer, empty = minhash.signatures(["ab", "AB", "ac", "abc", ""])
    assert [minhash.jaccard(short, each) for each in (copy, other, longer, empty)] == [1, 0, 0, 0]
    assert minhash.jaccard(empty, empty) == 0
    assert set(empty.tolist()) == {2**32 - 1}


def test_an_empty_signature_that_was_stored_as_signed_ints_matches_nothing():
    minhash = MinHash(4)
    empty, full = minhash.signatures([[], ["tea"]]).view(np.int32)
    assert minhash.jaccard(empty, empty) == minhash.jaccard(empty.tolist(), empty.tolist()) == 0
    assert minhash.jaccard(full, minhash.signature(["tea"])) == 1


def test_bad_input():
    minhash = MinHash(4)
    with pytest.raises(TypeError, match="not take weights"):
        minhash.signature({"a": 2})
    with pytest.raises(ValueError, match="sig_b must have 4 values"):
        minhash.jaccard([1, 2, 3, 4], [1, 2, 3])
    with pytest.raises(TypeError, match="sig_a must be a signature"):
        minhash.jaccard("text", "text")
    with pytest.raises(MemoryError, match="10,000,000 signatures"):
        MinHash(2**16).signatures([""] * 10**7)
