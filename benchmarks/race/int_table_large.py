"""IntTable against pandas at 10^8 keys, each in a process of its own. It needs about 8 GB."""

import multiprocessing
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.race._harness import Result
from benchmarks.race.int_table import Ours, Pandas

COUNT = 10**8
ASKED = 10**7


def measure(kind):
    """The seconds to build, the ns of a hit, and the peak GB, of which the input takes 1.6."""
    positions = np.arange(COUNT)
    keys = positions * 0x2545F4914F6CDD1D  # odd, so the products are distinct
    order = np.random.default_rng(0).integers(0, COUNT, ASKED)
    asked = keys[order]
    kind(keys[:9], positions[:9])  # imports, outside the clock
    start = time.perf_counter()
    table = kind(keys, positions)
    built = time.perf_counter()
    found = table.hits(asked)
    done = time.perf_counter()
    assert np.array_equal(found, order)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return built - start, (done - built) / ASKED * 1e9, peak


def run() -> Iterator[Result]:
    figures = []
    for kind in Ours, Pandas:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            figures.append(process.submit(measure, kind).result())
    jobs = {"`from_arrays`": "s", "`get_many`": "ns a key", "peak memory with the input": "GB"}
    for (job, unit), ours, theirs in zip(jobs.items(), *figures, strict=True):
        yield Result(f"{job}, 10^8 keys", "pandas", ours, theirs, unit)
