"""What `unihash compare` prints: its reports, by the names of their keys, in each format."""

import csv
import json
import shutil
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from unihash.cli._console import say, spreadsheet_safe, terminal_safe
from unihash.cli._options import OutputFormat

if TYPE_CHECKING:
    from unihash.experiments import Report

_WIDEST = 100


def _print_text(reports: dict[str, "Report"]) -> None:
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    for position, (name, report) in enumerate(reports.items()):
        if len(reports) > 1:
            print(
                "\n" * bool(position) + f"== Built-in key set: {name} ".ljust(width, "="),
                end="\n\n",
            )
        if sys.stdout.isatty():
            _print_in_colour(report.to_text(width))
        else:
            print(report.to_text(width))


def _print_in_colour(plain: str) -> None:
    from rich.console import Console
    from rich.text import Text

    text = Text(plain)
    text.highlight_regex(r"heavy tail(?= )", "yellow")
    text.highlight_regex(r"clusters|collapses|breaks bound", "red")
    text.stylize("bold", plain.rindex("\n\n"))  # the recommendation
    Console(soft_wrap=True).print(text)


def _print_json(reports: dict[str, "Report"]) -> None:
    documents = {name: report.to_dict() for name, report in reports.items()}
    document, *others = documents.values()
    if others:  # the shape of one report, in which each row names its key set
        document = {"keys": sum(report.keys for report in reports.values())}
        for rows in ("families", "tables"):
            document[rows] = [
                {"key_set": name, **row}
                for name, each in documents.items()
                for row in each.pop(rows)
            ]
        document["key_sets"] = documents
    print(json.dumps(document, indent=2))


def _print_csv(reports: dict[str, "Report"]) -> None:
    records = [
        ({"key_set": name} if len(reports) > 1 else {}) | record
        for name, report in reports.items()
        for record in report.records()
    ]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(records[0])
    for record in records:
        writer.writerow(
            spreadsheet_safe(terminal_safe(cell)) if isinstance(cell, str) else cell
            for cell in record.values()
        )
    for report in reports.values():  # the sheet has no place for these
        for line in (*report.notes, report.recommendation):
            say(line)


PRINTERS: dict[OutputFormat, Callable[[dict[str, "Report"]], None]] = {
    OutputFormat.TABLE: _print_text,
    OutputFormat.JSON: _print_json,
    OutputFormat.CSV: _print_csv,
}
