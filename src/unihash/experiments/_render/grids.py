"""What a report shows, as grids of finished text that the terminal and the page both lay out."""

from collections.abc import Iterator, Sequence

import attrs

from unihash.experiments._results import FamilyResult, TableResult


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
    notes: Sequence[str]
    families: Sequence[FamilyResult]
    tables: Sequence[TableResult]


def figure_text(value: float | None) -> str:
    """About three significant digits, in at most seven characters."""
    if value is None:
        return "-"
    if value >= 999_999.5:
        return f"{value:.1e}"
    return f"{value:,.{0 if isinstance(value, int) or value >= 100 else 1 if value >= 10 else 2}f}"


def _rate(value: float | None) -> str:
    return "-" if value is None else f"{value:.2e}" if value else "0"


def _whole(value: float | None) -> str:
    return figure_text(None if value is None else round(value))


def sections(families: Sequence[FamilyResult], tables: Sequence[TableResult]) -> Iterator[Section]:
    if measured := [row for row in families if row.reason is None]:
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
        "The rate is the share of all pairs of keys that collide, as a mean over the draws. "
        "A random function has a rate*m of 1. A bound holds for the mean, not for each draw: "
        "with a heavy tail, some draws are far worse than the rest."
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
        "rate*m in the best, median and worst draw, and the longest chain of all draws. "
        "A random function has a chi2/df of 1, and an avalanche bias near 0 where 1 is the worst."
    )
    return Section("Spread over the draws", legend, [Grid(header, rows, left_columns=2)])


def _tables_section(results: Sequence[TableResult]) -> Section:
    columns = "load", "probes", "worst", "rehash", "overflow", "B/key", "insert", "hit", "miss"
    grids = [
        Grid((table, *columns), [_table_cells(row) for row in results if row.table == table])
        for table in dict.fromkeys(row.table for row in results)
    ]
    legend = (
        "Mean and worst probes to find a key, rehashes per build, keys in overflow, bytes per key, "
        "and ns per insert, hit and miss from a Python loop."
    )
    return Section("Tables", legend, grids)


def _table_cells(row: TableResult) -> tuple[str, ...]:
    if row.reason is not None:
        return row.family, row.reason
    if row.collapsed:
        signs = [f"{figure_text(row.mean_probes)} probes a key"] if row.mean_probes else []
        signs += [f"{row.overflow:,} in overflow"] if row.overflow else []
        return row.family, ", ".join([f"collapses by {row.size:,} keys", *signs])
    return (
        row.family,
        *map(figure_text, (row.load_factor, row.mean_probes, row.max_probes)),
        "-" if row.rehashes is None else f"{row.rehashes:.3g}",
        figure_text(row.overflow),
        *map(_whole, (row.bytes_per_key, row.ns_per_insert, row.ns_per_hit, row.ns_per_miss)),
    )
