"""What `find_duplicates` returns."""

import attrs
import numpy as np

from unihash._base.arrays import Ints
from unihash._base.exports import exported
from unihash._grouping.graph import components, groups_of, survivors
from unihash.dedupe._links import Corpus, ScoredPairs
from unihash.dedupe._pairs import RecordPairs
from unihash.dedupe._records import BLANK


@exported()
@attrs.frozen(eq=False, repr=False)
class Duplicates:
    """The near duplicates among some records, which it names by their positions.

    pairs: a sequence of (i, j, similarity) with i < j, ascending; `to_arrays()` gives its columns.
    groups: the lists of two or more records that chains of pairs connect, ascending.
    keep: the records that remain if each, in order, is dropped where it pairs with one kept.
    method, threshold: those that were given, or chosen.
    exhaustive: whether the search finds every pair that reaches the threshold, or nearly all.

    With a reference, j is a position in it; `keep` has the records that match nothing there, and
    `groups` has all the others, together where shared matches connect them.
    """

    pairs: RecordPairs
    groups: list[list[int]]
    keep: list[int]
    method: str
    threshold: float
    exhaustive: bool

    def __repr__(self) -> str:
        pairs, groups = len(self.pairs), len(self.groups)
        return (
            f"<Duplicates by {self.method} at {self.threshold:g}: "
            f"{pairs:,} pair{'s' * (pairs != 1)}, "
            f"{groups:,} group{'s' * (groups != 1)}, {len(self.keep):,} to keep>"
        )


def groups_and_keep(
    corpus: Corpus, places: Ints, links: ScoredPairs
) -> tuple[list[list[int]], list[int]]:
    """Those of `Duplicates`, from each record's place in the corpus and its sorted links."""
    records = np.flatnonzero(places != BLANK)
    texts = places[records]
    roots = components(len(corpus.texts), links.first, links.second)[texts]
    if corpus.split is None:
        grouped = np.bincount(roots)[roots] > 1
        # Texts are numbered as they first appear, so a first copy raises the running maximum.
        first_copy = np.diff(np.maximum.accumulate(texts), prepend=-1) > 0
        dropped = ~(first_copy & survivors(len(corpus.texts), links.first, links.second)[texts])
    else:
        grouped = dropped = np.bincount(links.first, minlength=corpus.split)[texts] > 0
    keep = np.delete(np.arange(len(places)), records[dropped]).tolist()
    return groups_of(roots[grouped], records[grouped]), keep
