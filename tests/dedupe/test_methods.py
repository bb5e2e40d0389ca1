"""Each search against a scan of all pairs."""

import functools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.suite import records
from tests.dedupe import oracles
from unihash import find_duplicates
from unihash.dedupe import _cosine, _links
from unihash.similarity._engine import self_join

TEXTS = st.lists(st.text("abcA -", max_size=9), max_size=25)
REFERENCES = st.none() | TEXTS
THRESHOLDS = st.sampled_from([1e-9, 0.2, 0.5, 0.75, 1.0]) | st.floats(0.05, 1)

by_cosine = functools.partial(find_duplicates, method="cosine")


@pytest.fixture
def by_hashing(monkeypatch):
    return lambda: monkeypatch.setattr(_cosine, "MOST_SHARED_GRAMS", -1)


@given(TEXTS, REFERENCES, THRESHOLDS)
def test_cosine_is_exact(texts, against, threshold):
    found = find_duplicates(texts, against=against, method="cosine", threshold=threshold)
    similarity = oracles.cosine(texts, against or [])
    assert found.pairs == oracles.scan(similarity, threshold, texts, against)
    assert found.exhaustive


@pytest.mark.parametrize("threshold", [0.02, 0.4, 0.6, 0.9])
def test_cosine_is_exact_on_records(threshold):
    texts, _ = records.citations(380)
    expected = oracles.scan(oracles.cosine(texts), threshold, texts)
    assert by_cosine(texts, threshold=threshold).pairs == expected != []


@pytest.mark.parametrize("split", [None, 2_000])
@pytest.mark.parametrize("make", [records.addresses, records.citations, records.institutions])
def test_hashing_finds_nearly_all_and_nothing_else(make, split, by_hashing):
    texts, _ = make(5_000)
    options = {"against": split and texts[split:], "threshold": 0.6}
    exact = set(by_cosine(texts[:split], **options).pairs)
    by_hashing()
    found = by_cosine(texts[:split], **options)
    assert not found.exhaustive
    assert set(found.pairs) <= exact
    assert len(found.pairs) == len(set(found.pairs)) > 0.98 * len(exact)


def test_hashing_walks_through_a_whole_crowd(by_hashing):
    crowd = [f"Weaver Interiors, Pacific Highway, Pymble, New South Wales {i}" for i in range(800)]
    texts = crowd + records.addresses(8_000, copied=0)[0]
    exact = by_cosine(texts, threshold=0.6)
    by_hashing()
    assert len(by_cosine(texts, threshold=0.6).pairs) > 0.99 * len(exact.pairs) > 300_000


@pytest.mark.parametrize("against", [None, ["b a"]])
@pytest.mark.parametrize("threshold", [1e-9, 1.0])
def test_hashing_on_tiny_input(by_hashing, against, threshold):
    texts = ["a b", "b a b a", "a b a b", "b a"]
    exact = by_cosine(texts, against=against, threshold=threshold)
    by_hashing()
    assert by_cosine(texts, against=against, threshold=threshold).pairs == exact.pairs != []


@given(TEXTS, REFERENCES, st.floats(0.04, 1))
def test_minhash_scores_are_exact(texts, against, threshold):
    found = find_duplicates(texts, against=against, method="minhash", threshold=threshold)
    similarity = oracles.shingle_jaccard(texts + (against or []), "char")
    expected = oracles.scan(similarity, threshold, texts, against)
    assert found.pairs == sorted(set(found.pairs) & set(expected))
    assert {pair for pair in expected if pair[2] == 1} <= set(found.pairs)


@pytest.mark.parametrize("split", [None, 150])
@pytest.mark.parametrize(
    ("make", "unit", "threshold"),
    [(records.citations, "char", 0.5), (records.documents, "word", 0.8)],
)
def test_minhash_has_its_recall(make, unit, threshold, split, monkeypatch):
    monkeypatch.setattr(self_join, "_PAIRS_A_STEP", 50)
    monkeypatch.setattr(_links, "_CHARACTERS_A_BATCH", 5_000)
    texts, _ = make(300)
    against = split and texts[split:]
    expected = oracles.scan(oracles.shingle_jaccard(texts, unit), threshold, texts[:split], against)
    found = find_duplicates(texts[:split], against=against, method="minhash", threshold=threshold)
    assert set(found.pairs) <= set(expected)
    assert len(found.pairs) == len(set(found.pairs)) >= 0.99 * len(expected) > 0


@given(TEXTS, REFERENCES, THRESHOLDS)
def test_simhash_is_exact(texts, against, threshold):
    found = find_duplicates(texts, against=against, method="simhash", threshold=threshold)
    similarity = oracles.equal_bits(texts + (against or []))
    assert found.pairs == oracles.scan(similarity, threshold, texts, against)


@pytest.mark.parametrize("method", ["cosine", "minhash", "simhash"])
def test_too_many_pairs_are_refused(method, monkeypatch):
    monkeypatch.setattr(_links, "MAX_LINKS", 100)
    texts = [f"one and the same long line of text {i}" for i in range(100)]
    with pytest.raises(MemoryError, match=r"more than 100 pairs .* threshold 0\.1"):
        find_duplicates(texts, method=method, threshold=0.1)
