"""The methods that read each record as one text: cosine, minhash and simhash."""

from collections.abc import Iterable, Sequence

import attrs

from unihash.dedupe import _cosine, _minhash
from unihash.dedupe._cosine.threshold import PRIOR_MEAN
from unihash.dedupe._cosine.vectors import weigh
from unihash.dedupe._histograms import BINS, has_gap, histogram
from unihash.dedupe._links import (
    Corpus,
    Progress,
    ScoredPairs,
    SearchResult,
    concatenate,
    ignore_progress,
    limited,
)
from unihash.dedupe._records import collapse, long_majority
from unihash.dedupe._simhash import simhash_links

_MINHASH_THRESHOLD = 0.8
_SIMHASH_THRESHOLD = 0.95  # three bits of 64
_REVIEWED_BELOW, _MOST_REVIEWED = 0.1, 2_000_000


def search_texts(
    sides: Sequence[list[str]], method: str, threshold: float | None, report: Progress
) -> SearchResult:
    """`sides` are the records, and perhaps a reference."""
    long_texts = sum(map(long_majority, sides)) > 0
    distinct, places = zip(*map(collapse, sides), strict=True)
    split = len(distinct[0]) if len(sides) == 2 else None
    corpus = Corpus([text for side in distinct for text in side], split, report)
    chosen, exhaustive, chunks = _start(corpus, method, threshold, long_texts)
    links = concatenate(limited(chunks, chosen)).sorted()

    def decisions() -> ScoredPairs:
        """Searches again, a little lower."""
        lower = max(chosen - _REVIEWED_BELOW, _minhash.LOWEST_THRESHOLD)
        found, count = [links], 0
        quiet = attrs.evolve(corpus, report=ignore_progress)
        for chunk in _start(quiet, method, lower, long_texts)[2]:
            found.append(chunk.take(chunk.similarity < chosen))
            if (count := count + len(found[-1].first)) > _MOST_REVIEWED:
                break
        return concatenate(found)

    # Nothing below the threshold has been seen, so the scores above it are mirrored there.
    above = links.similarity
    counts = histogram(above) + histogram((2 * chosen - above).clip(0))
    gap = chosen > 1 - 10 / BINS or has_gap(counts, chosen)
    return SearchResult(list(places), links, chosen, exhaustive, gap, decisions)


def _start(
    corpus: Corpus, method: str, threshold: float | None, long_texts: bool
) -> tuple[float, bool, Iterable[ScoredPairs]]:
    """The threshold, whether the search is exhaustive, and its links."""
    has_pairs = bool(corpus.firsts and corpus.seconds)
    if method == "minhash":
        threshold = _minhash.check_threshold(threshold or _MINHASH_THRESHOLD)
        return threshold, False, _minhash.BandSearch(threshold, long_texts).links(corpus)
    if method == "simhash":
        threshold = threshold or _SIMHASH_THRESHOLD
        return threshold, True, simhash_links(corpus, threshold) if has_pairs else ()
    if not has_pairs:
        return threshold or PRIOR_MEAN, True, ()
    vectors = weigh(corpus)
    threshold = threshold or _cosine.choose_threshold(corpus, vectors)
    if vectors.shared_grams <= _cosine.MOST_SHARED_GRAMS:
        return threshold, True, _cosine.exact_links(corpus, vectors, threshold)
    return threshold, False, _cosine.hashed_links(corpus, vectors, threshold)
