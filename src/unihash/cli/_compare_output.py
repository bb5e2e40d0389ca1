"""What `unihash compare` prints: its reports, by the names of their keys, in each format."""

import csv
import json
import shutil
import sys
from typing import TYPE_CHECKING

from unihash._display import terminal_safe
from unihash.cli._console import say, spreadsheet_safe
from unihash.cli._options import OutputFormat

if TYPE_CHECKING:
    from unihash.experiments import Report

_WIDEST = 100
_FOOTER = "Collisions are relative to a random function (1x). Use --details for more."


def print_reports(reports: dict[str, "Report"], output_format: OutputFormat, details: bool) -> None:
    if output_format is OutputFormat.TABLE:
        _print_text(reports, details)
    else:
        (_print_json if output_format is OutputFormat.JSON else _print_csv)(reports)


def _print_text(reports: dict[str, "Report"], details: bool) -> None:
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    for position, (name, report) in enumerate(reports.items()):
        if len(reports) > 1:
            title = f"== Built-in key set: {name} ".ljust(width, "=")
            print("\n" * bool(position and details) + title)
        text = report.to_text(width, details=details)
        (_print_in_colour if sys.stdout.isatty() else print)(text)
    if not details:
        print(_FOOTER)


def _print_in_colour(plain: str) -> None:
    from rich.console import Console
    from rich.text import Text

    text = Text(plain)
    text.highlight_regex(r"(?<=  )even(?=  )", "green")
    text.highlight_regex(r"heavy tail(?= )", "yellow")
    text.highlight_regex(r"clusters|collapses|breaks bound", "red")
    text.stylize("bold", 0, plain.index("\n\n"))  # the recommendation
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
        for line in (*report.notes, *report.warnings, report.recommendation):
            say(line)
