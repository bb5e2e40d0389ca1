"""What the cases of the indexes share."""

from collections.abc import Callable
from typing import Any

import numpy as np


def filled(make: Callable[[], Any], stored: np.ndarray) -> Any:
    index = make()
    index.add_many(np.arange(len(stored)), stored)
    return index


def holding(peer: Any, stored: np.ndarray) -> Any:
    peer.add(packed(stored))
    return peer


def packed(words: np.ndarray) -> np.ndarray:
    """Fingerprints as faiss takes them."""
    return words.view(np.uint8).reshape(len(words), -1)


def our_hits(matches: Any) -> set[tuple[int, int]]:
    """The position of the query and the id, for each hit of `query_many`."""
    positions, ids, _ = matches.to_arrays()
    return set(zip(positions.tolist(), ids.tolist(), strict=True))


def faiss_hits(result: tuple[np.ndarray, np.ndarray, np.ndarray]) -> set[tuple[int, int]]:
    """The same for a `range_search`."""
    offsets, _, ids = result
    positions = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets.astype(np.int64)))
    return set(zip(positions.tolist(), ids.tolist(), strict=True))


def same_hits(matches: Any, result: Any) -> bool:
    return our_hits(matches) == faiss_hits(result)


def same_matches(matches: Any, others: Any) -> bool:
    return all(map(np.array_equal, matches.to_arrays(), others.to_arrays()))
