"""The exact method: records are duplicates if all their cells are the same, to the character."""

from collections.abc import Sequence

import numpy as np

from unihash._base.arrays import Ints
from unihash._text.normalization import normalize
from unihash.dedupe._columns import Columns
from unihash.dedupe._links import ScoredPairs, SearchResult, concatenate
from unihash.dedupe._records import BLANK


def search_exact(sides: Sequence[Columns]) -> SearchResult:
    """`sides` are the records, and perhaps a reference with the same columns."""
    rows, places = zip(*map(_distinct, sides), strict=True)
    links = ScoredPairs.of_equal(*rows) if len(sides) == 2 else concatenate([])
    return SearchResult(list(places), links, 1.0, True, True, lambda: links)


def _distinct(records: Columns) -> tuple[list[tuple[str, ...]], Ints]:
    place_of: dict[tuple[str, ...], int] = {}
    places = np.full(records.count, BLANK)
    for i, row in enumerate(zip(*records.cells, strict=True)):
        if row in place_of or any(map(normalize, row)):
            places[i] = place_of.setdefault(row, len(place_of))
    return list(place_of), places
