"""The advice with which a report opens. Soundness comes first, and then speed."""

import math
import statistics
from collections.abc import Sequence

from unihash.experiments._results import EVEN, HEAVY_TAIL, FamilyResult, TableResult

# Times that differ by less than this are taken as equal, however small their spread.
_LEAST_DIFFERENCE = 0.15
_UNRELIABLE_SPREAD = 0.25
_FAR_ABOVE_RANDOM = 100  # times 1/m, which only a proof can excuse as bad luck
# From the soundest down: the verdict, and whether there is a bound.
_RANKS = [(EVEN, True), (HEAVY_TAIL, True), (EVEN, False), (HEAVY_TAIL, False)]

NOTHING = "Nothing that was compared suits these keys; try AnyKey, which accepts any hashable key."


def soundest(families: Sequence[FamilyResult], tables: Sequence[TableResult]) -> list[TableResult]:
    """The rows that may be recommended, the fastest first."""
    for peers in _by_rank(families):
        if sound := [row for row in tables if row.family in peers and row._is_sound]:
            return sorted(sound, key=lambda row: row._cost)
    return []


def choose(
    families: Sequence[FamilyResult], tables: Sequence[TableResult]
) -> tuple[FamilyResult, TableResult | None] | None:
    """Among the fastest, counts decide: the best worst case, the first family, the smallest."""
    if not tables:
        peers = next(filter(None, _by_rank(families)), {}).values()
        limit = (1 + _LEAST_DIFFERENCE) * min((row.ns_per_key or 0 for row in peers), default=0)
        return next(((row, None) for row in peers if (row.ns_per_key or 0) <= limit), None)
    if not (sound := soundest(families, tables)):
        return None
    fastest = [row for row in tables if row in sound and is_as_fast(row, sound[0])]
    position = {row.family: i for i, row in enumerate(families)}
    best = min(
        fastest,
        key=lambda row: (row.max_probes or math.inf, position[row.family], row.bytes_per_key or 0),
    )
    return families[position[best.family]], best


def best_rows(chosen: TableResult | None, sound: list[TableResult]) -> list[TableResult]:
    """The chosen row, and then the fastest of each other table."""
    rows: dict[str, TableResult] = {}
    for row in filter(None, (chosen, *sound)):
        rows.setdefault(row.table, row)
    return list(rows.values())


def is_as_fast(row: TableResult, other: TableResult) -> bool:
    spreads = (row._spread or 0) + (other._spread or 0)
    return row._cost <= (1 + max(_LEAST_DIFFERENCE, spreads)) * other._cost


def timing_note(finalists: Sequence[TableResult]) -> list[str]:
    spread = statistics.median([row._spread or 0 for row in finalists] or [0])
    if spread <= _UNRELIABLE_SPREAD:
        return []
    return [f"Times are unreliable: they vary by {spread:.0%} between rounds. Is the machine busy?"]


def _by_rank(families: Sequence[FamilyResult]) -> list[dict[str, FamilyResult]]:
    credible = [
        row
        for row in families
        if row.bound is not None or statistics.fmean(row.ratios or [0]) < _FAR_ABOVE_RANDOM
    ]
    return [
        {row.family: row for row in credible if (row.verdict, row.bound is not None) == rank}
        for rank in _RANKS
    ]


def advice(
    family: FamilyResult, table: TableResult | None, plain: TableResult | None, names_form: bool
) -> str:
    """`plain` is dict's row. `names_form` is for keys that families may take in different forms."""
    ratios = family.ratios
    choice = family.family if table is None else f"{table.table} with {family.family}"
    if names_form:
        choice += f", on the keys as {family.keys_as}"
    proof = "it has no proven bound, but" if family.bound is None else "it has a proven bound and"
    facts = f"{proof} collides at {sum(ratios) / len(ratios):.2f} times the ideal rate 1/m"
    if family.verdict == HEAVY_TAIL:
        facts += f" ({max(ratios):.1f} times in its worst draw)"
    if table is None:
        return f"Use {choice}: {facts}, at {family.ns_per_key:.1f} ns per key."
    probes = f" and at most {table.max_probes} probes" if table.max_probes else ""
    sentence = f"Use {choice}: {facts}, and a lookup takes {table.ns_per_hit:.0f} ns{probes}"
    if plain is not None and plain.collapsed:
        return f"{sentence}; a plain dict takes quadratic time on these keys."
    if plain is not None and plain._is_sound and is_as_fast(plain, table):
        return f"{sentence}; a plain dict is as good for these keys, at {plain.ns_per_hit:.0f} ns."
    return f"{sentence}."
