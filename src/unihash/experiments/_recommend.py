"""The one sentence with which a report ends. Soundness comes first, and then speed."""

from collections.abc import Sequence

from unihash.experiments._results import EVEN, HEAVY_TAIL, FamilyResult, TableResult

# Times within this factor of the best are taken as equal to it.
_TIMING_NOISE = 1.15
_LOOKUPS_PER_INSERT = 10
# From the soundest down: the verdict, and whether there is a bound.
_RANKS = [(EVEN, True), (HEAVY_TAIL, True), (EVEN, False), (HEAVY_TAIL, False)]


def recommend(
    families: Sequence[FamilyResult], tables: Sequence[TableResult], names_form: bool
) -> str:
    """`names_form` is for keys that the families may have taken in different forms."""
    for rank in _RANKS:
        peers = {
            row.family: row for row in families if (row.verdict, row.bound is not None) == rank
        }
        if sound := [row for row in tables if row.family in peers and _is_sound(row)]:
            best = _best(sound)
            return _sentence(peers[best.family], best, names_form)
        if peers and not tables:
            fastest = min(peers.values(), key=lambda row: row.ns_per_key or 0)
            return _sentence(fastest, None, names_form)
    return "Nothing that was compared suits these keys; try AnyKey, which takes every hashable."


def _is_sound(row: TableResult) -> bool:
    return not (row.reason or row.collapsed or row.overflow)


def _cost(row: TableResult) -> float:
    lookup = ((row.ns_per_hit or 0) + (row.ns_per_miss or 0)) / 2
    return lookup + (row.ns_per_insert or 0) / _LOOKUPS_PER_INSERT


def _best(rows: list[TableResult]) -> TableResult:
    """Among the fastest, the one with the best worst case, and then the smallest."""
    limit = _TIMING_NOISE * min(map(_cost, rows))
    fastest = [row for row in rows if _cost(row) <= limit]
    return min(fastest, key=lambda row: (row.max_probes or float("inf"), row.bytes_per_key or 0))


def _sentence(family: FamilyResult, table: TableResult | None, names_form: bool) -> str:
    ratios = family.ratios
    choice = family.family if table is None else f"{table.table} with {family.family}"
    if names_form:
        choice += f", on the keys as {family.keys_as}"
    proof = "it has no proven bound, but" if family.bound is None else "it has a proven bound and"
    facts = f"{proof} collides at {sum(ratios) / len(ratios):.2f} times 1/m here"
    if family.verdict == HEAVY_TAIL:
        facts += f" ({max(ratios):.1f} times in its worst draw)"
    if table is None:
        return f"Use {choice}: {facts}, at {family.ns_per_key:.1f} ns a key."
    probes = f" and at most {table.max_probes} probes" if table.max_probes else ""
    return f"Use {choice}: {facts}, and a hit takes {table.ns_per_hit:.0f} ns{probes}."
