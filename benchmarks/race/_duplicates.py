"""The peers' ways from texts, or from ready shingles, to the pairs that reach a threshold."""

from collections.abc import Callable, Iterator
from typing import Any

import datasketch
import FastSketchLSH
import numpy as np
import rensa

Pairs = list[tuple[int, int, float]]
Shingle = Callable[[str], list[str]] | None

HASHES, BANDS = 128, 32
_TEXTS_A_CALL = 200  # their shingles stay in the cache


def word_runs(text: str) -> list[str]:
    """Our shingles of long texts, by the fastest Python that we know, punctuation left in."""
    words = text.lower().split()
    return list(map(" ".join, zip(words, words[1:], words[2:], strict=False)))


def _batches(items: list[Any], shingle: Shingle) -> Iterator[list[list[str]]]:
    for start in range(0, len(items), _TEXTS_A_CALL):
        batch = items[start : start + _TEXTS_A_CALL]
        yield list(map(shingle, batch)) if shingle else batch


def _checked(
    similarity: Callable[[int, int], float], candidates: list[list[int]], threshold: float
) -> Pairs:
    scored = (
        (i, j, similarity(i, j)) for i, found in enumerate(candidates) for j in found if i < j
    )
    return [pair for pair in scored if pair[2] >= threshold]


def by_rensa(items: list[Any], threshold: float, shingle: Shingle = None) -> Pairs:
    sketches = []
    for batch in _batches(items, shingle):
        sketches += rensa.RMinHash.from_token_sets(batch, HASHES, 0)
    index = rensa.RMinHashLSH(threshold, HASHES, BANDS)
    index.insert_many(sketches)
    return _checked(
        lambda i, j: sketches[i].jaccard(sketches[j]), index.query_all(sketches), threshold
    )


def by_fastsketch(items: list[Any], threshold: float, shingle: Shingle = None) -> Pairs:
    sketcher = FastSketchLSH.FastSimilaritySketch(HASHES)
    rows = np.concatenate(
        [sketcher.batch(each, num_threads=1) for each in _batches(items, shingle)]
    )
    index = FastSketchLSH.LSH(HASHES, BANDS, num_threads=1)
    index.insert(rows)
    return _checked(
        lambda i, j: np.count_nonzero(rows[i] == rows[j]) / HASHES, index.query(rows), threshold
    )


def by_datasketch(items: list[Any], threshold: float, shingle: Shingle = None) -> Pairs:
    encoded = (list(map(str.encode, row)) for batch in _batches(items, shingle) for row in batch)
    sketches = datasketch.MinHash.bulk(encoded, num_perm=HASHES)
    index = datasketch.MinHashLSH(threshold, HASHES)
    with index.insertion_session() as session:
        for i, sketch in enumerate(sketches):
            session.insert(i, sketch, check_duplication=False)
    candidates = list(map(index.query, sketches))
    return _checked(lambda i, j: sketches[i].jaccard(sketches[j]), candidates, threshold)
