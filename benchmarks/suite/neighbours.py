"""Seeded inputs with planted neighbours, for the benchmarks of the indexes."""

import numpy as np


def fingerprints(count: int, queries: int, distance: int = 3) -> tuple[np.ndarray, np.ndarray]:
    """Random fingerprints of which 1% lie near another, and queries that each lie near one."""
    rng = np.random.default_rng(0)

    def near(words: np.ndarray) -> np.ndarray:
        flips = np.uint64(1) << rng.integers(0, 64, (distance, len(words)), np.uint64)
        return words ^ np.bitwise_or.reduce(flips)

    stored = rng.integers(0, 2**64, count, np.uint64)
    stored[: count // 100] = near(stored[-(count // 100) :])
    rng.shuffle(stored)
    return stored, near(stored[rng.integers(0, count, queries)])


def signatures(count: int, queries: int, similarity: float) -> tuple[np.ndarray, np.ndarray]:
    """Signatures of unrelated sets, and for the first few those of a set of this similarity."""
    rng = np.random.default_rng(0)
    stored = rng.integers(0, 2**31, (count, 128), np.uint32)
    return stored, stored[:queries] ^ (rng.random((queries, 128)) > similarity)


def vectors(count: int, queries: int, cosine: float) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors of 128 dimensions, and for the first few another at just above this cosine."""
    rng = np.random.default_rng(0)
    stored = _unit(rng.standard_normal((count, 128), np.float32))
    first, aside = stored[:queries], rng.standard_normal((queries, 128), np.float32)
    aside = _unit(aside - first * (first * aside).sum(axis=1, keepdims=True))
    cosine += 1e-5  # so that rounding leaves none outside
    return stored, cosine * first + (1 - cosine**2) ** 0.5 * aside


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)
