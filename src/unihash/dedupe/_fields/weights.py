"""How much each feature and each column counts."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash import IntTable
from unihash._base.arrays import Floats, Ints
from unihash._base.limits import check_memory
from unihash._grouping.band_hashes import band_hashes
from unihash.dedupe._columns import MOST_COLUMNS
from unihash.dedupe._fields.features import NUMERIC, WORD, features_of
from unihash.dedupe._fields.graph import Finder
from unihash.dedupe._fields.vectors import FieldVectors, count_holders
from unihash.dedupe._links import Corpus

# A word also counts through its grams. One digit more or less makes another house or model.
_FACTORS = {WORD: 0.5, WORD | NUMERIC: 3.0}
_LIGHT_CELL = 0.5  # times the rarest gram; a cell that weighs less gains nothing by that
_SHORTEST_SERIES, _MANY_IN_SERIES = 3, 0.5
_BYTES_PER_CHARACTER = 30
_SAMPLE, _SAMPLE_NEIGHBORS = 2500, 8
_PRIOR_PAIRS = 12  # that hold each column to the mean of all; fewer teach nothing
_LEAST_RELIABILITY, _CONSTANT_WEIGHT = 0.05, 0.01


@attrs.frozen(eq=False)
class Features:
    """Record i has `numbers[starts[i]:starts[i + 1]]`, in those `columns`."""

    starts: Ints
    numbers: NDArray[np.uint32]
    columns: NDArray[np.uint8]
    number_bits: NDArray[np.uint64]
    in_series: NDArray[np.bool_]
    weights: NDArray[np.float32]
    is_numeric: NDArray[np.bool_]
    light_cell: float

    @classmethod
    def of(cls, corpus: Corpus, coded_columns: list[int]) -> "Features":
        """A feature that d of the n records have weighs ln((n + 1) / d)**2, with d at least 2.

        That is next to nothing if all have it. A typo counts no more than the rarest shared one.
        """
        check_memory("comparing these records", _BYTES_PER_CHARACTER * sum(map(len, corpus.texts)))
        table, batches = IntTable(seed=0), []
        for texts in corpus.batches("reading"):
            sizes, outlines, hashes, columns = features_of(texts, coded_columns)
            batches.append((sizes, outlines, table.factorize(hashes).astype(np.uint32), columns))
        sizes, outlines, numbers, columns = map(np.concatenate, zip(*batches, strict=True))
        starts = np.append(0, np.cumsum(sizes))
        holders = np.maximum(count_holders(starts, numbers, len(table)), 2)
        count = max(len(sizes), 2) + 1
        weights = (np.log(count / holders) ** 2).astype(np.float32)
        hashes, positions = table.to_arrays()
        kinds = np.empty(len(table), np.uint8)
        kinds[positions] = hashes & 3
        for kind, factor in _FACTORS.items():
            weights[kinds == kind] *= factor
        series = outlines[:, 2].copy(), _are_in_series(outlines)
        light = _LIGHT_CELL * math.log(count / 2) ** 2
        return cls(starts, numbers, columns, *series, weights, kinds >= NUMERIC, light)

    def vectors(self, corpus: Corpus, column_weights: Floats) -> FieldVectors:
        return FieldVectors(self, column_weights, len(corpus.firsts))


def _are_in_series(outlines: NDArray[np.uint64]) -> NDArray[np.bool_]:
    """Where most records are in a series, two that differ only in a number are one too."""
    numbered, lengths = np.flatnonzero(outlines[:, 2]), np.zeros(len(outlines), np.int64)
    _, once = np.unique(band_hashes(outlines[numbered], 1, 3), return_index=True)
    for templates in outlines[numbered, :2].T.view(np.int64):
        counts = IntTable(seed=0)
        counts.increment_many(templates[once])
        lengths[numbered] = np.maximum(lengths[numbered], counts.get_many(templates, 1))
    are_many = np.mean(lengths >= _SHORTEST_SERIES) > _MANY_IN_SERIES
    return np.asarray(lengths >= _SHORTEST_SERIES - int(are_many))


def learn_columns(corpus: Corpus, features: Features, constant: list[int]) -> Floats:
    """For each side and column, the share of its weight in which the clearest pairs agree."""
    reliabilities, varying = np.ones((2, MOST_COLUMNS)), np.ones(MOST_COLUMNS)
    varying[constant] = _CONSTANT_WEIGHT if len(corpus.texts) > 2 else 1
    if features.columns.min() == features.columns.max():
        return reliabilities
    corpus.report("weighing the columns", 0, 1)
    vectors = features.vectors(corpus, reliabilities * varying)
    first, second = _clearest_pairs(corpus, vectors)
    for side, chosen in enumerate([first < len(corpus.firsts), first >= len(corpus.firsts)]):
        weights, matched = vectors.agreement(first[chosen], second[chosen])
        if len(weights) >= _PRIOR_PAIRS:
            counts = np.count_nonzero(weights, axis=0)
            shares = (matched / np.where(weights, weights, 1)).sum(axis=0)
            prior = _PRIOR_PAIRS * shares.sum() / counts.sum()
            reliabilities[side] = (shares + prior) / (counts + _PRIOR_PAIRS)
    learnt: Floats = np.maximum(reliabilities, _LEAST_RELIABILITY) * varying
    return learnt


def _clearest_pairs(corpus: Corpus, vectors: FieldVectors) -> tuple[Ints, Ints]:
    """Of the records that are each other's best, the half that are furthest ahead. Both ways."""
    finder = Finder(corpus, vectors)
    smaller = min(corpus.firsts, corpus.seconds, key=len)
    sample = np.asarray(smaller[:: len(smaller) // _SAMPLE + 1], np.int64)
    others, scores = finder.nearest(sample, _SAMPLE_NEIGHBORS)
    found = others[:, 0] >= 0
    sample, partners, scores = sample[found], others[found, 0].astype(np.int64), scores[found]
    back, rivals = finder.nearest(partners, _SAMPLE_NEIGHBORS)
    leads = scores[:, 0] - np.maximum(scores[:, 1], rivals[:, 1])
    chosen = back[:, 0] == sample
    if chosen.any():
        chosen &= leads >= np.median(leads[chosen])
    first, second = sample[chosen], partners[chosen]
    if corpus.split is None and len(smaller) < _SAMPLE:  # then each pair is there twice already
        return first, second
    return np.append(first, second), np.append(second, first)
