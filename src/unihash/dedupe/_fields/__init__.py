"""The fields method: weighs each cell and column, and decides among each record's neighbours."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unihash._base.arrays import Ints
from unihash.dedupe._columns import Columns
from unihash.dedupe._fields.clusters import Clusters
from unihash.dedupe._fields.graph import Graph
from unihash.dedupe._fields.linkage import Linkage
from unihash.dedupe._fields.spelling import CELL_END, spell, words_of
from unihash.dedupe._fields.threshold import prior_mean
from unihash.dedupe._fields.weights import Features, learn_columns
from unihash.dedupe._histograms import has_gap, histogram
from unihash.dedupe._links import Corpus, Progress, ScoredPairs, SearchResult, concatenate, limited
from unihash.dedupe._records import BLANK

_RECORDS_A_STEP = 2**14
_MOST_CODES, _LONGEST_CODE = 30, 3


def search_fields(
    sides: Sequence[Columns], threshold: float | None, report: Progress
) -> SearchResult:
    """`sides` are the records, and perhaps a reference with the same columns."""
    constant, coded = _plain_columns(sides)
    keys, texts, places = zip(*(_distinct(side, coded, report) for side in sides), strict=True)
    split = len(texts[0]) if len(sides) == 2 else None
    corpus = Corpus([text for side in texts for text in side], split, report)
    if not all(texts):
        none = concatenate([])
        return SearchResult(
            list(places), none, threshold or prior_mean(2), True, True, lambda: none
        )

    features = Features.of(corpus, coded)
    vectors = features.vectors(corpus, learn_columns(corpus, features, constant))
    del features
    graph = Graph.of(corpus, vectors, threshold)
    copies = int(np.count_nonzero(places[0] != BLANK)) - len(texts[0])
    judge = (
        Clusters(vectors, graph, threshold, copies, report)
        if split is None
        else Linkage(graph, ScoredPairs.of_equal(*keys))
    )
    decisions = judge.decisions
    if threshold is None:
        threshold, gap = judge.choose_threshold()
    else:
        gap = threshold == 1 or has_gap(histogram(decisions.similarity), threshold, copies)
    links = concatenate(limited(judge.links(threshold), threshold)).sorted()
    shares = vectors.column_shares()[: len(sides[0].names)] / vectors.count
    return SearchResult(
        list(places), links, threshold, graph.is_complete, gap, lambda: decisions, shares
    )


def _plain_columns(sides: Sequence[Columns]) -> tuple[list[int], list[int]]:
    """The columns that hold one value, and those of codes, such as yes and no or small numbers.

    A name is the same in any column, but the answer to one question is not that to another.
    """
    constant, coded = [], []
    for position in range(len(sides[0].names) if len(sides[0].names) > 1 else 0):
        parts = [set(side.cells[position]) for side in sides]
        values = set().union(*parts)
        if len(values) == 1:
            constant.append(position)
        filled = sum(side.count - side.cells[position].count("") for side in sides)
        are_few = len(values - {""}) <= min(_MOST_CODES, 2 * filled / 3)
        are_short = max(map(len, values), default=0) <= _LONGEST_CODE
        if filled > 2 and all(map(any, parts)) and (are_few or are_short):
            coded.append(position)
    return constant, coded


class _Distinct(NamedTuple):
    """Records without their copies, sorted so that the order of the input decides nothing."""

    keys: list[str]
    spellings: list[str]
    places: Ints  # for each record, that of its key, or BLANK


def _distinct(records: Columns, coded: list[int], report: Progress) -> _Distinct:
    keys: list[str] = []
    spelling_of: dict[str, str] = {}
    for start in range(0, records.count, _RECORDS_A_STEP):
        report("spelling", start, records.count)
        cells = [_spelt(column[start : start + _RECORDS_A_STEP]) for column in records.cells]
        gappy = [position for position in coded if not all(cells[position])]
        for row in zip(*cells, strict=True):
            spelt = CELL_END.join(row)
            key = words_of(spelt)
            if gappy and key:  # which code is missing tells records apart too
                key += "".join([f"{CELL_END}{at}" for at in gappy if not row[at]])
            keys.append(key)
            if spelling_of.setdefault(key, spelt) > spelt:
                spelling_of[key] = spelt
    spelling_of.pop("", None)
    ordered = sorted(spelling_of)
    place_of = dict(zip(ordered, range(len(ordered)), strict=True)) | {"": BLANK}
    places = np.full(records.count, BLANK)
    places[: len(keys)] = list(map(place_of.__getitem__, keys))
    return _Distinct(ordered, list(map(spelling_of.__getitem__, ordered)), places)


def _spelt(cells: list[str]) -> list[str]:
    spelling_of = {cell: spell(cell) for cell in dict.fromkeys(cells)}
    return list(map(spelling_of.__getitem__, cells))
