"""Seeded texts whose words follow Zipf's law, as those of a language do."""

import numpy as np

from .inputs import words

_VOCABULARY = 30_000


def _zipf_words(count: int, length: int, seed: int) -> np.ndarray:
    vocabulary = np.array(sorted(words(_VOCABULARY), key=len), dtype=object)
    chances = 1 / np.arange(1, _VOCABULARY + 1)
    return np.random.default_rng(seed).choice(
        vocabulary, (count, length), p=chances / chances.sum()
    )


def texts(count: int, characters: int, seed: int = 0) -> list[str]:
    """Texts of exactly `characters` characters."""
    rows = _zipf_words(count, characters // 3 + 1, seed)
    return [" ".join(row)[:characters].strip().ljust(characters, "s") for row in rows]


def topical_texts(count: int, length: int, topics: int) -> tuple[list[str], np.ndarray]:
    """Texts of `length` words and their topics. One word in 16 is drawn from the topic's own."""
    rng = np.random.default_rng(1)
    labels = rng.integers(0, topics, count)
    own = np.array(words(200 * topics, seed=1), dtype=object).reshape(topics, 200)
    topical = own[labels[:, None], rng.integers(0, 200, (count, length))]
    rows = np.where(rng.random((count, length)) < 1 / 16, topical, _zipf_words(count, length, 0))
    return [" ".join(row) for row in rows], labels
