"""A StrTable that grows to 10^8 URLs. It needs about 12 GB."""

import time
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from benchmarks.race._harness import Result, timed
from benchmarks.suite.inputs import urls
from unihash import StrTable

BATCHES = 100


def measure(size) -> Iterator[Result]:
    table, batch, seconds, key_bytes = StrTable(), size // BATCHES, 0.0, 0
    samples = []
    for number in range(BATCHES):
        keys = urls(batch, seed=number, first=number * batch)
        start = time.perf_counter()
        table.factorize(keys)
        seconds += time.perf_counter() - start
        key_bytes += keys.buffers()[2].size
        samples.append(keys.take(np.arange(10_000)))
    order = np.random.default_rng(0).permutation(BATCHES * 10_000)
    asked = pa.concat_arrays(samples).take(order)
    table.shrink()
    assert np.array_equal(table.get_many(asked), order // 10_000 * batch + order % 10_000)
    yield Result(f"insert, in {BATCHES} batches", "ns", 1e9 * seconds / size, size=size)
    yield timed("`get_many`", len(asked), lambda: table.get_many(asked), {}, size=size)
    yield Result("memory beside the text", "bytes", (table.nbytes - key_bytes) / size, size=size)


def run() -> Iterator[Result]:
    for size in 10**6, 10**7, 10**8:
        yield from measure(size)
