"""IntTable against pandas at 10^8 keys, each in a process of its own. It needs about 8 GB."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.race._harness import Result, in_new_process, peak_gigabytes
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
    return built - start, (done - built) / ASKED * 1e9, peak_gigabytes()


def run() -> Iterator[Result]:
    figures = [in_new_process(measure, kind) for kind in (Ours, Pandas)]
    jobs = {"build": "s", "hit": "ns", "peak memory with the input": "GB"}
    for (job, unit), ours, theirs in zip(jobs.items(), *figures, strict=True):
        yield Result(f"`IntTable`: {job}", unit, ours, {"pandas": theirs})
