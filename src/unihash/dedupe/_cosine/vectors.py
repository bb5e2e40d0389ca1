"""Texts as sets of character 3-grams, each weighted by how rare it is.

A gram that d of the n texts hold has the coordinate ln(1 + n / max(d, 2)). One that is in a single
text can match nothing, and is often a typo, so it counts no more than the rarest that can. Between
two texts alone, all grams are thus equal.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash import IntTable
from unihash._base.arrays import Floats, Ints
from unihash._text.feature_reader import FeatureReader
from unihash._text.normalization import normalize
from unihash.dedupe._links import Corpus
from unihash.families import Polynomial
from unihash.text import Shingler

# Weights are multiples of 1/256, whose sums are exact: equal sets score 1, in any order.
_STEPS = 256


@attrs.frozen(eq=False)
class Vectors:
    """Text i holds `grams[starts[i]:starts[i + 1]]`, ascending. Rarer grams have lower numbers.

    weights, hashes: each gram's squared coordinate, and a word that depends on its letters alone.
    totals: each text's sum of weights, which is its squared length.
    shared_grams: the grams in common, summed over all pairs that count; what an exact search costs.
    """

    starts: Ints
    grams: NDArray[np.uint32]
    weights: Floats
    hashes: NDArray[np.uint64]
    totals: Floats
    shared_grams: float


def weigh(corpus: Corpus) -> Vectors:
    """The vectors of a corpus that is not empty."""
    reader = FeatureReader(Shingler(3, normalize=False), Polynomial(), 0)
    batches = []
    table = IntTable(seed=0)
    for texts in corpus.batches("reading"):
        # The spaces give the first and last words the grams that they would have elsewhere.
        starts, words, _ = reader.tally([f" {normalize(text)} " for text in texts], counts=False)
        table.add_many(words.view(np.int64), 1)
        batches.append((np.diff(starts), words.view(np.int64)))

    hashes, holders = table.to_arrays()
    by_rarity = np.lexsort((hashes, holders))
    hashes, holders = hashes[by_rarity], holders[by_rarity]
    table.set_many(hashes, np.arange(len(hashes)))
    coordinates = np.log1p(len(corpus.texts) / np.maximum(holders, 2))
    weights = np.round(coordinates**2 * _STEPS) / _STEPS

    starts = np.cumsum(np.concatenate([[0], *(sizes for sizes, _ in batches)]))
    grams, totals = np.empty(starts[-1], np.uint32), np.empty(len(corpus.texts))
    done = 0
    for sizes, keys in batches:
        corpus.report("weighing", done, len(totals))
        rows = np.repeat(np.arange(len(sizes)), sizes)
        numbers = table.get_many(keys)
        totals[done : done + len(sizes)] = np.bincount(rows, weights[numbers])
        by_row = np.sort(rows << 32 | numbers)
        grams[starts[done] : starts[done + len(sizes)]] = by_row & 0xFFFFFFFF
        done += len(sizes)

    if corpus.split is None:
        shared = holders * (holders - 1.0) / 2
    else:
        in_firsts = np.bincount(grams[: starts[corpus.split]], minlength=len(holders))
        shared = in_firsts * (holders - in_firsts.astype(float))
    return Vectors(starts, grams, weights, hashes.view(np.uint64), totals, float(shared.sum()))
