"""FeatureReader, which takes batches of items to a sink, on as many threads as are asked for."""

import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int, show
from unihash._base.seeds import SeedStream
from unihash._hashing.function import draw_compiled
from unihash._inputs.rows import read_items
from unihash._text.feed import feed
from unihash._text.shingle_hasher import ShingleHasher, Sink
from unihash._text.shingler import Shingler
from unihash._text.tally import TallySink
from unihash.families import HashFamily

Item = str | Iterable[Any]
SinkT = TypeVar("SinkT", bound=Sink)

_MAX_THREADS = 1024
_PARTS_PER_THREAD = 4  # so that a part of long items does not keep the other threads waiting


def check_shingler(shingler: object, default: Shingler) -> Shingler:
    """The `shingler=` argument of a sketch, with `default` for None."""
    if shingler is None:
        return default
    # The compiled pass would not see what a subclass overrides.
    if type(shingler) is not Shingler:
        raise TypeError(
            f"shingler must be a Shingler, not {show(shingler)}; "
            "to read text in another way, pass lists of features"
        )
    return shingler


class FeatureReader:
    """Reads items as the 64-bit hashes of their features. Threads may share it."""

    def __init__(self, shingler: Shingler, family: HashFamily, seed: int) -> None:
        salt = SeedStream(seed, "features").word()
        self._hasher = ShingleHasher(draw_compiled(family, 2**64, seed), salt, shingler)

    def hash_feature(self, feature: object) -> int:
        return self._hasher.hash_feature(feature)

    def read(
        self,
        items: list[Any],
        sink_for: Callable[[slice], SinkT],
        threads: int | None,
        *,
        takes_weights: bool = True,
    ) -> list[SinkT]:
        """Feeds consecutive parts of `items` each to its own sink, and returns those in order."""

        def read_part(start: int, part: list[Any]) -> SinkT:
            sink = sink_for(slice(start, start + len(part)))
            feed(self._hasher, part, sink, takes_weights, start)
            return sink

        threads = _usable_cores() if threads is None else threads
        threads = check_int("threads", threads, 1, _MAX_THREADS)
        if threads == 1 or len(items) < 2:
            return [read_part(0, items)]

        from concurrent.futures import ThreadPoolExecutor  # slow to import, and seldom needed

        step = -(-len(items) // (threads * _PARTS_PER_THREAD))
        starts = range(0, len(items), step)
        parts = [items[start : start + step] for start in starts]
        with ThreadPoolExecutor(threads) as pool:
            try:
                return list(pool.map(read_part, starts, parts))
            finally:
                for part in parts:
                    part.clear()  # after an error or Ctrl-C, each thread stops at its next item

    def tally(
        self, items: Iterable[Item], threads: int | None = 1, *, counts: bool = True
    ) -> tuple[NDArray[np.int64], NDArray[np.uint64], NDArray[np.float64]]:
        """`starts, hashes, totals`: item i has the distinct `hashes[starts[i]:starts[i + 1]]`.

        They ascend, and `totals` says how often each occurs. It is empty without `counts`.
        """
        return joined(self.read(read_items(items), lambda part: TallySink(counts), threads))


def joined(sinks: Iterable[TallySink]) -> tuple[NDArray[np.int64], NDArray[Any], NDArray[Any]]:
    """The results of consecutive sinks as one."""
    results = [sink.result() for sink in sinks]
    if len(results) == 1:
        return results[0]
    starts, keys, totals = zip(*results, strict=True)
    lengths = np.concatenate([[0], *map(np.diff, starts)])
    return np.cumsum(lengths), np.concatenate(keys), np.concatenate(totals)


def _usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MAX_THREADS)
