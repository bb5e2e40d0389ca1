"""BloomFilter against rbloom, both sized for 1%."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite import inputs
from unihash import BloomFilter

RATE = 0.01
WORDS = 663_473  # as many as SCOWL's largest list of English words
INTS = 10**6


def filled(kind: Callable[[int, float], Any], keys: Any) -> Any:
    bloom = kind(len(keys), RATE)
    bloom.update(keys)
    return bloom


def count_found(bloom: Any, keys: list[Any]) -> int:
    found = 0
    for key in keys:
        if key in bloom:
            found += 1
    return found


def race(label: str, keys: Any, others: Any, batch_target: float) -> Iterator[Result]:
    """rbloom gets lists, its quickest input, and strings whose hash() is already cached."""
    from rbloom import Bloom

    count = len(keys)
    listed, others_listed = (k if isinstance(k, list) else k.tolist() for k in (keys, others))
    ours, theirs = filled(BloomFilter, keys), filled(Bloom, listed)
    assert ours.contains_many(keys).all() and count_found(theirs, listed) == count

    def timed(job: str, target: float | None, *jobs: Callable[[], object]) -> Result:
        mine, other = (1e9 * seconds / count for seconds in best_seconds(*jobs))
        return Result(f"Bloom {job}, {label}", "rbloom", mine, other, "ns a key", target)

    yield timed(
        "update", batch_target, lambda: filled(BloomFilter, keys), lambda: filled(Bloom, listed)
    )
    for kind, batch, each in ("hits", keys, listed), ("misses", others, others_listed):
        yield timed(
            f"contains_many, {kind}",
            batch_target,
            lambda batch=batch: ours.contains_many(batch),
            lambda each=each: list(map(theirs.__contains__, each)),
        )
        yield timed(
            f"in, {kind}",
            1.3,
            lambda each=each: count_found(ours, each),
            lambda each=each: count_found(theirs, each),
        )
    bits = 8 * ours.nbytes / count, theirs.size_in_bits / count
    yield Result(f"Bloom size at 1%, {label}", "rbloom", *bits, "bits a key", 11 / bits[1])
    rates = [100 * count_found(bloom, others_listed) / count for bloom in (ours, theirs)]
    yield Result(f"Bloom false positives, {label}", "rbloom", *rates, "%", 1.05 / rates[1])


def run() -> Iterator[Result]:
    words = inputs.words(WORDS)
    yield from race(f"{WORDS:,} words", words, [word + "#" for word in words], 1.0)
    random = inputs.random_ints(2 * INTS)
    yield from race("10^6 random ints", random[:INTS], random[INTS:], 0.2)
    yield from race("10^6 sequential ints", np.arange(INTS), np.arange(INTS, 2 * INTS), 0.2)
