"""Seeded inputs for all the benchmarks."""

import os
from ipaddress import IPv4Address, IPv6Address
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

WORDS = 663_473  # as many as SCOWL's largest list of English words


def random_ints(count: int, seed: int = 0) -> np.ndarray:
    """Distinct non-negative int64 keys, in random order."""
    rng = np.random.default_rng(seed)
    return rng.permutation(np.unique(rng.integers(0, 2**63, count + 64)))[:count]


def words(count: int, seed: int = 0) -> list[str]:
    """Distinct words: from the list that UNIHASH_WORDS names while it lasts, then made up."""
    rng = np.random.default_rng(seed)
    found: dict[str, None] = {}
    if path := os.environ.get("UNIHASH_WORDS"):
        listed = Path(path).read_text(encoding="utf-8").split()
        found = dict.fromkeys(listed[i] for i in rng.permutation(len(listed))[:count])
    while missing := count - len(found):
        letters = rng.integers(ord("a"), ord("z") + 1, (missing, 14), np.uint8)
        letters[np.arange(14) >= rng.integers(5, 15, (missing, 1))] = 0
        found.update(dict.fromkeys(letters.view("S14").ravel().astype(str).tolist()))
    # New objects, so that they lie in memory in the order of the list.
    return " ".join(found).split()


def addresses(count: int, version: int = 4, seed: int = 0) -> list[str]:
    """Distinct IP addresses as text. Those of version 6 end in zeros, as networks do."""
    numbers = np.random.default_rng(seed).choice(2**32, count, replace=False).tolist()
    if version == 4:
        return [str(IPv4Address(number)) for number in numbers]
    return [str(IPv6Address((0x2001 << 32 | number) << 80)) for number in numbers]


def urls(count: int, seed: int = 0, first: int = 0) -> pa.Array:
    """Distinct URLs of about 60 bytes, each of three words and its number from `first` on."""
    rng, vocabulary = np.random.default_rng(seed), pa.array(words(10_000))
    host, folder, page = (vocabulary.take(rng.integers(0, 10_000, count)) for _ in range(3))
    number = pa.array(np.arange(first, first + count)).cast(pa.string())
    parts = "https://www.", host, ".com/", folder, "/", page, "?id=", number
    return pc.binary_join_element_wise(*parts, "")


KEYS = {"random ints": random_ints, "dense ints": np.arange, "words": words, "URLs": urls}


def present_and_absent(kind: str, count: int) -> list:
    if kind == "words":
        return [found := words(count), [word + "#" for word in found]]
    return np.split(KEYS[kind](2 * count), 2)


def listed(keys: list | np.ndarray | pa.Array) -> list:
    return keys if isinstance(keys, list) else keys.tolist()


def shuffled(keys: list, count: int) -> list:
    """`count` of the keys in random order. If there are too few, each comes equally often."""
    order = np.random.default_rng(1).permutation(max(count, len(keys)))[:count] % len(keys)
    return [keys[i] for i in order]
