"""`unihash dedupe`: its arguments, and the order of its steps."""

import csv
import enum
import gc
import itertools
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import attrs
import click

from unihash._base.checks import check_real
from unihash.cli._console import ProgressCallback, progress, say
from unihash.cli._options import Command, OutputFormat, choice, input_options, number
from unihash.cli._reader import Sheet, expand, read_sheet
from unihash.cli._reader._sheet import counted, distinct_names, listing, plain_name

if TYPE_CHECKING:
    from unihash.cli._dedupe_report import Outcome
    from unihash.cli._writer import OutputRows
    from unihash.dedupe._columns import Columns


class Method(str, enum.Enum):
    AUTO = "auto"
    FIELDS = "fields"
    EXACT = "exact"
    COSINE = "cosine"
    MINHASH = "minhash"
    SIMHASH = "simhash"


@click.command(
    cls=Command,
    argument_help="Files of records (lines, CSV, TSV, JSON, xlsx or Parquet), a glob, a folder "
    "in which each text file is one record, or - for standard input.",
)
@click.argument("paths", nargs=-1, required=True, metavar="INPUT...")
@click.option(
    "--columns",
    multiple=True,
    metavar="A,B",
    help="The columns to compare, by name or by number from 1. Default: all, except that the "
    "fields method ignores columns of ids.",
)
@click.option(
    "--threshold",
    type=number,
    metavar="<float>",
    help="The minimum similarity of a pair, above 0 and at most 1. Default: chosen automatically.",
)
@choice(
    "--method",
    default=Method.AUTO,
    help="How records are compared. auto uses fields, or minhash for long documents.",
)
@click.option(
    "--against",
    metavar="REFERENCE",
    help="Match INPUT against the records in this file, instead of against itself.",
)
@click.option(
    "--against-columns",
    multiple=True,
    metavar="A,B",
    help="The columns of the reference to compare, if they differ from --columns.",
)
@choice(
    "--format",
    "format_",
    default=OutputFormat.TABLE,
    help="Print the first groups (table), the whole result (json) or the rows (csv).",
)
@click.option(
    "--output",
    "-o",
    metavar="FILE",
    help="Write the rows to this file, with an added group column. The extension sets the format: "
    ".csv, .tsv, .json, .jsonl, .xlsx or .parquet, optionally followed by .gz, .bz2, .xz, .zst or "
    ".zip.",
)
@click.option("--html", metavar="OUT", help="Also write an HTML page for reviewing the result.")
@click.option(
    "--keep-unique",
    is_flag=True,
    help="Output only the rows to keep, with no group column, by default in the input's format.",
)
@click.option(
    "--escape-formulas/--no-escape-formulas",
    default=True,
    show_default=True,
    help="Put ' before a cell that a spreadsheet could run as a formula.",
)
@input_options
def dedupe(
    paths: Sequence[str],
    columns: Sequence[str],
    threshold: float | None,
    method: Method,
    against: str | None,
    against_columns: Sequence[str],
    format_: OutputFormat,
    output: str | None,
    html: str | None,
    keep_unique: bool,
    escape_formulas: bool,
    **reading: Any,
) -> None:
    """Find near-duplicate records or text files."""
    from unihash.cli import _dedupe_report as reporting
    from unihash.cli import _writer as writing
    from unihash.dedupe._find import search
    from unihash.dedupe._links import ignore_progress

    if threshold is not None:
        check_real("--threshold", threshold, 0, 1, "(]")
    if against_columns and against is None:
        raise ValueError("--against-columns needs --against")
    if against == "-" and "-" in paths:
        raise ValueError("INPUT and --against cannot both be standard input")
    prints_rows = output == "-" and format_ is not OutputFormat.JSON
    output = None if output == "-" else output
    prints_rows |= output is None and (keep_unique or format_ is OutputFormat.CSV)
    inputs = [(paths, _names(columns))]
    if against is not None:
        inputs.append(([against], _names(against_columns or columns)))
    _check_outputs(output, html, [path for given, _ in inputs for path in expand(given)])

    with progress() as report, _without_collections():
        reading["report"] = report
        sheets = [read_sheet(given, columns=names, **reading) for given, names in inputs]
        sides = [_columns(sheet, names) for sheet, (_, names) in zip(sheets, inputs, strict=True)]
        sides[1:] = [_paired(side, sides[0], bool(against_columns)) for side in sides[1:]]
        found = search(sides, method.value, threshold, bool(columns), report, say)
        outcome = reporting.Outcome(found, sheets, [side.texts for side in sides])
        is_own = keep_unique and format_ is OutputFormat.TABLE
        preferred = "" if is_own else writing.ANY_DELIMITED
        preferred = ".json" if format_ is OutputFormat.JSON else preferred
        if output is not None:
            rows = _rows(outcome, keep_unique, escape_formulas, report)
            writing.save_rows(rows, output, preferred)
            say(f"wrote {output}")
            _say_changes(rows)
        if html is not None:
            report("writing the page", 0, 0)
            reporting.save_page(outcome, html)

    if prints_rows:
        rows = _rows(outcome, keep_unique, escape_formulas, ignore_progress)
        writing.print_rows(rows, preferred)
        _say_changes(rows)
    elif format_ is OutputFormat.JSON:
        reporting.print_json(outcome)
    elif output is None:
        reporting.print_table(outcome)
    reporting.say_summary(outcome)


def _say_changes(rows: "OutputRows") -> None:
    for note in rows.notes:
        say(note)
    if rows.escaped:
        say(
            f"put ' before {counted(rows.escaped, 'cell')} that a spreadsheet could run as a "
            "formula; use --no-escape-formulas to turn this off"
        )


@contextmanager
def _without_collections() -> Iterator[None]:
    """Rows make no cycles, and the collector would visit all of them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _names(options: Sequence[str]) -> list[str]:
    return [name for row in csv.reader(options) for name in row]


def _check_outputs(output: str | None, html: str | None, inputs: list[str]) -> None:
    from unihash.cli._writer import check_format, check_output

    if output is not None:
        check_output(output, inputs)
        check_format(output)
    if html is not None:
        check_output(html, inputs, "--html")
        if output is not None and os.path.realpath(output) == os.path.realpath(html):
            raise ValueError("--html and --output name the same file")


def _columns(sheet: Sheet, names: list[str]) -> "Columns":
    """The chosen cells of each row. Says what was read."""
    from unihash.dedupe._columns import Columns, joined_cells

    chosen = sheet.columns(names)
    for note in sheet.notes:
        say(note)
    compared = f", compared by {listing([name for name, _ in chosen])}" if chosen else ""
    say(f"{sheet.name}: {counted(len(sheet.rows), 'record')}{compared}")
    leaves = sheet.leaves(chosen)
    texts = joined_cells([cells for _, cells in chosen], len(sheet.rows))
    titles = distinct_names([name.strip() for name, _ in leaves])
    return Columns(titles, [cells for _, cells in leaves], texts)


def _paired(reference: "Columns", records: "Columns", were_paired: bool) -> "Columns":
    """Gives the reference's columns the names of the input's that they stand for."""
    ours = {plain_name(name): name for name in records.names}
    names = distinct_names([ours.get(plain_name(name), name) for name in reference.names])
    if were_paired and len(names) == len(records.names):
        names = records.names
    return attrs.evolve(reference, names=names)


def _rows(
    outcome: "Outcome", keep_unique: bool, escapes: bool, report: ProgressCallback
) -> "OutputRows":
    from unihash.cli._writer import OutputRows

    found, (sheet, *references) = outcome.found, outcome.sheets
    if keep_unique or not sheet.header:
        return OutputRows(sheet, found.keep, [], lambda position: [], escapes, report)

    # Groups are numbered as the table shows them; then each other row is a group of its own.
    grouped = {i: number for number, group in enumerate(found.groups, 1) for i in group}
    unused = itertools.count(len(found.groups) + 1)
    numbers = [grouped.get(i) or next(unused) for i in range(len(sheet.rows))]
    matches = found.pairs._best_matches() if references else {}

    def added(i: int) -> list[Any]:
        if i not in matches:
            return [numbers[i], None, None] if references else [numbers[i]]
        return [numbers[i], references[0].place(matches[i][0]), matches[i][1]]

    names = ["group", "match", "similarity"] if references else ["group"]
    return OutputRows(sheet, range(len(numbers)), names, added, escapes, report)
