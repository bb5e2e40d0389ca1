"""BloomFilter against abloom, fastbloom-rs and rbloom, all sized for 1%."""

import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np

import unihash

from . import inputs
from .loops import ask_for
from .registry import Chart, Lazy, Timed, Value, case

abloom, fastbloom, rbloom = map(Lazy, ["abloom", "fastbloom_rs", "rbloom"])

RATE = 0.01
JOBS = ["`update`", "`contains_many`, hits", "`contains_many`, misses"]
JOBS += ["`add`", "`in`, hits", "`in`, misses"]


def peer_classes():
    """abloom's default and rbloom use hash(), which a str caches, and so cannot be saved."""
    return {
        "abloom": abloom.BloomFilter,
        "abloom, saveable": partial(abloom.BloomFilter, serializable=True),
        "fastbloom-rs": fastbloom.BloomFilter,
        "rbloom": rbloom.Bloom,
    }


def filled(make, keys):
    bloom = make(len(keys), RATE)
    if hasattr(bloom, "add_str_batch"):
        (bloom.add_str_batch if isinstance(keys[0], str) else bloom.add_int_batch)(keys)
    else:
        bloom.update(keys)
    return bloom


def filled_singly(make, keys):
    bloom = make(len(keys), RATE)
    for key in keys:
        bloom.add(key)


def found(bloom, keys):
    if isinstance(bloom, unihash.BloomFilter):
        return bloom.contains_many(keys)
    if isinstance(bloom, fastbloom.BloomFilter):
        batch = bloom.contains_str_batch if isinstance(keys[0], str) else bloom.contains_int_batch
        return batch(keys, check_type=False)
    return list(map(bloom.__contains__, keys))


def bits(bloom):
    if isinstance(bloom, fastbloom.BloomFilter):
        return bloom.config().size()
    return bloom.size_in_bits if isinstance(bloom, rbloom.Bloom) else bloom.bit_count


@case(
    race={
        "bloom": [
            {"keys": "words", "size": inputs.WORDS},
            {"keys": ["random ints", "dense ints"], "size": 10**6},
        ]
    },
    dashboard={"keys": ["random ints", "words"], "size": 200_000},
    time=Chart(JOBS, "Bloom filter", "ns per key"),
    size=Chart("size", "Size of a Bloom filter", "bits per key"),
    false_positives=Chart("false positives", "False positives of a filter sized for 1%", "%"),
)
def filters(keys, size):
    """The peers get lists, which is their fastest input."""
    present, absent = inputs.present_and_absent(keys, size)
    hits, misses = inputs.listed(present), inputs.listed(absent)
    ours, batch_limit = filled(unihash.BloomFilter, present), 1.0 if keys == "words" else 0.2

    @cache
    def theirs():
        blooms = {name: filled(make, hits) for name, make in peer_classes().items()}
        assert all(all(found(bloom, hits)) for bloom in (ours, *blooms.values()))
        return blooms

    def timed(job, step, mine, peers, our_keys, their_keys, limit):
        def rivals():
            return {name: partial(step, peer, their_keys) for name, peer in peers().items()}

        sides = partial(step, mine, our_keys), rivals
        return Timed(f"{job}, {keys}", size, *sides, alias=job, targets={"rbloom": limit})

    def value(job, unit, mine, measure):
        def rivals():
            return {name: measure(bloom) for name, bloom in theirs().items()}

        return Value(f"{job}, {keys}", unit, mine, rivals, alias=job)

    def rate(bloom):
        return 100 * float(np.mean(found(bloom, misses)))

    yield timed("`update`", filled, unihash.BloomFilter, peer_classes, present, hits, batch_limit)
    yield timed("`contains_many`, hits", found, ours, theirs, present, hits, batch_limit)
    yield timed("`contains_many`, misses", found, ours, theirs, absent, misses, batch_limit)
    yield timed("`add`", filled_singly, unihash.BloomFilter, peer_classes, hits, hits, None)
    yield timed("`in`, hits", ask_for, ours, theirs, hits, hits, 1.3)
    yield timed("`in`, misses", ask_for, ours, theirs, misses, misses, 1.3)
    yield value("size", "bits", 8 * ours.nbytes / size, lambda bloom: bits(bloom) / size)
    yield value("false positives", "%", rate(ours), rate)


@case(dashboard={"mmap": [False, True]}, load=Chart("load", "Open a saved file of 12 MB", "ns"))
def files(mmap):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bloom.unihash")
        unihash.BloomFilter(10**7).save(path)
        yield Timed("load", 1, partial(unihash.load, path, mmap=mmap))
