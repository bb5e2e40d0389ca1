"""The perfect hash, PerfectMap, the Bloom filter and their files."""

import os
from functools import partial

import unihash

from . import inputs
from .measuring import Figures, tracker, unless_too_old

SINGLES = 50_000
KINDS = ("random ints", "words")
PERFECT_JOBS = ("build", "many", "PerfectMap build", "PerfectMap m[k]")
BLOOM_JOBS = ("update", "batch of hits", "batch of misses", "add", "in")


def _keys_and_others(kind):
    if kind == "words":
        words = inputs.words(400_000)
        return words[:200_000], words[200_000:], words[:SINGLES]
    both = inputs.random_ints(2 * 10**6)
    return both[: 10**6], both[10**6 :], both[:SINGLES].tolist()


def _measure_perfect(figures, kind, keys, others, few):
    items = dict.fromkeys(few, 0)
    perfect, mapping = unihash.MinimalPerfectHash(keys), unihash.PerfectMap(items)
    jobs = [
        (lambda: unihash.MinimalPerfectHash(keys), len(keys)),
        (lambda: perfect.many(keys), len(keys)),
        (lambda: unihash.PerfectMap(items), SINGLES),
        (lambda: [mapping[key] for key in few], SINGLES),
    ]
    for name, job in zip(PERFECT_JOBS, jobs, strict=True):
        figures.time(("perfect", name, kind), *job)
    perfect.save("perfect.unihash")
    figures["bits", "perfect"] = 8 * os.path.getsize("perfect.unihash") / len(keys)


def _measure_bloom(figures, kind, keys, others, few):
    def filled():
        bloom = unihash.BloomFilter(len(keys))
        bloom.update(keys)
        return bloom

    bloom = filled()
    jobs = [
        (filled, len(keys)),
        (lambda: bloom.contains_many(keys), len(keys)),
        (lambda: bloom.contains_many(others), len(others)),
        (lambda: list(map(unihash.BloomFilter(SINGLES).add, few)), SINGLES),
        (lambda: [key in bloom for key in few], SINGLES),
    ]
    for name, job in zip(BLOOM_JOBS, jobs, strict=True):
        figures.time(("bloom", name, kind), *job)
    figures["bits", "bloom"] = 8 * bloom.nbytes / len(keys)
    figures["rate", kind] = 100 * float(bloom.contains_many(others).mean())


class StaticSets:
    def setup_cache(self):
        figures = Figures()
        for kind in reversed(KINDS):  # the sizes that count are those of the ints
            for measure in _measure_perfect, _measure_bloom:
                with unless_too_old():
                    measure(figures, kind, *_keys_and_others(kind))
        with unless_too_old():
            unihash.BloomFilter(10**7).save("bloom.unihash")
            for mmap in False, True:
                figures.time(("load", mmap), partial(unihash.load, "bloom.unihash", mmap=mmap), 1)
        return figures

    track_perfect = tracker(
        "perfect", "Minimal perfect hashing", "ns per key", job=PERFECT_JOBS, keys=KINDS
    )
    track_bloom = tracker("bloom", "Bloom filter", "ns per key", job=BLOOM_JOBS, keys=KINDS)
    track_bloom_false_positives = tracker(
        "rate", "False positives of a Bloom filter sized for 1%", "%", keys=KINDS
    )
    track_size = tracker(
        "bits",
        "Size of a perfect hash or a filter",
        "bits per key",
        kind=["perfect", "bloom"],
    )
    track_load = tracker("load", "Open a saved file of 12 MB", "ns", mmap=[False, True])
