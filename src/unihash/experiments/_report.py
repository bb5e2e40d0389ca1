"""What `compare` returns."""

from typing import TYPE_CHECKING, Any

import attrs

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash.experiments._recommend import best_rows, choose, soundest
from unihash.experiments._render import html, plots
from unihash.experiments._render.grids import Findings
from unihash.experiments._render.text import brief_text, report_text
from unihash.experiments._results import FamilyResult, GrowingRecord, TableResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@exported()
@attrs.frozen(repr=False, getstate_setstate=False)
class Report(GrowingRecord):
    """The result of `compare`. Printing it shows a summary, and Jupyter shows it as HTML.

    Attributes:
        keys: The number of distinct keys.
        repeated: The number of repeated keys that were left out.
        key_type: "ints", "text", "tuples", "IP addresses", "mixed", or the name of another type.
        trials: The number of hash functions drawn from each family.
        seed: The seed of the run.
        families: A `FamilyResult` for each family.
        tables: A `TableResult` for each combination of a table and a family that accepts the keys.
        notes: What was sampled, and other limits of the measurements.
        recommendation: One sentence on what to use, and whether a plain dict is as fast.
        code: Python code that creates the recommended table or family.
        baseline: The `TableResult` of a plain dict, or None if no tables were timed.
        warnings: Reasons to doubt this run, such as a busy machine.
    """

    keys: int
    repeated: int
    key_type: str
    trials: int
    seed: int
    families: tuple[FamilyResult, ...]
    tables: tuple[TableResult, ...]
    notes: tuple[str, ...]
    recommendation: str
    code: str = ""
    baseline: TableResult | None = None
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        """One sentence with the number and type of the keys, the number of draws and the seed."""
        repeats = f", repeats left out: {self.repeated:,}" if self.repeated else ""
        draws = "1 draw" if self.trials == 1 else f"{self.trials:,} draws"
        return (
            f"{self.keys:,} distinct keys ({self.key_type}{repeats}); "
            f"{draws} of each family, from seed {self.seed}."
        )

    def records(self, rows: str = "all") -> list[dict[str, Any]]:
        """Returns the results as flat dicts, ready for `pandas.DataFrame`.

        The dicts have the fields of `FamilyResult` and `TableResult`, except for `rates` and
        `bucket_sizes`.

        Args:
            rows: "families" for one dict per family, "tables" for one per table and family, or
                "all" to join the two. With "all", a family without any table still has one dict.
        """
        _check_rows(rows, "all", "families", "tables")
        is_flat = attrs.filters.exclude("rates", "bucket_sizes")
        families = [attrs.asdict(row, filter=is_flat) for row in self.families]
        tables = [attrs.asdict(row) for row in self.tables]
        if rows != "all":
            return families if rows == "families" else tables
        no_table = dict.fromkeys(attrs.fields_dict(TableResult))
        return [
            family | table | {"family": name, "reason": family["reason"] or table["reason"]}
            for family in families
            for name in [family["family"]]
            for table in [row for row in tables if row["family"] == name] or [no_table]
        ]

    def to_dict(self) -> dict[str, Any]:
        """Returns every field as plain values, ready for `json.dump`."""
        return attrs.asdict(self)

    def to_text(self, width: int = 80, *, details: bool = True) -> str:
        """Returns the report as text, with sentences wrapped at `width` columns.

        With `details=False` it has only the recommendation and the rankings.
        """
        render = report_text if details else brief_text
        return render(self._findings, check_int("width", width, 1, 10_000))

    def to_html(self) -> str:
        """Returns a self-contained HTML page with plots. It needs the `plot` extra."""
        return html_page({"": self})

    def plot(self, rows: str = "families", figure: "Figure | None" = None) -> "Figure":
        """Plots the results, and returns the figure. It needs the `plot` extra.

        Args:
            rows: "families" for the collision rate of every draw, or "tables" for the probes and
                lookup times.
            figure: The matplotlib figure to draw on. The default is a new pyplot figure.
        """
        _check_rows(rows, "families", "tables")
        if rows == "families":
            return plots.plot_families(self.families, figure)
        return plots.plot_tables(self.tables, figure)

    @property
    def _findings(self) -> Findings:
        choice = choose(self.families, self.tables)
        return Findings(
            self.summary,
            self.recommendation,
            self.code,
            self.warnings,
            self.notes,
            self.families,
            self.tables,
            best_rows(choice and choice[1], soundest(self.families, self.tables)),
            self.baseline,
        )

    def __repr__(self) -> str:
        return self.to_text(details=False)

    def _repr_html_(self) -> str:
        return html.fragment(self._findings)


def html_page(reports: dict[str, Report]) -> str:
    """One page with each report under the name of its keys."""
    return html.page({name: report._findings for name, report in reports.items()})


def _check_rows(rows: str, *allowed: str) -> None:
    if rows not in allowed:
        raise ValueError(f"rows must be one of {', '.join(allowed)}, not {show(rows)}")
