"""FeatureReader, which takes batches of items to a sink, on as many threads as are asked for."""

import functools
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import show
from unihash._base.seeds import SeedStream
from unihash._base.threads import check_threads, map_in_threads, split
from unihash._grouping.ragged import concatenate_ragged
from unihash._hashing.function import draw_compiled
from unihash._inputs.rows import read_items
from unihash._text.feed import feed, feed_one
from unihash._text.shingle_hasher import ShingleHasher, Sink
from unihash._text.shingler import Shingler
from unihash._text.tally import TallySink
from unihash.families import HashFamily

Item = str | Iterable[Any]
SinkT = TypeVar("SinkT", bound=Sink)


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
        self.read_one = functools.partial(feed_one, self._hasher)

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
        threads = check_threads(threads)
        parts = [(rows, items[rows]) for rows in split(len(items), threads)]

        def read_part(part: tuple[slice, list[Any]]) -> SinkT:
            rows, chosen = part
            sink = sink_for(rows)
            feed(self._hasher, chosen, sink, takes_weights, rows.start)
            return sink

        def abandon() -> None:
            for _, chosen in parts:
                chosen.clear()  # each thread then stops at its next item

        return map_in_threads(read_part, parts, threads, abandon)

    def tally(
        self, items: Iterable[Item], threads: int | None = 1, *, counts: bool = True
    ) -> tuple[NDArray[np.int64], NDArray[np.uint64], NDArray[np.float64]]:
        """`starts, hashes, totals`: item i has the distinct `hashes[starts[i]:starts[i + 1]]`.

        They ascend, and `totals` says how often each occurs. It is empty without `counts`.
        """
        sinks = self.read(read_items(items), lambda part: TallySink(counts), threads)
        return concatenate_ragged([sink.result() for sink in sinks])
