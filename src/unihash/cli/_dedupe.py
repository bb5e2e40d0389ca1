"""`unihash dedupe`: its arguments, and the order of its steps."""

import csv
import enum
import sys
from collections.abc import Sequence

import click

from unihash._base.checks import check_real
from unihash.cli._console import progress, say
from unihash.cli._options import Command, OutputFormat, choice, input_options, number
from unihash.cli._reader import InputFormat, Sheet, read_sheet
from unihash.cli._reader._sheet import counted, listing


class Method(str, enum.Enum):
    AUTO = "auto"
    COSINE = "cosine"
    MINHASH = "minhash"
    SIMHASH = "simhash"


@click.command(cls=Command, argument_help="A file of records, a folder of text files, or -.")
@click.argument("path", metavar="INPUT")
@click.option(
    "--columns",
    multiple=True,
    metavar="A,B",
    help="The columns to compare, by name or number. All by default; leave ids out.",
)
@click.option(
    "--threshold",
    type=number,
    metavar="<float>",
    help="The least similarity of a pair, up to 1. Chosen for you by default.",
)
@choice("--method", default=Method.AUTO, help="How records are compared.")
@click.option("--against", metavar="REFERENCE", help="Match INPUT to these records, not to itself.")
@click.option(
    "--against-columns",
    multiple=True,
    metavar="A,B",
    help="The reference's columns, if they are not --columns.",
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
    help="Write the rows with their group: CSV, or as the name says (.tsv, .json, .jsonl).",
)
@click.option("--keep-unique", is_flag=True, help="Give only the rows to keep, with no group.")
@click.option(
    "--escape-formulas/--no-escape-formulas",
    default=True,
    show_default=True,
    help="Put ' before a cell that a spreadsheet would run as a formula.",
)
@input_options
def dedupe(
    path: str,
    columns: Sequence[str],
    threshold: float | None,
    method: Method,
    against: str | None,
    against_columns: Sequence[str],
    format_: OutputFormat,
    output: str | None,
    keep_unique: bool,
    escape_formulas: bool,
    encoding: str | None,
    input_format: InputFormat,
    header: bool | None,
) -> None:
    """Find the near-duplicate records in a file, or among a folder's files."""
    from unihash.cli import _dedupe_report as reporting
    from unihash.cli import _dedupe_rows as writing
    from unihash.dedupe._find import search

    if threshold is not None:
        check_real("--threshold", threshold, 0, 1, "(]")
    if against_columns and against is None:
        raise ValueError("--against-columns needs --against")
    if path == against == "-":
        raise ValueError("INPUT and --against cannot both be standard input")
    if output == "-":
        output, format_ = None, OutputFormat.CSV if format_ is OutputFormat.TABLE else format_
    if output is not None:
        writing.check_output(output, [path] if against is None else [path, against])

    def read(source: str, wanted: Sequence[str]) -> tuple[Sheet, list[str]]:
        names = [name for row in csv.reader(wanted) for name in row]
        sheet = read_sheet(
            source, columns=names, input_format=input_format, encoding=encoding, header=header
        )
        return sheet, _texts(sheet, names)

    sheet, texts = read(path, columns)
    reference, reference_texts = (
        (None, None) if against is None else read(against, against_columns or columns)
    )
    with progress() as report:
        found = search(texts, reference_texts, method.value, threshold, report)
    outcome = reporting.Outcome(found, sheet, texts, reference, reference_texts or [])

    if output is not None:
        rows = writing.result_rows(outcome, keep_unique)
        writing.save(rows, output, format_ is OutputFormat.JSON, escape_formulas)
    if output is None and (keep_unique or format_ is OutputFormat.CSV):
        rows = writing.result_rows(outcome, keep_unique)
        writing.write(
            rows, sys.stdout, ".json" if format_ is OutputFormat.JSON else "", escape_formulas
        )
    elif format_ is OutputFormat.JSON:
        reporting.print_json(outcome)
    elif output is None:
        reporting.print_table(outcome)
    reporting.say_summary(outcome)


def _texts(sheet: Sheet, names: list[str]) -> list[str]:
    """The chosen cells of each row as one text. Says what was read."""
    chosen = list(dict.fromkeys(sheet.select(names)))
    for note in sheet.notes:
        say(note)
    compared = f", compared by {listing([sheet.header[i] for i in chosen])}" if chosen else ""
    say(f"{sheet.name}: {counted(len(sheet.rows), 'record')}{compared}")
    return [" ".join([row[i] for i in chosen]) for row in sheet.rows]
