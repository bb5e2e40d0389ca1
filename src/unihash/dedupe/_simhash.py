"""The simhash method: the similarity of two texts is the share of 64 bits in which they agree."""

import math
from collections.abc import Iterator

import numpy as np

from unihash import SimHash
from unihash.dedupe._links import Corpus, ScoredPairs

BITS = 64
_PAIRS_A_STEP = 2**23  # about what one step may find, if all its texts match all others
_FEWEST_QUERIES = 64


def simhash_links(corpus: Corpus, threshold: float) -> Iterator[ScoredPairs]:
    """Every pair whose fingerprints reach `threshold`."""
    from unihash.similarity import SimHashIndex  # slow to import, for the other methods

    simhash = SimHash(BITS)
    fingerprints = np.concatenate([*map(simhash.fingerprints, corpus.batches("sketching"))])
    index = SimHashIndex(BITS - math.ceil(BITS * threshold), simhash=simhash)
    index.add_many(np.arange(len(fingerprints))[corpus.split :], fingerprints[corpus.split :])
    queries = fingerprints[: corpus.split]
    step = max(_PAIRS_A_STEP // len(index), _FEWEST_QUERIES)
    for start in range(0, len(queries), step):
        corpus.report("comparing", start, len(queries))
        first, second, distances = index.query_many(queries[start : start + step]).to_arrays()
        links = ScoredPairs(start + first, second.astype(np.int64), 1 - distances / BITS)
        yield links.take(links.first < links.second)
