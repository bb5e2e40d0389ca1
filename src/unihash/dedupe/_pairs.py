"""The pairs of records, kept as pairs of distinct texts, since n copies make n**2 / 2 of them."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from unihash._base.array_sequence import ArraySequence
from unihash._base.arrays import Floats, Ints
from unihash._base.limits import check_memory
from unihash._grouping.ragged import blocks, ranges
from unihash.dedupe._links import ScoredPairs, concatenate
from unihash.dedupe._records import BLANK

_PAIRS_A_BLOCK = 2**18
_FIRST_FEW = 100


class RecordPairs(ArraySequence[tuple[int, int, float]]):
    """A sorted sequence of `(i, j, similarity)` tuples.

    `len` and iteration do not build the whole list, which is quadratic in the number of copies.
    """

    _label = "Pairs"

    def __init__(self, places: Ints, reference_places: Ints | None, links: ScoredPairs) -> None:
        """`links` pairs distinct texts; the places say which text each record and reference has."""
        self._places, self._reference_places, self._links = places, reference_places, links
        self._arrays: ScoredPairs | None = None
        copies = self._copies(places)
        if reference_places is None:
            count = copies[links.first] @ copies[links.second] + copies @ (copies - 1) // 2
        else:
            count = copies[links.first] @ self._copies(reference_places)[links.second]
        self._count = int(count)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[tuple[int, int, float]]:
        return itertools.chain.from_iterable(map(ScoredPairs.rows, self._blocks()))

    def __reduce__(self) -> tuple[Any, ...]:
        # Lists, since arrays pickled by NumPy 2 do not open under NumPy 1.24.
        reference = None if self._reference_places is None else self._reference_places.tolist()
        return _restore, (self._places.tolist(), reference, *(c.tolist() for c in self._links))

    def to_arrays(self) -> tuple[Ints, Ints, Floats]:
        """Returns the pairs as three NumPy arrays: i, j and the similarity."""
        check_memory(f"an array of {len(self):,} pairs", 2 * 24 * len(self))
        first, second, similarity = concatenate(self._blocks())
        return first, second, similarity

    def _boxed(self, start: int, stop: int) -> list[tuple[int, int, float]]:
        if self._arrays is None and stop <= _FIRST_FEW:
            return list(itertools.islice(self, start, stop))
        if self._arrays is None:
            self._arrays = ScoredPairs(*self.to_arrays())
        return list(self._arrays.take(slice(start, stop)).rows())

    def _best_matches(self) -> dict[int, tuple[int, float]]:
        """For each i that has a match in the reference, a j of the highest similarity, and that."""
        assert self._reference_places is not None
        texts, first_copies = np.unique(self._reference_places, return_index=True)
        links = self._links.take(np.lexsort((-self._links.second, self._links.similarity)))
        matches = first_copies[np.searchsorted(texts, links.second)]
        scored = zip(matches.tolist(), links.similarity.tolist(), strict=True)
        best = dict(zip(links.first.tolist(), scored, strict=True))  # the last one stays
        return {i: best[place] for i, place in enumerate(self._places.tolist()) if place in best}

    @staticmethod
    def _copies(places: Ints) -> Ints:
        return np.bincount(places[places != BLANK])

    def _blocks(self) -> Iterator[ScoredPairs]:
        """The pairs of a few records at a time: from each to its text's links, to their copies."""
        links, partners = self._links, self._reference_places
        if partners is None:
            partners = self._places
            copied = np.flatnonzero(self._copies(partners) > 1)
            mirrored = ScoredPairs(links.second, links.first, links.similarity)
            links = concatenate(
                [links, mirrored, ScoredPairs(copied, copied, np.ones(len(copied)))]
            )
            links = links.sorted()
        copies = self._copies(partners)
        by_text = np.argsort(partners, kind="stable")
        first_copy = np.searchsorted(partners[by_text], np.arange(len(copies)))
        link_starts = np.searchsorted(links.first, self._places)
        link_stops = np.searchsorted(links.first, self._places, side="right")
        pairs_before = np.concatenate([[0], np.cumsum(copies[links.second])])
        pair_totals = np.cumsum(pairs_before[link_stops] - pairs_before[link_starts])
        for start, stop in blocks(pair_totals, _PAIRS_A_BLOCK):
            starts = link_starts[start:stop]
            record, link = ranges(starts, link_stops[start:stop] - starts)
            text = links.second[link]
            which, copy = ranges(first_copy[text], copies[text])
            pairs = ScoredPairs(start + record[which], by_text[copy], links.similarity[link[which]])
            if self._reference_places is None:
                pairs = pairs.take(pairs.first < pairs.second)
            yield pairs.sorted()


def _restore(
    places: list[int],
    reference_places: list[int] | None,
    first: list[int],
    second: list[int],
    similarity: list[float],
) -> RecordPairs:
    """Pickles name this function, so it must keep its name and place."""
    links = ScoredPairs(np.array(first, np.int64), np.array(second, np.int64), np.array(similarity))
    reference = None if reference_places is None else np.array(reference_places, np.int64)
    return RecordPairs(np.array(places, np.int64), reference, links)
