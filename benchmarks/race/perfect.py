"""MinimalPerfectHash against bbhash, and PerfectMap against dict."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.race._harness import Result, best_seconds, held_bytes
from benchmarks.suite import inputs
from unihash import MinimalPerfectHash, PerfectMap

COUNT = 10**6
GAMMA = 1.0  # bbhash at its smallest


def saved_bits(save: Callable[[str], object], count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "saved")
        save(str(path))
        return 8 * path.stat().st_size / count


def check_perfect(positions: np.ndarray) -> None:
    """Two perfect hashes number the keys differently, so each is checked on its own."""
    assert np.array_equal(np.sort(positions), np.arange(len(positions), dtype=np.uint64))


def against_bbhash(label: str, keys: np.ndarray) -> Iterator[Result]:
    import bbhash

    count, listed = len(keys), keys.tolist()
    misses = inputs.random_ints(count, seed=1)
    ours, theirs = MinimalPerfectHash(keys), bbhash.PyMPHF(listed, count, 1, GAMMA)
    check_perfect(ours.many(keys))
    check_perfect(theirs.lookup_many(listed))

    def timed(job: str, peer: str, target: float | None, *jobs: Callable[[], object]) -> Result:
        mine, other = (1e9 * seconds / count for seconds in best_seconds(*jobs, rounds=3))
        return Result(f"perfect hash, {job}, {label}", peer, mine, other, "ns a key", target)

    sizes = saved_bits(ours.save, count), saved_bits(theirs.save, count)
    yield Result(f"perfect hash, as saved, {label}", "bbhash", *sizes, "bits a key", 2.4 / sizes[1])
    yield timed(
        "build",
        "bbhash",
        1.0,
        lambda: MinimalPerfectHash(keys),
        lambda: bbhash.PyMPHF(listed, count, 1, GAMMA),
    )
    yield timed(
        "many",
        "bbhash lookup_many",
        0.1,
        lambda: ours.many(keys),
        lambda: theirs.lookup_many(listed),
    )
    yield timed(
        "many",
        "bbhash lookup",
        0.1,
        lambda: ours.many(keys),
        lambda: list(map(theirs.lookup, listed)),
    )
    yield timed(
        "h(key)",
        "bbhash lookup",
        None,
        lambda: list(map(ours, listed)),
        lambda: list(map(theirs.lookup, listed)),
    )
    missing = misses.tolist()
    yield timed(
        "many on other keys",
        "bbhash lookup",
        None,
        lambda: ours.many(misses),
        lambda: list(map(theirs.lookup, missing)),
    )


def against_dict(words: list[str]) -> Iterator[Result]:
    count, text = len(words), " ".join(words)
    job = f"PerfectMap, {{}}, {count:,} words"

    def pairs() -> Iterator[tuple[str, int]]:
        return zip(text.split(), range(count), strict=True)

    ours, theirs = PerfectMap(pairs()), dict(pairs())
    assert ours == theirs
    held = held_bytes(lambda: PerfectMap(pairs())), held_bytes(lambda: dict(pairs()))
    yield Result(job.format("memory"), "dict", held[0] / count, held[1] / count, "bytes a key")
    asked = inputs.words(count)[::-1]
    mine, other = best_seconds(
        lambda: [ours[word] for word in asked], lambda: [theirs[word] for word in asked], rounds=3
    )
    yield Result(job.format("m[key]"), "dict", 1e9 * mine / count, 1e9 * other / count, "ns a key")


def run() -> Iterator[Result]:
    yield from against_bbhash("10^6 random ints", inputs.random_ints(COUNT))
    yield from against_bbhash("10^6 sequential ints", np.arange(COUNT))
    yield from against_dict(inputs.words(500_000))
