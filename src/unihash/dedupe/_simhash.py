"""The simhash method: the similarity of two texts is the share of 64 bits in which they agree."""

import math
from collections.abc import Iterator

import numpy as np

from unihash.dedupe._links import Corpus, Links
from unihash.similarity._simhash_index import SimHashIndex
from unihash.sketches._simhash import SimHash

BITS = 64


def simhash_links(corpus: Corpus, threshold: float) -> Iterator[Links]:
    """Every pair whose fingerprints reach `threshold`."""
    simhash = SimHash(BITS)
    fingerprints = np.concatenate([*map(simhash.fingerprints, corpus.batches("sketching"))])
    corpus.report("comparing", 0, 0)
    index = SimHashIndex(BITS - math.ceil(BITS * threshold), simhash=simhash)
    index.add_many(np.arange(len(fingerprints))[corpus.split :], fingerprints[corpus.split :])
    found = (
        index.pairs() if corpus.split is None else index.query_many(fingerprints[: corpus.split])
    )
    first, second, distances = found.to_arrays()
    yield Links(first.astype(np.int64), second.astype(np.int64), 1 - distances / BITS)
