"""The perfect hash, PerfectMap, the Bloom filter and their files."""

import os
import timeit

import unihash
from unihash import BloomFilter, MinimalPerfectHash, PerfectMap

from . import inputs

SINGLES = 50_000
KINDS = ("random ints", "words")
JOBS = (
    "perfect build",
    "perfect many",
    "map build",
    "map lookup",
    "bloom update",
    "bloom hits",
    "bloom misses",
    "bloom in",
)


def _keys_and_others(kind):
    if kind == "words":
        words = inputs.words(400_000)
        return words[:200_000], words[200_000:]
    both = inputs.random_ints(2 * 10**6)
    return both[: 10**6], both[10**6 :]


def _nanoseconds(job, operations):
    return 1e9 * min(timeit.repeat(job, number=1, repeat=3)) / operations


def _measure(keys, others):
    def filled():
        bloom = BloomFilter(len(keys))
        bloom.update(keys)
        return bloom

    few = keys[:SINGLES] if isinstance(keys, list) else keys[:SINGLES].tolist()
    items = dict.fromkeys(few, 0)
    perfect, mapping, bloom = MinimalPerfectHash(keys), PerfectMap(items), filled()
    perfect.save("perfect.unihash")
    return {
        "perfect build": _nanoseconds(lambda: MinimalPerfectHash(keys), len(keys)),
        "perfect many": _nanoseconds(lambda: perfect.many(keys), len(keys)),
        "map build": _nanoseconds(lambda: PerfectMap(items), SINGLES),
        "map lookup": _nanoseconds(lambda: [mapping[key] for key in few], SINGLES),
        "bloom update": _nanoseconds(filled, len(keys)),
        "bloom hits": _nanoseconds(lambda: bloom.contains_many(keys), len(keys)),
        "bloom misses": _nanoseconds(lambda: bloom.contains_many(others), len(others)),
        "bloom in": _nanoseconds(lambda: [key in bloom for key in few], SINGLES),
        "perfect": 8 * os.path.getsize("perfect.unihash") / len(keys),
        "bloom": 8 * bloom.nbytes / len(keys),
        "rate": 100 * float(bloom.contains_many(others).mean()),
    }


class StaticSets:
    version = "1"

    def setup_cache(self):
        return {kind: _measure(*_keys_and_others(kind)) for kind in KINDS}

    def track_time(self, figures, keys, job):
        return figures[keys][job]

    track_time.params = (KINDS, JOBS)
    track_time.param_names = ("keys", "job")
    track_time.unit = "ns a key"

    def track_size(self, figures, kind):
        return figures["random ints"][kind]

    track_size.params = (("perfect", "bloom"),)
    track_size.param_names = ("kind",)
    track_size.unit = "bits a key"

    def track_bloom_false_positives(self, figures, keys):
        return figures[keys]["rate"]

    track_bloom_false_positives.params = (KINDS,)
    track_bloom_false_positives.param_names = ("keys",)
    track_bloom_false_positives.unit = "%"


class Load:
    """Opening a file of 12 MB."""

    params = ((False, True),)
    param_names = ("mmap",)
    version = "1"
    repeat, rounds, number, warmup_time = 5, 1, 3, 0

    def setup_cache(self):
        BloomFilter(10**7).save("bloom.unihash")
        return os.path.abspath("bloom.unihash")

    def time_load(self, path, mmap):
        unihash.load(path, mmap=mmap)
