"""BloomFilter against abloom, fastbloom-rs and rbloom, all sized for 1%."""

from collections.abc import Iterator
from functools import partial

import abloom
import fastbloom_rs
import numpy as np
import rbloom

from benchmarks.race._harness import Result, timed
from benchmarks.suite import inputs
from benchmarks.suite.loops import ask_for
from unihash import BloomFilter

RATE = 0.01
INTS = 10**6
# abloom's default and rbloom use hash(), which a str caches, and so cannot be saved.
PEERS = {
    "abloom": abloom.BloomFilter,
    "abloom, saveable": partial(abloom.BloomFilter, serializable=True),
    "fastbloom-rs": fastbloom_rs.BloomFilter,
    "rbloom": rbloom.Bloom,
}


def filled(make, keys):
    bloom = make(len(keys), RATE)
    if isinstance(bloom, fastbloom_rs.BloomFilter):
        (bloom.add_str_batch if isinstance(keys[0], str) else bloom.add_int_batch)(keys)
    else:
        bloom.update(keys)
    return bloom


def filled_singly(make, keys):
    bloom = make(len(keys), RATE)
    for key in keys:
        bloom.add(key)


def found(bloom, keys):
    if isinstance(bloom, BloomFilter):
        return bloom.contains_many(keys)
    if isinstance(bloom, fastbloom_rs.BloomFilter):
        batch = bloom.contains_str_batch if isinstance(keys[0], str) else bloom.contains_int_batch
        return batch(keys, check_type=False)
    return list(map(bloom.__contains__, keys))


def bits(bloom):
    if isinstance(bloom, fastbloom_rs.BloomFilter):
        return bloom.config().size()
    return bloom.size_in_bits if isinstance(bloom, rbloom.Bloom) else bloom.bit_count


def compare(label, keys, others, batch_limit) -> Iterator[Result]:
    """The peers get lists, which is their fastest input."""
    count = len(keys)
    listed, others_listed = (k if isinstance(k, list) else k.tolist() for k in (keys, others))
    ours, theirs = filled(BloomFilter, keys), {n: filled(m, listed) for n, m in PEERS.items()}
    assert all(all(found(bloom, listed)) for bloom in (ours, *theirs.values()))

    for job, step, mine, peers, argument, their_argument, limit in [
        ("`update`", filled, BloomFilter, PEERS, keys, listed, batch_limit),
        ("`contains_many`, hits", found, ours, theirs, keys, listed, batch_limit),
        ("`contains_many`, misses", found, ours, theirs, others, others_listed, batch_limit),
        ("`add`", filled_singly, BloomFilter, PEERS, listed, listed, None),
        ("`in`, hits", ask_for, ours, theirs, listed, listed, 1.3),
        ("`in`, misses", ask_for, ours, theirs, others_listed, others_listed, 1.3),
    ]:
        rivals = {name: partial(step, peer, their_argument) for name, peer in peers.items()}
        targets = {"rbloom": limit} if limit else {}
        yield timed(
            f"{job}, {label}", count, partial(step, mine, argument), rivals, targets=targets
        )
    sizes = {name: bits(bloom) / count for name, bloom in theirs.items()}
    yield Result(f"size, {label}", "bits", 8 * ours.nbytes / count, sizes)
    rates = {name: 100 * np.mean(found(bloom, others_listed)) for name, bloom in theirs.items()}
    yield Result(f"false positives, {label}", "%", 100 * found(ours, others).mean(), rates)


def run() -> Iterator[Result]:
    words = inputs.words(inputs.WORDS)
    yield from compare("words", words, [word + "#" for word in words], 1.0)
    yield from compare("random ints", *np.split(inputs.random_ints(2 * INTS), 2), 0.2)
    yield from compare("dense ints", *np.split(np.arange(2 * INTS), 2), 0.2)
