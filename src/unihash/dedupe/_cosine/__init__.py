"""The cosine method: an exact search while that is fast, and one by hashing beyond."""

from collections.abc import Iterator

import numpy as np

from unihash import IntTable
from unihash._base.arrays import Ints
from unihash._base.seeds import SeedStream
from unihash._grouping.ragged import blocks
from unihash.dedupe._cosine.exact import PrefixIndex, Scorer
from unihash.dedupe._cosine.neighbors import SIZE, Sketches
from unihash.dedupe._cosine.threshold import LOWEST_SEEN, quietest_threshold
from unihash.dedupe._cosine.vectors import Vectors
from unihash.dedupe._histograms import histogram
from unihash.dedupe._links import Corpus, ScoredPairs

# The exact search is taken up to this many `Vectors.shared_grams`: a few seconds' work.
MOST_SHARED_GRAMS = 4e9
SAMPLE = 2_000
ROUNDS = 64
_GRAMS_A_BATCH = 2**20


def choose_threshold(corpus: Corpus, vectors: Vectors) -> float:
    """The threshold for the exact cosines of a sample of the texts with all the others."""
    # The sample follows from the texts alone, so that their order does not change the result.
    rarest, sizes = vectors.grams[vectors.starts[:-1]], np.diff(vectors.starts).astype(np.uint64)
    lots = vectors.hashes[rarest] * (2 * sizes + np.uint64(1)) + vectors.totals.view(np.uint64)
    sample = np.sort(np.argsort(lots[: corpus.split], kind="stable")[:SAMPLE])
    sampled = np.zeros(len(lots), bool)
    sampled[sample] = True
    counts = histogram(np.empty(0))
    for found in probe(corpus, vectors, sample, LOWEST_SEEN, "choosing a threshold"):
        once = (found.first < found.second) | ~sampled[found.second]
        counts += histogram(found.similarity[once])
    return quietest_threshold(counts)


def exact_links(corpus: Corpus, vectors: Vectors, threshold: float) -> Iterator[ScoredPairs]:
    """Every pair whose cosine reaches `threshold`."""
    firsts = np.arange(len(corpus.firsts))
    return probe(corpus, vectors, firsts, threshold, "comparing", corpus.split is None)


def probe(
    corpus: Corpus,
    vectors: Vectors,
    indexed: Ints,
    threshold: float,
    step: str,
    earlier_only: bool = False,
) -> Iterator[ScoredPairs]:
    """The exact matches of the `indexed` texts with all that may come second, themselves too."""
    index, probes = PrefixIndex(vectors, indexed, threshold), corpus.seconds
    start = probes.start
    while start < probes.stop:
        corpus.report(step, start - probes.start, len(probes))
        start, first, second, cosines = index.probe(start, probes.stop, earlier_only)
        yield ScoredPairs(first, second, cosines)


def hashed_links(corpus: Corpus, vectors: Vectors, threshold: float) -> Iterator[ScoredPairs]:
    """Nearly every such pair, with its exact cosine, in time that is about linear."""
    scorer, found = Scorer(vectors), IntTable(seed=0)
    for candidates in _candidates(corpus, vectors, threshold):
        candidates = candidates[~found.contains_many(candidates)]
        first, second = candidates >> 32, candidates & 0xFFFFFFFF
        links = ScoredPairs(first, second, scorer.cosines(first, second)).at_least(threshold)
        found.set_many(links.first << 32 | links.second, 0)
        yield links


def _candidates(corpus: Corpus, vectors: Vectors, threshold: float) -> Iterator[Ints]:
    """Arrays of `first << 32 | second`. A pair comes once in an array, but in many arrays."""
    sketches = Sketches(vectors)
    for start, stop in blocks(vectors.starts[1:], _GRAMS_A_BATCH):
        corpus.report("sketching", start, len(corpus.texts))
        sketches.draw(start, stop)
    stream = SeedStream(0, "sort orders")
    for done in range(ROUNDS):
        corpus.report("comparing", done, ROUNDS)
        columns = np.argsort(stream.words(SIZE))
        keys = sketches.order(columns, corpus.seconds.start, corpus.seconds.stop)
        if corpus.split is None:
            walks = [(keys, np.arange(len(keys)) + 1, 1)]
        else:
            walkers = sketches.order(columns, 0, corpus.split)
            places = np.searchsorted(keys, walkers)
            walks = [(walkers, places, 1), (walkers, places - 1, -1)]
        for walkers, places, step in walks:
            while len(walkers):
                walked, candidates = sketches.walk(walkers, places, keys, step, threshold)
                walkers, places = walkers[walked:], places[walked:]
                yield candidates
