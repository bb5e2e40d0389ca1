"""`find_duplicates`: picks a method and a threshold, and runs the search."""

from collections.abc import Iterable

from unihash._base.checks import check_real, show
from unihash._base.exports import exported
from unihash.dedupe import _cosine, _minhash
from unihash.dedupe._cosine.threshold import PRIOR_MEAN
from unihash.dedupe._cosine.vectors import weigh
from unihash.dedupe._fields import RecordReader, rank_names, spell_out
from unihash.dedupe._links import (
    Corpus,
    Progress,
    ScoredPairs,
    concatenate,
    ignore_progress,
    limited,
)
from unihash.dedupe._pairs import RecordPairs
from unihash.dedupe._records import collapse, long_majority
from unihash.dedupe._result import Duplicates, groups_and_keep
from unihash.dedupe._simhash import simhash_links

METHODS = ("auto", "cosine", "minhash", "simhash")
_MINHASH_THRESHOLD = 0.8
_SIMHASH_THRESHOLD = 0.95  # three bits of 64
# Unrelated documents share almost no runs of three words, and one word in ten changed leaves 0.57.
_DOCUMENT_THRESHOLD = 0.5


@exported()
def find_duplicates(
    records: Iterable[object],
    *,
    against: Iterable[object] | None = None,
    method: str = "auto",
    threshold: float | None = None,
) -> Duplicates:
    """The near duplicates among `records`, or their matches in the reference `against`.

    A record is a text, or a row of cells: a sequence, a mapping, a dataclass, or a row of a pandas,
    polars or Arrow frame. Cells that have names are matched by name. Case, punctuation and missing
    cells are ignored, and a record with no text matches nothing.

    "cosine" compares character 3-grams weighted by rarity, and by default takes its threshold from
    the records. "minhash" gives the Jaccard of shingles (default 0.8), and "simhash" the share of
    equal fingerprint bits (0.95). "auto" takes cosine, or minhash at 0.5 if most records are longer
    than 500 characters. `threshold` is the least similarity of a pair, above 0 and at most 1.

    The result is the same in every run. Time and memory grow about linearly with the text and with
    the pairs of different records; past 50 million of those it raises MemoryError.
    """
    return search(records, against, method, threshold)


def search(
    records: Iterable[object],
    against: Iterable[object] | None,
    method: str,
    threshold: float | None,
    report: Progress = ignore_progress,
) -> Duplicates:
    """`find_duplicates`, which calls `report(step, done, total)` as it goes."""
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {show(method)}")
    if threshold is not None:
        threshold = check_real("threshold", threshold, 0, 1, "(]")
    texts, reference = _texts_of(records, [] if against is None else against)
    long_texts = long_majority(texts) + long_majority(reference) > 0
    if method == "auto":
        method = "minhash" if long_texts else "cosine"
        threshold = threshold or (_DOCUMENT_THRESHOLD if long_texts else None)

    distinct, places = collapse(texts)
    distinct_reference, reference_places = collapse(reference)
    split = None if against is None else len(distinct)
    corpus = Corpus(distinct + distinct_reference, split, report)
    threshold, exhaustive, chunks = _start(corpus, method, threshold, long_texts)
    links = concatenate(limited(chunks, threshold)).sorted()

    groups, keep = groups_and_keep(corpus, places, links)
    if split is None:
        pairs = RecordPairs(places, None, links)
    else:
        pairs = RecordPairs(places, reference_places, links._replace(second=links.second - split))
    return Duplicates(pairs, groups, keep, method, threshold, exhaustive)


def _texts_of(records: Iterable[object], against: Iterable[object]) -> tuple[list[str], list[str]]:
    reader = RecordReader()
    ours, theirs = reader.read_all("records", records), reader.read_all("against", against)
    ranks = rank_names(reader.shapes)
    return spell_out(ours, ranks), spell_out(theirs, ranks)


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
