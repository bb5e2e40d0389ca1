"""What every method is given, and what it gives back."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Floats, Ints
from unihash._grouping.ragged import blocks

Progress = Callable[[str, float, float], None]

MAX_LINKS = 50_000_000
_CHARACTERS_A_BATCH = 2**21


def ignore_progress(step: str, done: float, total: float) -> None:
    pass


@attrs.frozen
class Corpus:
    """Distinct texts, none of them blank.

    With a `split`, the texts from there on are the reference, and only pairs across it count.
    """

    texts: list[str]
    split: int | None = None
    report: Progress = ignore_progress

    @property
    def firsts(self) -> range:
        """The texts that may come first in a pair."""
        return range(len(self.texts))[: self.split]

    @property
    def seconds(self) -> range:
        """The texts that may come second."""
        return range(len(self.texts))[self.split :]

    def batches(self, step: str) -> Iterator[list[str]]:
        """All the texts, in lists that are fast to process, with progress reported as `step`."""
        characters = np.cumsum(np.fromiter(map(len, self.texts), np.int64, len(self.texts)))
        for start, stop in blocks(characters, _CHARACTERS_A_BATCH):
            self.report(step, start, len(self.texts))
            yield self.texts[start:stop]


class ScoredPairs(NamedTuple):
    """Scored pairs of positions in a corpus, the lower one first."""

    first: Ints
    second: Ints
    similarity: Floats

    @classmethod
    def of_ends(cls, one: Ints, other: NDArray[np.integer], similarity: Floats) -> "ScoredPairs":
        """From pairs whose ends come in either order."""
        return cls(np.minimum(one, other), np.maximum(one, other), similarity)

    @classmethod
    def of_equal(cls, ours: Sequence[Hashable], theirs: Sequence[Hashable]) -> "ScoredPairs":
        """The keys that two sides share. Each side's are distinct; theirs count on from ours."""
        place_of = {key: place for place, key in enumerate(theirs, len(ours))}
        partners = np.array([place_of.get(key, -1) for key in ours], np.int64)
        first = np.flatnonzero(partners >= 0)
        return cls(first, partners[first], np.ones(len(first)))

    def take(self, which: Ints | NDArray[np.bool_] | slice) -> "ScoredPairs":
        return ScoredPairs(self.first[which], self.second[which], self.similarity[which])

    def rows(self) -> Iterator[tuple[int, int, float]]:
        return zip(self.first.tolist(), self.second.tolist(), self.similarity.tolist(), strict=True)

    def at_least(self, threshold: float) -> "ScoredPairs":
        return self.take(self.similarity >= threshold)

    def sorted(self) -> "ScoredPairs":
        # The stable sort makes use of the long ascending runs that pairs come in.
        return self.take(np.argsort(self.first << 32 | self.second, kind="stable"))


@attrs.frozen(eq=False)
class SearchResult:
    """What a method has found. Positions count the distinct records, with the reference's last.

    places: for each record of each side, its distinct one among that side's, or BLANK.
    links: the pairs that reach the threshold, sorted.
    decisions: gives the scores that the threshold was held against, some below it too.
    column_shares: each column's share of the weight, if the method weighs columns.
    """

    places: list[Ints]
    links: ScoredPairs
    threshold: float
    exhaustive: bool
    has_gap: bool
    decisions: Callable[[], ScoredPairs]
    column_shares: Floats | None = None

    @property
    def distinct_counts(self) -> list[int]:
        return [int(places.max(initial=-1)) + 1 for places in self.places]


def concatenate(chunks: Iterable[ScoredPairs]) -> ScoredPairs:
    none = ScoredPairs(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
    return ScoredPairs(*map(np.concatenate, zip(none, *chunks, strict=True)))


def limited(chunks: Iterable[ScoredPairs], threshold: float) -> Iterator[ScoredPairs]:
    """`chunks`, until they hold more pairs than are worth keeping in memory."""
    count = 0
    for chunk in chunks:
        count += len(chunk.first)
        if count > MAX_LINKS:
            raise MemoryError(
                f"more than {MAX_LINKS:,} pairs of different records reach the threshold "
                f"{threshold:g}: raise it, or leave out columns of ids and row numbers"
            )
        yield chunk
