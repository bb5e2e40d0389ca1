"""A StrTable that grows to 10^8 URLs, beside itself at 10^6. It needs about 12 GB."""

import time
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite.inputs import urls
from unihash import StrTable

BATCHES = 100
JOBS = {
    f"growing in {BATCHES} batches": "ns a key",
    "`get_many`": "ns a key",
    "memory beside the keys, after `shrink`": "bytes a key",
}


def measure(size):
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
    [lookups] = best_seconds(lambda: table.get_many(asked))
    return 1e9 * seconds / size, 1e9 * lookups / len(asked), (table.nbytes - key_bytes) / size


def run() -> Iterator[Result]:
    small = measure(10**6)
    for size in 10**7, 10**8:
        for (job, unit), ours, theirs in zip(JOBS.items(), measure(size), small, strict=True):
            yield Result(f"{job}, {size:,} URLs", "itself at 10^6", ours, theirs, unit)
