"""What a person needs in order to check a result: its doubts, and the records behind its scores."""

import functools

import attrs
import numpy as np

from unihash._base.arrays import Floats, Ints
from unihash._text.normalization import normalize
from unihash.dedupe._columns import Columns
from unihash.dedupe._links import ScoredPairs, SearchResult
from unihash.dedupe._records import BLANK
from unihash.text import shingles

NO_GAP = (
    "the scores show no gap between duplicates and records that are only similar, so any threshold "
    "will make mistakes: check the pairs near it before you delete anything"
)
_LARGE_SHARE, _FEWEST_LOST = 0.2, 5
_SAMPLE, _LEAST_AGREEMENT = 500, 0.3


@attrs.frozen(eq=False, slots=False)
class Review:
    """`sides` have the columns that were compared. `ignored` names those that hold ids."""

    method: str
    result: SearchResult
    sides: list[Columns]
    ignored: list[object]
    groups: list[list[int]]
    kept: int

    def warnings(self) -> list[str]:
        places, distinct = self.result.places[0], self.result.distinct_counts[0]
        found = [NO_GAP] if not self.result.has_gap and len(self.result.links.first) else []
        filled = int(np.count_nonzero(places != BLANK))
        distinct = filled if self.ignored else distinct  # as their ids differ
        lost = distinct + len(places) - filled - self.kept
        if len(self.sides) == 1 and lost >= max(_LARGE_SHARE * distinct, _FEWEST_LOST):
            found.append(
                f"many records would be dropped: {lost / distinct:.0%} of the {distinct:,} "
                "distinct records count as duplicates of a record that differs from them"
            )
        return found

    @functools.cached_property
    def decisions(self) -> ScoredPairs:
        return self.result.decisions()

    def closest_calls(self, count: int, above: bool) -> ScoredPairs:
        """The decisions nearest to the threshold on one side of it, the highest first."""
        scores, threshold = self.decisions.similarity, self.result.threshold
        chosen = np.flatnonzero((scores >= threshold) == above)
        chosen = chosen[np.argsort(np.abs(scores[chosen] - threshold), kind="stable")[:count]]
        return self._of_records(self.decisions.take(chosen[::-1] if above else chosen))

    def contradictions(self, column: int) -> tuple[float, ScoredPairs]:
        """Of a sample of the accepted pairs, the share that disagree in a column, and those."""
        accepted = self.decisions.at_least(self.result.threshold)
        sample = self._of_records(accepted.take(slice(0, None, len(accepted.first) // _SAMPLE + 1)))
        ours, theirs = self.sides[0].cells[column], self.sides[-1].cells[column]
        disagree = np.array([_disagree(ours[i], theirs[j]) for i, j, _ in sample.rows()], bool)
        return disagree.sum() / max(len(disagree), 1), sample.take(disagree)

    @functools.cached_property
    def column_shares(self) -> Floats:
        """Each column's share of the weight, or where a method has no weights, of the text."""
        if self.result.column_shares is not None:
            return self.result.column_shares
        lengths = [[sum(map(len, column)) for column in side.cells] for side in self.sides]
        shares: Floats = np.sum(lengths, axis=0) / max(np.sum(lengths), 1)
        return shares

    def cells(self, side: int, record: int) -> list[str]:
        return [column[record] for column in self.sides[side].cells]

    def _of_records(self, pairs: ScoredPairs) -> ScoredPairs:
        records = self._first_copies
        return ScoredPairs(records[pairs.first], records[pairs.second], pairs.similarity)

    @functools.cached_property
    def _first_copies(self) -> Ints:
        """For each distinct record, the position of its first copy on its side."""
        found = (np.unique(places, return_index=True) for places in self.result.places)
        return np.concatenate([positions[texts != BLANK] for texts, positions in found])


def _disagree(ours: str, theirs: str) -> bool:
    """Whether both cells are filled, and even the shorter shares few of its letter pairs."""
    first, second = (shingles(normalize(cell[:200]), 2) for cell in (ours, theirs))
    return len(first & second) < _LEAST_AGREEMENT * min(len(first), len(second))
