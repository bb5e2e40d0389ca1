"""Fingerprints against the simhash package, and signatures against rensa and fastsketchlsh.

Libraries hash differently, so their answers are compared through what they estimate.
"""

import importlib.util
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
from FastSketchLSH import FastSimilaritySketch
from rensa import RMinHash

from benchmarks.race._harness import Result, timed
from benchmarks.suite.texts import texts
from unihash import MinHash, Shingler, SimHash

COUNT = 10_000
CHARACTERS = 170
PEERS = Path("build/peers")


def load_simhash() -> ModuleType:
    """It has the import name of simhash-pybind, so it lives in a folder of its own."""
    path = PEERS / "simhash" / "__init__.py"
    if not path.exists():
        raise SystemExit(f"first run: python -m pip install --no-deps --target {PEERS} simhash")
    spec = importlib.util.spec_from_file_location("python_simhash", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def near_copies() -> list[str]:
    """Each text at an odd position is the one before it with another ending."""
    found = texts(COUNT, CHARACTERS)
    found[1::2] = [a[:130] + b[130:] for a, b in zip(found[::2], found[1::2], strict=True)]
    return found


def five_grams(batch: list[str]) -> list[list[str]]:
    return [[text[i : i + 5] for i in range(len(text) - 4)] for text in batch]


def fingerprints(batch: list[str]) -> Result:
    simhash = load_simhash().Simhash
    sketch = SimHash(shingler=Shingler(4))  # the peer's size

    def theirs() -> list[int]:
        return [simhash(text).value for text in batch]

    def mean_distance(prints: list[int]) -> float:
        pairs = zip(prints[::2], prints[1::2], strict=True)
        return float(np.mean([(a ^ b).bit_count() for a, b in pairs]))

    # The peer leaves spaces out of its shingles, which moves the mean by a fraction of a bit.
    assert abs(mean_distance(sketch.fingerprints(batch).tolist()) - mean_distance(theirs())) < 1.5
    ours, peers = partial(sketch.fingerprints, batch), {"simhash": theirs}
    return timed(
        "`SimHash` of a text", len(batch), ours, peers, unit="µs", targets={"simhash": 0.01}
    )


def signatures(batch: list[str]) -> Iterator[Result]:
    sketch = MinHash(128, shingler=Shingler(5))
    grams, words = five_grams(batch), [text.split() for text in batch]
    peers = {
        "rensa": lambda tokens: RMinHash.digest_matrix_from_token_sets(tokens, 128, 0),
        "fastsketchlsh": partial(FastSimilaritySketch(128).batch, num_threads=1),
    }
    for tokens in grams, words:
        sets = [set(row) for row in tokens]
        exact = [len(a & b) / len(a | b) for a, b in zip(sets[::2], sets[1::2], strict=True)]
        theirs = peers["rensa"](tokens).to_rows(), peers["fastsketchlsh"](tokens)
        for rows in map(np.array, (sketch.signatures(tokens), *theirs)):
            assert np.abs((rows[::2] == rows[1::2]).mean(axis=1) - exact).mean() < 0.05

    for job, items, tokens_of, limit in [
        ("a text", batch, five_grams, 0.1),
        ("ready 5-grams", grams, list, 1),
        ("ready words", words, list, 1),
    ]:
        rivals = {n: lambda p=p, f=tokens_of, x=items: p(f(x)) for n, p in peers.items()}
        ours, details = (
            partial(sketch.signatures, items),
            {"targets": {"rensa": limit}, "rounds": 9},
        )
        yield timed(f"`MinHash` of {job}", COUNT, ours, rivals, unit="µs", **details)
    yield timed("shingling in Python", COUNT, partial(five_grams, batch), {}, unit="µs")


def run() -> Iterator[Result]:
    batch = near_copies()
    yield fingerprints(batch[:2000])
    yield from signatures(batch)
