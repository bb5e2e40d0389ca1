"""What a report shows, as grids of finished text that the terminal and the page both lay out."""

from collections.abc import Iterator, Sequence

import attrs

from unihash.experiments._results import COLOURS, FamilyResult, TableResult

_BEST_TABLES = 3


@attrs.frozen
class Grid:
    """Cells under a header, names to the left and figures to the right.

    A row with fewer cells than the header ends in a remark, which takes the rest of the line.
    """

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    left_columns: int = 1


@attrs.frozen
class Section:
    name: str
    legend: str
    grids: list[Grid]


@attrs.frozen
class Findings:
    """All that a rendered report shows."""

    summary: str
    recommendation: str
    code: str
    warnings: Sequence[str]
    notes: Sequence[str]
    families: Sequence[FamilyResult]
    tables: Sequence[TableResult]
    best: Sequence[TableResult]  # at most one row of each table
    baseline: TableResult | None


def figure_text(value: float | None) -> str:
    """About three significant digits, in at most seven characters."""
    if value is None:
        return "-"
    if value >= 999_999.5:
        return f"{value:.1e}"
    return f"{value:,.{0 if isinstance(value, int) or value >= 100 else 1 if value >= 10 else 2}f}"


def _rate(value: float | None) -> str:
    return "-" if value is None else f"{value:.2e}" if value else "0"


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"


def _whole(value: float | None) -> str:
    return figure_text(None if value is None else round(value))


def ranked(families: Sequence[FamilyResult]) -> list[FamilyResult]:
    """Those that were measured: by verdict, then those with a bound, then the fastest."""
    return sorted(
        (row for row in families if row.reason is None),
        key=lambda row: (list(COLOURS).index(row.verdict), row.bound is None, row.ns_per_key or 0),
    )


def ranking_grid(families: Sequence[FamilyResult]) -> Grid:
    header = "family", "verdict", "bound", "collisions", "worst draw", "ns/key"
    rows: list[tuple[str, ...]] = [
        (
            row.family,
            row.verdict,
            "none" if row.bound is None else "proven",
            f"{figure_text(sum(row.ratios) / len(row.ratios))}x",
            f"{figure_text(max(row.ratios))}x",
            figure_text(row.ns_per_key),
        )
        for row in ranked(families)
    ]
    return Grid(header, rows, left_columns=3)


def best_grid(report: Findings) -> Grid:
    header = "table", "family", "hit ns", "miss", "insert", "spread", "probes", "B/key"
    rows: list[tuple[str, ...]] = [
        (
            row.table,
            row.family,
            *map(_whole, (row.ns_per_hit, row.ns_per_miss, row.ns_per_insert)),
            _percent(row._spread),
            "-" if row.max_probes is None else f"<={row.max_probes}",
            _whole(row.bytes_per_key),
        )
        for row in filter(None, (*report.best[:_BEST_TABLES], report.baseline))
    ]
    return Grid(header, rows, left_columns=2)


def sections(report: Findings) -> Iterator[Section]:
    families, tables = report.families, report.tables
    if report.baseline:
        legend = "The fastest tables without overflow, each with its best family, and a dict."
        yield Section("Best tables", legend, [best_grid(report)])
    if measured := ranked(families):
        yield collisions_section(measured)
        yield _spread_section(measured)
    if tables:
        yield _tables_section(tables)
    if refusals := [(row.family, row.reason) for row in families if row.reason is not None]:
        yield Section("Not measured", "", [Grid(("family", "reason", ""), list(refusals), 3)])


def collisions_section(results: list[FamilyResult]) -> Section:
    header = "family", "verdict", "buckets m", "rate", "1/m", "bound", "rate*m"
    rows = [
        (
            row.family,
            row.verdict,
            f"{row.buckets:,}" if (row.buckets or 0) < 10**9 else f"{row.buckets:.3e}",
            *map(_rate, (row.collision_rate, row.ideal_rate, row.bound)),
            figure_text(sum(row.ratios) / len(row.ratios)),
        )
        for row in results
    ]
    legend = (
        "The rate is the fraction of all pairs of keys that collide, averaged over the hash "
        "functions drawn from the family. A random function has a rate*m of 1. A bound holds for "
        "the mean, not for each draw: with a heavy tail, some draws are far worse than the rest."
    )
    return Section("Collisions", legend, [Grid(header, rows, left_columns=2)])


def _spread_section(results: list[FamilyResult]) -> Section:
    header = "family", "as", "best", "median", "worst", "chain", "chi2/df", "avalanche", "ns/key"
    rows = []
    for row in results:
        buckets = row.buckets or 0
        ratios = [(rate or 0.0) * buckets for rate in (row.rate_min, row.rate_median, row.rate_max)]
        per_degree = (row.chi_square or 0) / (buckets - 1) if buckets > 1 else None
        figures = *ratios, row.longest_chain, per_degree, row.avalanche_bias, row.ns_per_key
        rows.append((row.family, row.keys_as or "", *map(figure_text, figures)))
    legend = (
        "The type as which the keys were hashed, rate*m in the best, median and worst draw, and "
        "the longest chain in any draw. A random function has a chi2/df of 1 and an avalanche "
        "bias near 0; the worst possible bias is 1."
    )
    return Section("Spread over the draws", legend, [Grid(header, rows, left_columns=2)])


def _tables_section(results: Sequence[TableResult]) -> Section:
    counts = "load", "mean", "at.5", "max", "rehash", "over", "B/key"
    columns = *counts, "insert", "hit", "miss", "+-"
    grids = [
        Grid((table, *columns), [_table_cells(row) for row in results if row.table == table])
        for table in dict.fromkeys(row.table for row in results)
    ]
    legend = (
        "mean, max: probes per successful lookup at the load factor shown. at.5: the mean at a "
        "load factor of 0.5. rehash: rehashes per build. over: keys in the overflow area. B/key: "
        "bytes per key. insert, hit, miss: CPU ns per operation, including the Python loop. "
        "+-: the spread of the times between rounds."
    )
    return Section("Tables", legend, grids)


def _table_cells(row: TableResult) -> tuple[str, ...]:
    if row.reason is not None:
        return row.family, row.reason
    if row.collapsed:
        signs = [f"{figure_text(row.mean_probes)} probes per key"] if row.mean_probes else []
        signs += [f"{row.overflow:,} in overflow"] if row.overflow else []
        return row.family, ", ".join([f"collapses by {row.size:,} keys", *signs])
    return (
        row.family,
        *map(figure_text, (row.load_factor, row.mean_probes, row.probes_at_half_load)),
        figure_text(row.max_probes),
        "-" if row.rehashes is None else f"{row.rehashes:.3g}",
        figure_text(row.overflow),
        *map(_whole, (row.bytes_per_key, row.ns_per_insert, row.ns_per_hit, row.ns_per_miss)),
        _percent(row._spread),
    )
