"""One input from several files, a glob or a folder."""

import glob
import os
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from unihash.cli._reader import _limits
from unihash.cli._reader._bytes import NotTextError, plain_suffix, read_bytes
from unihash.cli._reader._formats import FORMAT_BY_SUFFIX, read_file
from unihash.cli._reader._options import InputFormat, ReadOptions
from unihash.cli._reader._sheet import Sheet, counted, distinct_names, listing, plain_name
from unihash.cli._reader._text import decode

_BINARY_TABLES = {".parquet", ".xlsx"}


def expand(patterns: Sequence[str]) -> list[str]:
    """The paths, each once. A pattern that names no file itself is a glob."""
    paths: dict[str, str] = {}
    for pattern in patterns:
        found = [pattern]
        is_glob = not os.path.lexists(pattern) and any(mark in pattern for mark in "*?[")
        if is_glob and not (found := sorted(glob.glob(pattern, recursive=True))):
            raise ValueError(f"no file matches {pattern}")
        for path in found:
            paths.setdefault(path if path == "-" else os.path.realpath(path), path)
    return list(paths.values())


def read_sheet(paths: str | os.PathLike[str] | Sequence[str], **options: Any) -> Sheet:
    """The rows of all the files, under the columns of all. `options` are those of `ReadOptions`.

    A folder alone has a row for each text file, unless its files are known to be tables.
    """
    asked = ReadOptions(**options)
    paths = expand([os.fspath(paths)] if isinstance(paths, str | os.PathLike) else paths)
    files = [
        file
        for path in paths
        for file in (_visible_files(path) if path != "-" and os.path.isdir(path) else [path])
    ]
    name = paths[0] if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1:,} more"
    if len(paths) == 1 and paths[0] != "-" and os.path.isdir(name):
        tables = [file for file in files if not os.path.basename(file).startswith(("_", "~$"))]
        is_known = tables and set(map(plain_suffix, tables)) <= _BINARY_TABLES
        if asked.input_format is InputFormat.AUTO and not is_known:
            return _read_texts(name, files, asked)
        files = tables if is_known else files
    _limits.check_size(name, nbytes=sum(os.path.getsize(file) for file in files if file != "-"))
    sheets: list[Sheet] = []
    count = 0
    for file in files:
        first = next((sheet for sheet in sheets if sheet.header), None)
        sheets.append(read_file(file, asked) if first is None else _read_like(file, first, asked))
        _limits.check_shape(name, count := count + len(sheets[-1].rows), len(sheets[-1].header))
    return sheets[0] if len(sheets) == 1 else _united(name, sheets)


def _read_like(path: str, first: Sheet, options: ReadOptions) -> Sheet:
    """The first file's header tells a later one's from its data, as a part may have none."""
    sheet = read_file(path, options)
    if not first.has_header or options.header is not None or sheet.values or path == "-":
        return sheet
    is_known = set(map(plain_name, sheet.header)) & set(map(plain_name, first.header))
    if len(sheet.header) != len(first.header) or is_known:
        return sheet
    sheet = read_file(path, attrs.evolve(options, header=False))
    sheet.notes.append(f"{path} has no header, and is read with that of {first.name}")
    return attrs.evolve(sheet, header=first.header)


def _united(name: str, sheets: list[Sheet]) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.header] or sheets
    names = [distinct_names(sheet.header) for sheet in filled]
    header = list(dict.fromkeys(each for own in names for each in own))
    _limits.check_shape(name, sum(len(sheet.rows) for sheet in filled), len(header))

    def widened(sheet: Sheet, own: list[str], typed: bool) -> Iterator[list[Any]]:
        places = [own.index(each) if each in own else None for each in header]
        for row in sheet.values() if typed and sheet.values else sheet.rows:
            yield [(None if typed else "") if at is None else row[at] for at in places]

    def all_rows(typed: bool) -> Iterator[list[Any]]:
        return (row for each in zip(filled, names, strict=True) for row in widened(*each, typed))

    notes = [note for sheet in sheets for note in sheet.notes]
    are_alike = all(own == header for own in names)
    if not are_alike and not all(sheet.values for sheet in filled):
        notes.append(f"the files' columns differ, and are matched by name: {listing(header)}")
    nested = {own[at] for sheet, own in zip(filled, names, strict=True) for at in sheet.nested}
    return Sheet(
        name,
        filled[0].header if filled and are_alike else header,
        list(all_rows(False)),
        [line for sheet in filled for line in sheet.lines],
        notes,
        has_header=any(sheet.has_header for sheet in filled),
        delimiter=filled[0].delimiter if filled else ",",
        sources=[source for sheet in filled for source in sheet.sources],
        suffix=filled[0].suffix if filled else "",
        files=[sheet.name for sheet in filled for _ in sheet.rows],
        values=(lambda: all_rows(True)) if any(sheet.values for sheet in filled) else None,
        nested=frozenset(map(header.index, nested)),
        are_alike=are_alike,
    )


def _read_texts(folder: str, files: list[str], options: ReadOptions) -> Sheet:
    rows, skipped, notes, size = [], [], [], 0
    for done, path in enumerate(files):
        options.report(f"reading {folder}", done, len(files))
        label = os.path.relpath(path, folder)
        try:
            decoded = decode(read_bytes(path, path)[0], path, options.encoding)
        except NotTextError:
            skipped.append(label)
            continue
        rows.append([label, decoded.text])
        notes += decoded.notes
        _limits.check_size(folder, nbytes=(size := size + len(decoded.text)))
    if skipped:
        notes.append(
            f"{folder}: skipped {counted(len(skipped), 'file')} with no text: {listing(skipped)}"
        )
    if files and set(map(plain_suffix, files)) <= set(FORMAT_BY_SUFFIX):
        notes.append(f"{folder}: each file is one record; use --input-format to read their rows")
    return Sheet(folder, ["file", "text"], rows, range(1, len(rows) + 1), notes, label_columns=1)


def _visible_files(folder: str) -> Iterator[str]:
    """Regular files at any depth, in a fixed order. Links to folders could loop, and are left."""
    pending = [folder]
    while pending:
        with os.scandir(pending.pop()) as scan:
            entries = sorted((e for e in scan if not e.name.startswith(".")), key=lambda e: e.name)
        yield from (entry.path for entry in entries if entry.is_file())
        pending += [e.path for e in reversed(entries) if e.is_dir(follow_symlinks=False)]
