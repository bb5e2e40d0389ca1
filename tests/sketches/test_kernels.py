"""Each vector kernel that this processor has gives what the portable one gives."""

import numpy as np
import pytest

from unihash import MinHash, SimHash
from unihash.sketches._sinks import KERNELS, MinHashSink, SimHashSink

COUNTS = [0, 1, 2, 3, 17, 254, 255, 256, 511, 3000]
SETS = [list(range(count)) for count in COUNTS] + [["same"] * 1000]
WEIGHTED = [
    dict(enumerate(weights.tolist()))
    for count in COUNTS
    for weights in (np.random.default_rng(count).normal(size=count), np.full(count, 0.1))
]


@pytest.mark.parametrize("size", [1, 15, 16, 63, 64, 65, 127, 128, 129, 300])
def test_signatures(size):
    minhash = MinHash(size)
    default = minhash.signatures(SETS)
    for name in KERNELS:
        found = np.zeros_like(default)
        sink = MinHashSink(minhash._multipliers, found, name)
        minhash._reader.read(SETS, lambda part, sink=sink: sink, 1)
        assert np.array_equal(found, default), name


def fingerprints_and_doubts(kernels):
    items = SETS + WEIGHTED
    words = np.zeros((len(items), 2), np.uint64)
    sink = SimHashSink(words, np.zeros(len(items), bool), 0, kernels)
    SimHash()._reader.read(items, lambda part: sink, 1)
    return words.tolist(), sink.doubts


def test_fingerprints():
    default = fingerprints_and_doubts(None)
    assert KERNELS[0] == "portable"
    for name in KERNELS:
        assert fingerprints_and_doubts(name) == default, name
