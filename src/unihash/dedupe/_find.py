"""`find_duplicates`: picks the columns and a method, and runs the search."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from unihash._base.checks import check_real, show, warn
from unihash._base.exports import exported
from unihash.dedupe._columns import Columns, all_names, id_columns, label
from unihash.dedupe._exact import search_exact
from unihash.dedupe._fields import search_fields
from unihash.dedupe._links import Progress, ignore_progress
from unihash.dedupe._reading import read_sides
from unihash.dedupe._records import LONGEST_SHORT, long_majority
from unihash.dedupe._result import Duplicates, duplicates_of
from unihash.dedupe._review import NO_GAP
from unihash.dedupe._texts import search_texts

METHODS = ("auto", "fields", "exact", "cosine", "minhash", "simhash")
# Unrelated documents share almost no runs of three words, and one word in ten changed leaves 0.57.
_DOCUMENT_THRESHOLD = 0.5


@exported()
def find_duplicates(
    records: Iterable[object],
    *,
    against: Iterable[object] | None = None,
    method: str = "auto",
    threshold: float | None = None,
    columns: Iterable[Any] | None = None,
) -> Duplicates:
    """Finds the near duplicates among `records`, or their matches in a reference collection.

    These are the methods. The last three join a record's cells into one text.

    - "auto" uses "fields", or "minhash" with a default threshold of 0.5 if most records have a cell
      of over 500 characters.
    - "fields" is a cosine similarity that weights each word, cell and column. It ignores columns of
      ids, and chooses its default threshold from the data. If the scores then show no gap between
      duplicates and other pairs, it issues a `UserWarning`.
    - "exact" requires all cells to be identical, and ignores `threshold`.
    - "cosine" is the cosine similarity of character 3-grams, weighted by rarity. It chooses its
      default threshold from the data.
    - "minhash" is the Jaccard similarity of shingles, searched with LSH. Its threshold is 0.8 by
      default, and must be at least 0.04.
    - "simhash" is the fraction of equal bits in 64-bit fingerprints. Its default threshold is 0.95.

    The result is deterministic. Memory grows about linearly with the size of the text and the
    number of pairs of non-identical records. So does the time of "fields" and "exact". The other
    methods can take quadratic time, as "minhash" does on texts that are mostly the same
    boilerplate.

    Args:
        records: Strings, or rows of cells. A row is a sequence, a mapping, a dataclass, or a row of
            a pandas, polars or Arrow frame. Named cells are matched by name. A record with no text
            matches nothing.
        against: Reference records. If they are given, `records` are compared only with them, and
            not with each other.
        method: One of the methods above.
        threshold: The minimum similarity of a pair, above 0 and at most 1.
        columns: The columns to compare, by name or by position from 0. A column that is listed here
            is used even if it looks like an id.

    Raises:
        MemoryError: If more than 50 million pairs of non-identical records reach the threshold.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {show(method)}")
    if threshold is not None:
        threshold = check_real("threshold", threshold, 0, 1, "(]")
    given = {"records": records} | ({} if against is None else {"against": against})
    found = search(read_sides(given, columns), method, threshold, columns is not None)
    if found.method == "fields" and threshold is None and NO_GAP in found._warnings():
        warn(NO_GAP)
    return found


def search(
    sides: Sequence[Columns],
    method: str,
    threshold: float | None,
    are_chosen: bool,
    report: Progress = ignore_progress,
    complain: Callable[[str], None] = warn,
) -> Duplicates:
    """Among the records, or between them and a reference. `are_chosen` columns all count."""
    if method == "auto":
        method = "minhash" if sum(map(_long_majority, sides)) > 0 else "fields"
        threshold = threshold or (_DOCUMENT_THRESHOLD if method == "minhash" else None)
    sides = [sides[0], *(side.named_like(sides[0]) for side in sides[1:])]
    names, ids = all_names(sides), [] if are_chosen else id_columns(sides)
    if ids and method != "fields":
        complain(
            f"the column {label(ids[0])} seems to hold ids, which can make the method {method!r} "
            "miss duplicates: compare only the other columns, or use the method 'fields'"
        )
        ids = []
    compared = [side.aligned([name for name in names if name not in ids]) for side in sides]
    if method == "fields":
        result = search_fields(compared, threshold, report)
    elif method == "exact":
        result = search_exact(compared)
    else:
        result = search_texts([side.texts for side in sides], method, threshold, report)
    return duplicates_of(result, method, compared, ids)


def _long_majority(records: Columns) -> int:
    """As `long_majority`, of each record's longest cell."""
    if len(records.cells) < 2 or max(map(len, records.texts), default=0) <= LONGEST_SHORT:
        return long_majority(records.texts)
    return long_majority(max(row, key=len) for row in zip(*records.cells, strict=True))
