"""Each SIMD kernel gives what the portable one gives."""

import numpy as np
import pytest

from tests.support import kernels_of
from unihash import MinHash, SimHash
from unihash.sketches._sinks import SimHashSink

COUNTS = [0, 1, 2, 3, 17, 254, 255, 256, 511, 3000]
SETS = [list(range(count)) for count in COUNTS] + [["same"] * 1000]
WEIGHTED = [
    dict(enumerate(weights.tolist()))
    for count in COUNTS
    for weights in (np.random.default_rng(count).normal(size=count), np.full(count, 0.1))
]


@pytest.mark.parametrize("size", [1, 15, 16, 63, 64, 65, 127, 128, 129, 300])
def test_signatures(size, instruction_set):
    found = MinHash(size).signatures(SETS)
    with kernels_of("portable"):
        assert np.array_equal(found, MinHash(size).signatures(SETS))


def fingerprints_and_doubts():
    items = SETS + WEIGHTED
    words = np.zeros((len(items), 2), np.uint64)
    sink = SimHashSink(words, np.zeros(len(items), bool), 0)
    SimHash()._reader.read(items, lambda part: sink, 1)
    return words.tolist(), sink.doubts


def test_fingerprints(instruction_set):
    found = fingerprints_and_doubts()
    with kernels_of("portable"):
        assert found == fingerprints_and_doubts()
