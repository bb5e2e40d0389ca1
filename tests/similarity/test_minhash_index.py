import numpy as np
import pytest

from tests.similarity.oracles import clustered_sets, scan, scan_pairs
from unihash import MinHash, MinHashIndex


def planted(similarity, count):
    """Pairs of sets of this similarity, with a union of 100, that share nothing with the others."""
    own = round(100 * (1 - similarity) / 2)
    features = np.arange(100 * count).reshape(count, 100)
    return features[:, own:], features[:, : 100 - own]


@pytest.mark.parametrize("options", [{}, {"threshold": 0.5}, {"bands": 3, "rows": 5}])
def test_hits_are_those_that_share_a_band_and_pass_the_check(options):
    index = MinHashIndex(**options)
    signatures = index.minhash.signatures(clustered_sets(120))
    index.add_many(range(120), signatures)

    def distance(a, b):
        bands = (a == b)[: index.bands * index.rows].reshape(index.bands, index.rows)
        return (a != b).mean() if bands.all(axis=1).any() else 1

    entries, limit = dict(enumerate(signatures)), 1 - index.threshold
    assert index.query(signatures[0]) == scan(entries, signatures[0], limit, distance)
    assert index.pairs() == scan_pairs(entries, limit, distance) != []


@pytest.mark.parametrize("similarity", [0.5, 0.64, 0.8, 0.9])
def test_the_candidate_rate_follows_the_curve(similarity):
    stored, queries = planted(similarity, 400)
    found = 0
    for seed in range(5):
        # So low a threshold lets every candidate pass the check.
        index = MinHashIndex(0.01, minhash=MinHash(seed=seed), bands=13, rows=7)
        index.add_many(range(400), stored)
        found += sum(map(len, index.query_many(queries)))
    expected = 1 - (1 - similarity**7) ** 13
    assert index.candidate_probability(similarity) == pytest.approx(expected)
    assert found / 2000 == pytest.approx(
        expected, abs=4 * (expected * (1 - expected) / 2000) ** 0.5
    )


@pytest.mark.parametrize(
    ("similarity", "least", "most"), [(0.7, 0, 0.02), (0.8, 0.4, 0.55), (0.9, 0.99, 1)]
)
def test_the_check_is_a_coin_toss_only_at_the_threshold(similarity, least, most):
    stored, queries = planted(similarity, 1000)
    index = MinHashIndex(0.8)
    index.add_many(range(1000), stored)
    assert least <= sum(map(len, index.query_many(queries))) / 1000 <= most


def test_a_threshold_of_one_finds_identical_sets():
    index = MinHashIndex(1.0)
    index.add_many(["same", "near"], [range(50), range(60)])
    assert index.query(reversed(range(50))) == [("same", 0)]


@pytest.mark.parametrize("agreeing", [7, 55, 80])
def test_a_share_of_exactly_the_threshold_matches(agreeing):
    index = MinHashIndex(agreeing / 100, minhash=MinHash(100), bands=1, rows=1)
    index.add(0, np.ones(100, np.uint32))
    enough, too_few = ((np.arange(100) < n).astype(np.uint32) for n in (agreeing, agreeing - 1))
    assert index.query_many([enough, too_few]) == [[(0, (100 - agreeing) / 100)], []]


def test_items_and_their_signatures_mix():
    items = ["a text", {"some", "features"}, np.arange(128)]
    index = MinHashIndex()
    index.add_many(range(3), items)
    signatures = index.minhash.signatures(items)
    mixed = [items[0], signatures[1], items[2]]
    for queries in signatures, np.asfortranarray(signatures), list(signatures), mixed:
        assert index.query_many(queries) == [[(i, 0)] for i in range(3)]


def test_a_signature_of_another_size_is_refused():
    signature = MinHash(64).signature("a text")
    with pytest.raises(ValueError, match=r"shape \(128,\), not \(64,\)"):
        MinHashIndex().add(0, signature)
    with pytest.raises(ValueError, match=r"shape \(128,\), not \(64,\)"):
        MinHashIndex().query_many(signature[None])
    with pytest.raises(ValueError, match="two dimensions"):
        MinHashIndex().query_many(MinHash().signature("a text"))


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="threshold"):
        MinHashIndex(1.5)
    with pytest.raises(TypeError, match="minhash must be a MinHash"):
        MinHashIndex(minhash=128)


def test_an_entry_takes_at_most_a_kibibyte():
    signatures = np.random.default_rng(0).integers(0, 2**31, (20_000, 128), np.uint32)
    index = MinHashIndex()
    for first in range(0, 20_000, 1000):
        index.add_many(range(first, first + 1000), signatures[first : first + 1000])
        assert first < 4000 or index.stats().nbytes <= 1024 * len(index)
