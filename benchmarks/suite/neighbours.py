"""Seeded inputs with planted neighbours, for the benchmarks of the indexes."""

import numpy as np


def fingerprints(count: int, queries: int, distance: int = 3) -> tuple[np.ndarray, np.ndarray]:
    """Random fingerprints of which 1% lie near another, and queries that each lie near one."""
    rng = np.random.default_rng(0)
    stored = rng.integers(0, 2**64, count, np.uint64)
    stored[: count // 100] = _flipped(rng, stored[-(count // 100) :], distance)
    rng.shuffle(stored)
    return stored, _flipped(rng, stored[rng.integers(0, count, queries)], distance)


def clustered_fingerprints(count: int, queries: int) -> tuple[np.ndarray, np.ndarray]:
    """Clusters of ten, and queries: each is up to 3 bits from a centre, so 6 from the others."""
    rng = np.random.default_rng(0)
    centres = rng.integers(0, 2**64, count // 10, np.uint64)
    stored = rng.permutation(_flipped(rng, np.repeat(centres, 10), 3))
    return stored, _flipped(rng, rng.choice(centres, queries), 3)


def skewed_fingerprints(count: int, queries: int) -> tuple[np.ndarray, np.ndarray]:
    """Each bit is set one time in 8."""
    words = np.random.default_rng(0).integers(0, 2**64, (3, count + queries), np.uint64)
    skewed = np.bitwise_and.reduce(words)
    return skewed[:count], skewed[count:]


def wide_fingerprints(count: int, queries: int, distance: int) -> tuple[np.ndarray, np.ndarray]:
    """Random ones of 256 bits, and queries that are each from 0 to `distance` bits from one."""
    rng = np.random.default_rng(0)
    stored = rng.integers(0, 2**64, (count, 4), np.uint64)
    flips = rng.permuted(np.arange(256) < rng.integers(0, distance + 1, (queries, 1)), axis=1)
    return stored, rng.choice(stored, queries) ^ np.packbits(flips, axis=1).view(np.uint64)


def signatures(count: int, queries: int, similarity: float) -> tuple[np.ndarray, np.ndarray]:
    """Signatures of unrelated sets, and for the first few those of a set of this similarity."""
    rng = np.random.default_rng(0)
    stored = rng.integers(0, 2**31, (count, 128), np.uint32)
    return stored, stored[:queries] ^ (rng.random((queries, 128)) > similarity)


def vectors(count: int, queries: int, cosine: float) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors of 128 dimensions, and for the first few another at just above this cosine."""
    rng = np.random.default_rng(0)
    stored = _unit(rng.standard_normal((count, 128), np.float32))
    return stored, at_cosine(rng, stored[:queries], cosine)


def clustered_vectors(count: int, queries: int) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors of 128 dimensions around 1,000 centres, and a query at cosine 0.9 from some.

    Two of one cluster have a cosine of about 0.7, as embeddings of one topic do.
    """
    rng = np.random.default_rng(0)
    centres = _unit(rng.standard_normal((1000, 128), np.float32))
    stored = at_cosine(rng, centres[rng.integers(0, 1000, count)], 0.7**0.5)
    return stored, at_cosine(rng, stored[:queries], 0.9)


def _flipped(rng: np.random.Generator, words: np.ndarray, most: int) -> np.ndarray:
    flips = np.uint64(1) << rng.integers(0, 64, (most, len(words)), np.uint64)
    return words ^ np.bitwise_or.reduce(flips)


def at_cosine(rng: np.random.Generator, rows: np.ndarray, cosine: float) -> np.ndarray:
    aside = rng.standard_normal(rows.shape, np.float32)
    aside = _unit(aside - rows * (rows * aside).sum(axis=1, keepdims=True))
    cosine += 1e-5  # so that rounding leaves none outside
    return cosine * rows + max(1 - cosine**2, 0) ** 0.5 * aside


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)
