"""Picks the format of an input, and reads the two simple ones: lines and folders."""

import enum
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from unihash.cli._reader import _limits
from unihash.cli._reader._delimited import looks_like_table, read_delimited
from unihash.cli._reader._json import looks_like_json, read_json
from unihash.cli._reader._sheet import Sheet, counted, listing
from unihash.cli._reader._text import NotTextError, decode, read_bytes, split_lines


class InputFormat(str, enum.Enum):
    AUTO = "auto"
    LINES = "lines"
    CSV = "csv"
    TSV = "tsv"
    JSONL = "jsonl"


_FORMAT_BY_SUFFIX = {
    ".csv": InputFormat.CSV,
    ".tab": InputFormat.TSV,
    ".tsv": InputFormat.TSV,
    ".json": InputFormat.JSONL,
    ".jsonl": InputFormat.JSONL,
    ".ndjson": InputFormat.JSONL,
}


def read_sheet(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] = (),
    input_format: InputFormat = InputFormat.AUTO,
    encoding: str | None = None,
    header: bool | None = None,
) -> Sheet:
    """All the rows of a file, of a folder of text files, or for "-" of standard input.

    `columns` are those that will be selected. They are evidence that there is a table, and of
    which row is its header.
    """
    path = os.fspath(path)
    name = "standard input" if path == "-" else path
    if path != "-" and os.path.isdir(path):
        return _read_folder(path, encoding)
    lines = split_lines(decode(read_bytes(path, name), name, encoding), name)
    _blank_code_fence(lines)

    if input_format is InputFormat.AUTO:
        suffix = Path(path.lower().removesuffix(".gz")).suffix
        input_format = _FORMAT_BY_SUFFIX.get(suffix, InputFormat.AUTO)
    is_guess = input_format is InputFormat.AUTO
    if input_format is InputFormat.JSONL or (is_guess and looks_like_json(lines)):
        return read_json(lines, name)
    if input_format is InputFormat.LINES or (
        is_guess and not columns and (header is False or not looks_like_table(lines, columns))
    ):
        return _read_lines(lines, name, bool(header), is_guess)
    usual = "\t" if input_format is InputFormat.TSV else ","
    sheet = read_delimited(lines, name, usual, header, columns)
    if is_guess and not columns:
        sheet.notes.append(
            f"{name} is read as a table of {listing(sheet.header)}; "
            "--input-format lines takes each line whole"
        )
    return sheet


def _blank_code_fence(lines: list[str]) -> None:
    """Text that was copied from Markdown keeps the ``` above and below it."""
    if lines and lines[0].startswith("```"):
        last = next(i for i in reversed(range(len(lines))) if not lines[i].isspace())
        if last and lines[last].strip() == "```":
            lines[0] = lines[last] = "\n"


def _read_lines(lines: list[str], name: str, has_header: bool, is_guess: bool) -> Sheet:
    numbers = [number for number, line in enumerate(lines, 1) if not line.isspace()]
    rows = [[lines[number - 1].rstrip("\r\n")] for number in numbers]
    if has_header and rows:
        return Sheet(name, rows[0], rows[1:], numbers[1:], has_header=True)
    notes = []
    if is_guess and rows and any(all(mark in row[0] for row in rows[:100]) for mark in ",;\t"):
        notes.append(f"{name}: each line is taken whole; --input-format csv splits it into columns")
    return Sheet(name, ["text"], rows, numbers, notes)


def _read_folder(folder: str, encoding: str | None) -> Sheet:
    rows, skipped, size = [], [], 0
    for path in _visible_files(folder):
        data, label = read_bytes(path, path), os.path.relpath(path, folder)
        try:
            rows.append([label, decode(data, path, encoding)])
        except NotTextError:
            skipped.append(label)
        else:
            size += len(data)
            _limits.check_limit(folder, size, _limits.MAX_BYTES, "bytes")
    note = f"{folder}: skipped {counted(len(skipped), 'file')} with no text: {listing(skipped)}"
    notes = [note] if skipped else []
    return Sheet(folder, ["file", "text"], rows, range(1, len(rows) + 1), notes, label_columns=1)


def _visible_files(folder: str) -> Iterator[str]:
    """Regular files at any depth, in a fixed order. Links to folders could loop, and are left."""
    pending = [folder]
    while pending:
        with os.scandir(pending.pop()) as scan:
            entries = sorted((e for e in scan if not e.name.startswith(".")), key=lambda e: e.name)
        yield from (entry.path for entry in entries if entry.is_file())
        pending += [e.path for e in reversed(entries) if e.is_dir(follow_symlinks=False)]
