"""Writes the input's rows again for `unihash dedupe`: with their groups, or only those to keep."""

import csv
import gzip
import io
import itertools
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO

import attrs

from unihash._storage.atomic import atomic_write
from unihash.cli._console import say, spreadsheet_safe, terminal_safe
from unihash.cli._dedupe_report import Outcome, place
from unihash.cli._reader._sheet import counted

_DELIMITERS = {".tsv": "\t", ".tab": "\t"}
_JSON_LINES = (".jsonl", ".ndjson")


@attrs.frozen
class OutputRows:
    """`shows_header` is False for an input with no header, to which no column was added."""

    header: list[str]
    cells: Iterable[list[str]]
    delimiter: str
    shows_header: bool


def check_output(output: str, inputs: Sequence[str]) -> None:
    """Refuses, before any work, an output that would replace an input or cannot be written."""
    target = Path(os.path.realpath(output))
    if target.is_dir() or not os.path.basename(output):
        raise ValueError(f"--output {output} is a folder: name a file")
    if not target.parent.is_dir() and not os.path.exists(output):
        raise ValueError(f"--output {output}: the folder {target.parent} does not exist")
    for source in inputs:
        identity = os.stat(0 if source == "-" else source)
        for path in filter(Path.exists, [target, *target.parents]):
            if os.path.samestat(identity, path.stat()) and (path.is_file() or path.is_dir()):
                relation = "is the input" if path == target else "lies in the input folder"
                raise ValueError(f"--output {output} {relation}, which is never overwritten")
        # A link in the folder may lead out of it.
        if target.is_file() and os.path.isdir(source):
            links = (path for path in Path(source).rglob("*") if path.is_symlink())
            if any(os.path.realpath(link) == str(target) for link in links):
                raise ValueError(f"--output {output} is an input, which is never overwritten")


def result_rows(outcome: Outcome, keep_unique: bool) -> OutputRows:
    """The rows to write. Of a folder's files they give the name, and not the text."""
    sheet, found, reference = outcome.sheet, outcome.found, outcome.reference
    width = sheet.label_columns or len(sheet.header)
    header = sheet.header[:width]
    if keep_unique or not header:
        kept = (sheet.rows[i][:width] for i in found.keep)
        return OutputRows(header, kept, sheet.delimiter, sheet.has_header and bool(header))

    # Groups are numbered as the table shows them; then each other row is a group of its own.
    numbers = {i: number for number, group in enumerate(found.groups, 1) for i in group}
    unused = itertools.count(len(found.groups) + 1)
    matches = {} if reference is None else found.pairs._best_matches()

    def added(i: int) -> list[str]:
        group = str(numbers.get(i) or next(unused))
        if reference is None:
            return [group]
        if i not in matches:
            return [group, "", ""]
        return [group, place(reference, matches[i][0]), f"{matches[i][1]:.4f}"]

    names = ["group"] if reference is None else ["group", "match", "similarity"]
    header += _distinct(header + names)[width:]
    cells = (row[:width] + added(i) for i, row in enumerate(sheet.rows))
    return OutputRows(header, cells, sheet.delimiter, True)


def _distinct(names: list[str]) -> list[str]:
    """The names, with _2, _3 and so on after those that came before."""
    taken: dict[str, int] = {}
    for name in names:
        spelling = name
        while spelling in taken:
            taken[name] += 1
            spelling = f"{name}_{taken[name]}"
        taken[spelling] = 1
    return list(taken)


def save(rows: OutputRows, path: str, prefers_json: bool, escape_formulas: bool) -> None:
    """Writes `path` whole or not at all, in UTF-8 and in the form that its name says."""
    name = path.lower()
    suffix = os.path.splitext(name.removesuffix(".gz"))[1]
    if prefers_json and suffix not in (".csv", *_DELIMITERS, *_JSON_LINES):
        suffix = ".json"
    with atomic_write(path) as file:
        packed = gzip.GzipFile("", "wb", 6, file, mtime=0) if name.endswith(".gz") else None
        text = io.TextIOWrapper(packed or file, "utf-8", "backslashreplace", newline="")
        write(rows, text, suffix, escape_formulas)
        text.detach()
        if packed:
            packed.close()
    say(f"wrote {path}")


def write(rows: OutputRows, file: IO[str], suffix: str, escape_formulas: bool) -> None:
    """Writes the rows as a file with that suffix holds them."""
    if suffix == ".json" or suffix in _JSON_LINES:
        names = _distinct(rows.header)
        objects = (json.dumps(dict(zip(names, row, strict=True))) for row in rows.cells)
        file.writelines(_json_array(objects) if suffix == ".json" else (f"{o}\n" for o in objects))
        return

    escaped, on_terminal = 0, file.isatty()
    plain_lines = len(rows.header) == 1 and not rows.shows_header and suffix != ".csv"
    delimiter = _DELIMITERS.get(suffix, rows.delimiter)
    if suffix == ".csv" and delimiter == "\t":
        delimiter = ","
    writer = csv.writer(_UnixLines(file), delimiter=delimiter)
    for row in itertools.chain([rows.header] * rows.shows_header, rows.cells):
        safe = list(map(spreadsheet_safe, row)) if escape_formulas else row
        if safe != row:
            escaped += sum(map(str.__ne__, safe, row))
        if on_terminal:
            safe = list(map(terminal_safe, safe))
        if plain_lines and "\n" not in safe[0] and "\r" not in safe[0]:
            file.write(safe[0] + "\n")
        else:
            writer.writerow(safe)
    if escaped:
        say(
            f"put ' before {counted(escaped, 'cell')} that a spreadsheet would run; "
            "--no-escape-formulas leaves them as they are"
        )


def _json_array(objects: Iterable[str]) -> Iterator[str]:
    yield "["
    for i, text in enumerate(objects):
        yield f"{',' if i else ''}\n{text}"
    yield "\n]\n"


@attrs.frozen
class _UnixLines:
    """Ends rows with \\n. Told to do that itself, csv would leave a \\r in a cell unquoted."""

    file: IO[str]

    def write(self, row: str) -> int:
        return self.file.write(row.removesuffix("\r\n") + "\n")
