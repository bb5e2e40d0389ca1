"""The fields method: weighs each cell and column, and decides among each record's neighbours."""

from collections.abc import Sequence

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


def search_fields(
    sides: Sequence[Columns], threshold: float | None, report: Progress
) -> SearchResult:
    """`sides` are the records, and perhaps a reference with the same columns."""
    texts, places = zip(*(_distinct(side, report) for side in sides), strict=True)
    split = len(texts[0]) if len(sides) == 2 else None
    corpus = Corpus([text for side in texts for text in side], split, report)
    if not all(texts):
        none = concatenate([])
        return SearchResult(
            list(places), none, threshold or prior_mean(2), True, True, lambda: none
        )

    features = Features.of(corpus)
    vectors = features.vectors(corpus, learn_columns(corpus, features, _constant_columns(sides)))
    del features
    graph = Graph.of(corpus, vectors, threshold)
    judge = Clusters(vectors, graph, report) if split is None else Linkage(graph, _copies(*texts))
    decisions, copies = judge.decisions, int(np.count_nonzero(places[0] != BLANK)) - len(texts[0])
    if threshold is None:
        threshold, gap = judge.choose_threshold(copies)
    else:
        gap = threshold == 1 or has_gap(histogram(decisions.similarity), threshold, copies)
    links = concatenate(limited(judge.links(threshold), threshold)).sorted()
    shares = vectors.column_shares(0, vectors.count)[: len(sides[0].names)] / vectors.count
    return SearchResult(
        list(places), links, threshold, graph.is_complete, gap, lambda: decisions, shares
    )


def _constant_columns(sides: Sequence[Columns]) -> list[int]:
    columns = zip(*(side.cells for side in sides), strict=True)
    return [
        position
        for position, parts in enumerate(columns)
        if all(part.count(parts[0][0]) == len(part) for part in parts)
    ]


def _distinct(records: Columns, report: Progress) -> tuple[list[str], Ints]:
    """The spelt records without their copies, and each record's place among them or BLANK.

    They are sorted, so that the order of the input decides nothing.
    """
    keys: list[str] = []
    spelling_of: dict[str, str] = {}
    for start in range(0, records.count, _RECORDS_A_STEP):
        report("spelling", start, records.count)
        cells = [_spelt(column[start : start + _RECORDS_A_STEP]) for column in records.cells]
        for spelt in map(CELL_END.join, zip(*cells, strict=True)):
            key = words_of(spelt)
            keys.append(spelt if spelt == key else key)  # one string in memory, where that will do
            spelling_of[keys[-1]] = min(spelt, spelling_of.get(key, spelt))
    spelling_of.pop("", None)
    ordered = sorted(spelling_of)
    place_of = dict(zip(ordered, range(len(ordered)), strict=True)) | {"": BLANK}
    places = np.full(records.count, BLANK)
    places[: len(keys)] = list(map(place_of.__getitem__, keys))
    return list(map(spelling_of.__getitem__, ordered)), places


def _spelt(cells: list[str]) -> list[str]:
    spelling_of = {cell: spell(cell) for cell in set(cells)}
    return list(map(spelling_of.__getitem__, cells))


def _copies(ours: list[str], theirs: list[str]) -> ScoredPairs:
    return ScoredPairs.of_equal(list(map(words_of, ours)), list(map(words_of, theirs)))
