"""Fingerprints against PyPI's simhash, and signatures against rensa.

Libraries hash differently, so their answers are compared through what they estimate.
"""

import importlib.util
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import numpy as np

from benchmarks.race._harness import Result, best_seconds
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


def race_fingerprints(batch: list[str]) -> Result:
    simhash = load_simhash().Simhash
    sketch = SimHash(shingler=Shingler(4))  # the peer's size

    def theirs() -> list[int]:
        return [simhash(text).value for text in batch]

    def mean_distance(prints: list[int]) -> float:
        pairs = zip(prints[::2], prints[1::2], strict=True)
        return float(np.mean([(a ^ b).bit_count() for a, b in pairs]))

    # The peer leaves spaces out of its shingles, which moves the mean by a fraction of a bit.
    assert abs(mean_distance(sketch.fingerprints(batch).tolist()) - mean_distance(theirs())) < 1.5
    seconds = best_seconds(lambda: sketch.fingerprints(batch), theirs)
    times = [1e6 * each / len(batch) for each in seconds]
    return Result("SimHash of a text (170 characters)", "simhash", *times, "µs", 1 / 100)


def race_signatures(batch: list[str]) -> Iterator[Result]:
    from rensa import RMinHash

    sketch = MinHash(128, shingler=Shingler(5))
    grams, words = five_grams(batch), [text.split() for text in batch]

    def theirs(tokens: list[list[str]]) -> object:
        return RMinHash.digest_matrix_from_token_sets(tokens, 128, 0)

    for tokens in grams, words:
        sets = [set(row) for row in tokens]
        exact = [len(a & b) / len(a | b) for a, b in zip(sets[::2], sets[1::2], strict=True)]
        for signatures in sketch.signatures(tokens), np.array(theirs(tokens).to_rows()):
            estimates = (signatures[::2] == signatures[1::2]).mean(axis=1)
            assert np.abs(estimates - exact).mean() < 0.05

    for job, peer, items, rival, target in [
        ("a text", "Python 5-grams, rensa", batch, lambda: theirs(five_grams(batch)), 0.1),
        ("ready 5-grams", "rensa", grams, lambda: theirs(grams), 1),
        ("ready words", "rensa", words, lambda: theirs(words), 1),
    ]:
        seconds = best_seconds(lambda items=items: sketch.signatures(items), rival, rounds=9)
        times = [1e6 * each / len(batch) for each in seconds]
        yield Result(f"MinHash, 128 values, of {job} (170 characters)", peer, *times, "µs", target)


def run() -> Iterator[Result]:
    batch = near_copies()
    yield race_fingerprints(batch[:2000])
    yield from race_signatures(batch)
