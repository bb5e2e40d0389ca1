"""Which pairs the minhash method finds, and in what steps."""

import itertools

import numpy as np
import pytest

from benchmarks.suite import records
from tests.dedupe import oracles
from tests.support import interrupted
from unihash.dedupe._links import Corpus, concatenate
from unihash.dedupe._minhash import BandSearch
from unihash.similarity._engine import self_join

SEARCH = BandSearch(0.5, long_texts=False)


def near_copies(count):
    return [f"one and the same long line of text, which ends in {i}" for i in range(count)]


@pytest.mark.parametrize("split", [None, 0, 1, 70, 150])
@pytest.mark.parametrize("step", [1, 40, 2**15])
def test_a_pair_is_found_once_if_it_shares_a_band_and_is_similar(split, step, monkeypatch):
    monkeypatch.setattr(self_join, "_PAIRS_A_STEP", step)
    texts = [*records.citations(120)[0], *near_copies(30)]
    texts = [texts[i] for i in np.random.default_rng(0).permutation(150)]
    corpus, similarity = Corpus(texts, split), oracles.shingle_jaccard(texts, "char")
    keys = SEARCH.keys(corpus)
    expected = [
        (i, j, score)
        for i, j in itertools.product(corpus.firsts, corpus.seconds)
        if i < j and (keys[i] == keys[j]).any() and (score := similarity(texts[i], texts[j])) >= 0.5
    ]
    assert sorted(concatenate(SEARCH.links(corpus)).rows()) == expected


def test_all_64_bits_of_a_key_count(monkeypatch):
    """Or a host, which gets its buckets by these keys, would disagree with one machine."""
    keys = np.array([[1 << 32], [2 << 32], [1 << 32 | 1], [1 << 32]], np.uint64)
    monkeypatch.setattr(BandSearch, "keys", lambda self, corpus: keys)
    found = concatenate(SEARCH.links(Corpus(near_copies(4))))
    assert [pair[:2] for pair in found.rows()] == [(0, 3)]


def test_a_crowded_bucket_comes_in_small_steps_with_progress():
    reports = []
    corpus = Corpus(near_copies(600), report=lambda *report: reports.append(report))
    sizes = [len(links.first) for links in SEARCH.links(corpus)]
    assert sum(sizes) == 600 * 599 // 2 and max(sizes) <= self_join._PAIRS_A_STEP + 600
    bands = [done for step, done, _ in reports if step == "comparing"]
    assert len(bands) == len(sizes) and bands == sorted(bands)


@pytest.mark.parametrize("split", [1, 19_999])
def test_the_texts_of_one_side_are_not_compared(split):
    steps = list(SEARCH.links(Corpus(near_copies(20_000), split)))
    assert len(concatenate(steps).first) == 19_999
    assert len(steps) <= 35  # one for each band


def test_long_texts_come_in_fewer_pairs_a_step():
    common = " ".join(map(str, range(8_000)))
    texts = [f"{common} end{i}" for i in range(150)]
    steps = BandSearch(0.5, long_texts=True).links(Corpus(texts))
    assert 0 < len(next(steps).first) <= self_join._PAIRS_A_STEP // 8 + 150


def test_ctrl_c_stops_it():
    steps = SEARCH.links(Corpus(near_copies(20_000)))
    next(steps)
    with interrupted(0.05):
        for _ in steps:
            pass
