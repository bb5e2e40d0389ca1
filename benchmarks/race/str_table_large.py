"""A StrTable that grows to 10^8 URLs, beside itself at 10^6. It needs about 12 GB."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite.inputs import urls
from unihash import StrTable

BATCH = 10**6


def run() -> Iterator[Result]:
    table, seconds, key_bytes, figures = StrTable(), 0.0, 0, {}
    for number in range(100):
        keys = urls(BATCH, seed=number, first=number * BATCH)
        start = time.perf_counter()
        codes = table.factorize(keys)
        seconds += time.perf_counter() - start
        key_bytes += keys.buffers()[2].size
        if len(table) in (10**6, 10**7, 10**8):
            order = np.random.default_rng(0).permutation(BATCH)
            asked = keys.take(order)
            table.shrink()
            assert np.array_equal(table.get_many(asked), codes[order])
            [lookups] = best_seconds(lambda asked=asked: table.get_many(asked))
            beside = (table.nbytes - key_bytes) / len(table)
            figures[len(table)] = 1e9 * seconds / len(table), 1e9 * lookups / BATCH, beside
    jobs = {
        "growing by 10^6": "ns a key",
        "`get_many`": "ns a key",
        "beside the keys": "bytes a key",
    }
    for size in 10**7, 10**8:
        for (job, unit), ours, small in zip(
            jobs.items(), figures[size], figures[BATCH], strict=True
        ):
            yield Result(f"{job}, {size:,} URLs", "itself at 10^6", ours, small, unit)
