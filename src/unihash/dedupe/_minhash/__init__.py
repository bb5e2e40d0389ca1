"""The minhash method: signatures, bands, and then the exact Jaccard of each candidate.

A pair is found if its texts share a band and reach the threshold. That depends on the two texts
alone, so one machine and a cluster find the same pairs.
"""

from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash import MinHash
from unihash._base.arrays import Ints
from unihash._base.checks import check_real
from unihash._grouping.band_hashes import band_hashes
from unihash.dedupe._links import Corpus, ScoredPairs
from unihash.dedupe._minhash.candidates import jaccards, repeated
from unihash.dedupe._ranges import blocks, ranges
from unihash.families import Polynomial
from unihash.text import Shingler

BandKeys = NDArray[np.uint64]

SIZE = 128
RECALL = 0.99
# Below this, even 128 bands of one row fall short of that recall.
LOWEST_THRESHOLD = 0.04
_PAIRS_A_STEP = 2**15


def check_threshold(threshold: object) -> float:
    return check_real("threshold", threshold, LOWEST_THRESHOLD, 1)


@attrs.frozen
class BandSearch:
    """Compares long texts by their runs of three words, and short ones by three characters."""

    threshold: float
    long_texts: bool

    @property
    def _minhash(self) -> MinHash:
        shingler = Shingler(3, "word" if self.long_texts else "char")
        return MinHash(SIZE, shingler=shingler, family=Polynomial())

    def keys(self, corpus: Corpus) -> BandKeys:
        """A row for each text, of one key for each band."""
        from unihash.similarity import choose_banding  # slow to import, for the other methods

        minhash, banding = self._minhash, choose_banding(self.threshold, RECALL, SIZE)
        bands, rows = banding.bands, banding.rows
        keys = np.empty((len(corpus.texts), bands), np.uint64, order="F")
        done = 0
        for texts in corpus.batches("sketching"):
            signatures = minhash.signatures(texts)
            # Among a billion texts 32 bits would often collide, so a band's first value is added.
            codes = band_hashes(signatures, bands, rows).astype(np.uint64) << np.uint64(32)
            keys[done : done + len(texts)] = codes | signatures[:, : bands * rows : rows]
            done += len(texts)
        return keys

    def links(
        self, corpus: Corpus, wanted: NDArray[np.bool_] | None = None
    ) -> Iterator[ScoredPairs]:
        """The pairs, a few at a time, in memory that is linear however crowded a bucket is.

        A pair is found in the first band that it shares, and only if `wanted[text, band]`.
        """
        keys = self.keys(corpus)
        by_band = [
            _SharedBuckets.of(keys, band, wanted, corpus.split) for band in range(keys.shape[1])
        ]
        involved = np.zeros(len(keys), bool)
        for buckets in by_band:
            involved[buckets.texts] = True
        starts, words, _ = self._minhash._reader.tally(
            [corpus.texts[text] for text in np.flatnonzero(involved).tolist()], counts=False
        )
        row = np.cumsum(involved) - 1
        for band, buckets in enumerate(by_band):
            for first, second in buckets.pairs():
                corpus.report("comparing", band, len(by_band))
                new = (keys[first, :band] != keys[second, :band]).all(axis=1)
                first, second = first[new], second[new]
                scores = jaccards(starts, words, row[first], row[second])
                yield ScoredPairs(first, second, scores).at_least(self.threshold)


@attrs.frozen(eq=False)
class _SharedBuckets:
    """The shared buckets of one band. `texts[i]` is to meet `texts[starts[i]:stops[i]]`."""

    texts: Ints
    starts: Ints
    stops: Ints

    @classmethod
    def of(
        cls, keys: BandKeys, band: int, wanted: NDArray[np.bool_] | None, split: int | None
    ) -> "_SharedBuckets":
        texts = np.arange(len(keys)) if wanted is None else np.flatnonzero(wanted[:, band])
        order, stops = repeated(keys[texts, band])
        texts = texts[order]
        if split is None:
            return cls(texts, np.arange(len(texts)) + 1, stops)
        # A bucket ascends, so its texts of the reference come last.
        references = np.concatenate([[0], np.cumsum(texts >= split)])
        later = references[stops] - references[:-1]
        return cls(texts, np.where(texts < split, stops - later, stops), stops)

    def pairs(self) -> Iterator[tuple[Ints, Ints]]:
        sizes = self.stops - self.starts
        for start, stop in blocks(np.cumsum(sizes), _PAIRS_A_STEP):
            which, partner = ranges(self.starts[start:stop], sizes[start:stop])
            yield self.texts[start + which], self.texts[partner]
