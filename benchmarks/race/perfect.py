"""MinimalPerfectHash against bbhash and phobic, and PerfectMap against other static maps."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import bbhash
import fastconstmap
import marisa_trie
import numpy as np
import phobic

from benchmarks.race._harness import Result, held_bytes, timed
from benchmarks.race.tables import shuffled
from benchmarks.suite import inputs
from benchmarks.suite.loops import look_up
from unihash import MinimalPerfectHash, PerfectMap

COUNT = 10**6
GAMMA = 1.0  # bbhash at its smallest
PHOBIC_BUCKETS = {"phobic, fast": 2, "phobic, small": 4}  # larger ones take far longer to build


def saved_bits(save: Callable[[str], object], count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "saved")
        save(str(path))
        return 8 * path.stat().st_size / count


def hashes(label: str, keys: np.ndarray) -> Iterator[Result]:
    """Each peer gets the keys in the form that it takes fastest."""
    listed, rows = keys.tolist(), keys.view(np.uint8).reshape(-1, 8)
    packed = list(map(bytes, rows))
    options = {"load_factor": 1.0, "num_threads": 1, "seed": 0, "assume_unique": True}
    builds = {"bbhash": partial(bbhash.PyMPHF, listed, COUNT, 1, GAMMA)} | {
        name: partial(phobic.build, packed, bucket_size=size, **options)
        for name, size in PHOBIC_BUCKETS.items()
    }
    ours, theirs = MinimalPerfectHash(keys), {name: build() for name, build in builds.items()}
    bb = theirs.pop("bbhash")
    batches = {name: partial(h.lookup_fixed, rows, num_threads=1) for name, h in theirs.items()}
    batches["bbhash"] = partial(bb.lookup_many, listed)
    for positions in ours.many(keys), *(batch() for batch in batches.values()):
        assert np.array_equal(np.sort(positions), np.arange(COUNT, dtype=np.uint64))

    sizes = {name: 8 * len(h.to_bytes()) / COUNT for name, h in theirs.items()}
    sizes["bbhash"] = saved_bits(bb.save, COUNT)
    size, targets = saved_bits(ours.save, COUNT), {"bbhash": 2.4 / sizes["bbhash"]}
    yield Result(f"saved size, {label}", "bits", size, sizes, targets=targets)
    build = partial(MinimalPerfectHash, keys)
    yield timed(f"build, {label}", COUNT, build, builds, targets={"bbhash": 1})
    yield timed(
        f"`many`, {label}", COUNT, partial(ours.many, keys), batches, targets={"bbhash": 0.1}
    )
    singles = {name: partial(look_up, h, packed) for name, h in theirs.items()}
    singles["bbhash"] = lambda: list(map(bb.lookup, listed))
    yield timed(f"`h(key)`, {label}", COUNT, lambda: list(map(ours, listed)), singles)


def maps(words: list[str]) -> Iterator[Result]:
    """The trie gives each word a number of its own choice, and so stores no values."""
    count, model = len(words), dict(zip(words, range(len(words)), strict=True))
    builds = {
        "fastconstmap": partial(fastconstmap.VerifiedConstMap, model),
        "marisa-trie": partial(marisa_trie.Trie, words),
    }
    ours, constant, trie = PerfectMap(model), *(build() for build in builds.values())
    yield timed("`PerfectMap`: build", count, partial(PerfectMap, model), builds)

    hits, misses = shuffled(words, count), [word + "#" for word in words]
    assert ours.get_many(hits) == constant.get_many(hits) == list(map(model.get, hits))
    assert all(word in trie for word in hits) and not any(map(trie.get, misses))
    for kind, asked in ("hits", hits), ("misses", misses):
        assert ours.get_many(asked, None) == constant.get_many(asked) == list(map(model.get, asked))
        peers = {
            "dict": lambda asked=asked: list(map(model.get, asked)),
            "fastconstmap": partial(constant.get_many, asked),
            "marisa-trie": lambda asked=asked: list(map(trie.get, asked)),
        }
        job, targets = f"`PerfectMap`: `get_many`, {kind}", {"fastconstmap": 1.5}
        yield timed(job, count, partial(ours.get_many, asked, None), peers, targets=targets)
    rivals = {"dict": model, "fastconstmap": constant, "marisa-trie": trie}
    peers = {name: partial(look_up, mapping, hits) for name, mapping in rivals.items()}
    yield timed("`PerfectMap`: `m[key]`", count, partial(look_up, ours, hits), peers)

    text = " ".join(words)
    sizes = {
        "dict": held_bytes(lambda: dict(zip(text.split(), range(count), strict=True))) / count,
        "fastconstmap": saved_bits(constant.save, count) / 8,
        "marisa-trie": saved_bits(trie.save, count) / 8,
    }
    yield Result("`PerfectMap`: size", "bytes", saved_bits(ours.save, count) / 8, sizes)


def run() -> Iterator[Result]:
    yield from hashes("random ints", inputs.random_ints(COUNT))
    yield from hashes("dense ints", np.arange(COUNT))
    yield from maps(inputs.words(inputs.WORDS))
