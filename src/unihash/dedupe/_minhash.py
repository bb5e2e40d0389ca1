"""The minhash method: signatures, bands, and then the exact Jaccard of each candidate.

A pair is found if its texts share a band and reach the threshold. That depends on the two texts
alone, so one machine and a cluster find the same pairs.
"""

from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

import unihash
from unihash import MinHash, factorize
from unihash._base.arrays import Ints
from unihash._base.checks import check_real
from unihash._grouping.band_hashes import band_hashes
from unihash.dedupe._links import Corpus, ScoredPairs
from unihash.families import Polynomial
from unihash.text import Shingler

BandKeys = NDArray[np.uint64]

SIZE = 128
RECALL = 0.99
# Below this, even 128 bands of one row fall short of that recall.
LOWEST_THRESHOLD = 0.04


def check_threshold(threshold: object) -> float:
    return check_real("threshold", threshold, LOWEST_THRESHOLD, 1)


@attrs.frozen
class BandSearch:
    """Compares long texts by their runs of three words, and short ones by three characters."""

    threshold: float
    long_texts: bool

    def _index(self) -> "unihash.MinHashIndex":
        shingler = Shingler(3, "word" if self.long_texts else "char")
        minhash = MinHash(SIZE, shingler=shingler, family=Polynomial())
        # Named only here, as it is slow to import for the other methods.
        return unihash.MinHashIndex(self.threshold, recall=RECALL, minhash=minhash)

    def keys(self, corpus: Corpus) -> BandKeys:
        """A row for each text, of one key for each band."""
        index = self._index()
        minhash, bands, rows = index.minhash, index.bands, index.rows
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
        texts, codes = _shared_codes(self.keys(corpus))
        if not len(texts):
            return
        for band, hits in self._index()._exact_pairs(
            [corpus.texts[text] for text in texts.tolist()],
            codes,
            None if corpus.split is None else int(np.searchsorted(texts, corpus.split)),
            None if wanted is None else wanted[texts],
        ):
            corpus.report("comparing", band, codes.shape[1])
            yield ScoredPairs(texts[hits["group"]], texts[hits["slot"]], -hits["distance"])


def number_buckets(keys: BandKeys) -> tuple[Ints, NDArray[np.bool_]]:
    """For each key, the number of its bucket, and whether that holds another."""
    buckets, _ = factorize(keys)
    return buckets, np.bincount(buckets)[buckets] > 1


def _shared_codes(keys: BandKeys) -> tuple[Ints, NDArray[np.uint32]]:
    """The texts that share a bucket, and their buckets' numbers. It overwrites `keys`."""
    involved = np.zeros(len(keys), bool)
    for band in keys.T:
        band[:], is_shared = number_buckets(band)  # these fit 32 bits, and never collide
        involved |= is_shared
    return np.flatnonzero(involved), keys[involved].astype(np.uint32, order="C")
