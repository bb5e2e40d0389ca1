"""What `find_duplicates` returns."""

from typing import Any

import attrs
import numpy as np

from unihash._base.arrays import Ints
from unihash._base.exports import exported
from unihash._grouping.graph import components, groups_of, survivors
from unihash.dedupe._columns import Columns
from unihash.dedupe._links import ScoredPairs, SearchResult
from unihash.dedupe._page import Place, fragment, page
from unihash.dedupe._pairs import RecordPairs
from unihash.dedupe._records import BLANK
from unihash.dedupe._review import Review


@exported()
@attrs.frozen(eq=False, repr=False)
class Duplicates:
    """The result of `find_duplicates`. Records are identified by their positions, from 0.

    With `against`, j is a position in the reference, `keep` has the records that match nothing in
    it, and `groups` has all the other records. Those that share a match are in one group, and a
    group may have a single record.

    Jupyter shows the page of `to_html`. The result holds on to the records for that page, but its
    pickle does not, so an unpickled result shows only a summary.

    Attributes:
        pairs: A sorted sequence of `(i, j, similarity)` with i < j. `pairs.to_arrays()` returns it
            as three arrays.
        groups: The connected components of the pairs, as sorted lists of two or more records.
        keep: The records that remain after deduplication. Going through the records in order, each
            is dropped if it forms a pair with one that was kept.
        method: The method that was used, which is never "auto".
        threshold: The threshold that was used.
        exhaustive: True if the search considered every pair, and False if it was approximate and
            may have missed some.
    """

    pairs: RecordPairs
    groups: list[list[int]]
    keep: list[int]
    method: str
    threshold: float
    exhaustive: bool
    _review: Review | None = attrs.field(init=False, default=None)

    def __reduce__(self) -> tuple[Any, ...]:
        # Without the review, which holds the records themselves.
        fields = self.pairs, self.groups, self.keep, self.method, self.threshold, self.exhaustive
        return Duplicates, fields

    def to_html(self) -> str:
        """Returns a self-contained HTML page for reviewing the result. It quotes some records."""
        return self._page("position", _position)

    def _repr_html_(self) -> str:
        return fragment(repr(self)[1:-1], self._evidence(), "position", _position)

    def _page(self, heading: str, place: Place) -> str:
        return page(fragment(repr(self)[1:-1], self._evidence(), heading, place))

    def _evidence(self) -> Review | None:
        return getattr(self, "_review", None)  # the first release's pickles leave it unset

    def _warnings(self) -> list[str]:
        review = self._evidence()
        return review.warnings() if review else []

    def __repr__(self) -> str:
        pairs, groups = len(self.pairs), len(self.groups)
        return (
            f"<Duplicates by {self.method} at {self.threshold:g}: "
            f"{pairs:,} pair{'s' * (pairs != 1)}, "
            f"{groups:,} group{'s' * (groups != 1)}, {len(self.keep):,} to keep>"
        )


def _position(side: int, record: int) -> str:
    return str(record)


def duplicates_of(
    result: SearchResult, method: str, sides: list[Columns], ignored: list[object]
) -> Duplicates:
    places, links = result.places[0], result.links
    records = np.flatnonzero(places != BLANK)
    texts, counts = places[records], result.distinct_counts
    roots = components(sum(counts), links.first, links.second)[texts]
    if len(counts) == 1:
        grouped = np.bincount(roots)[roots] > 1
        dropped = np.ones(len(records), bool)
        dropped[_kept(texts, links)] = False
        pairs = RecordPairs(places, None, links)
    else:
        grouped = dropped = np.bincount(links.first, minlength=counts[0])[texts] > 0
        pairs = RecordPairs(
            places, result.places[1], links._replace(second=links.second - counts[0])
        )
    groups = groups_of(roots[grouped], records[grouped])
    keep = np.delete(np.arange(len(places)), records[dropped]).tolist()
    found = Duplicates(pairs, groups, keep, method, result.threshold, result.exhaustive)
    object.__setattr__(found, "_review", Review(method, result, sides, ignored, groups, len(keep)))
    return found


def _kept(texts: Ints, links: ScoredPairs) -> Ints:
    """The first copy of each text that pairs with no earlier one that is kept."""
    _, firsts = np.unique(texts, return_index=True)
    ends = firsts[links.first], firsts[links.second]
    ordered = ScoredPairs.of_ends(*ends, links.similarity).sorted()
    kept: Ints = firsts[survivors(len(texts), ordered.first, ordered.second)[firsts]]
    return kept
