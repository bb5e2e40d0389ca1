"""Writes an input's rows again: unchanged in their own format, or in the one that is asked for."""

import io
import sys
from collections.abc import Iterable

from unihash._base.checks import require
from unihash._display import terminal_safe
from unihash.cli._reader._bytes import plain_suffix
from unihash.cli._reader._sources import TextLayout, Verbatim, WorkbookSource
from unihash.cli._writer._converted import as_delimited, as_json_objects, as_plain_lines, json_array
from unihash.cli._writer._parquet import write_parquet
from unihash.cli._writer._paths import check_output, packed_output
from unihash.cli._writer._rows import OutputRows
from unihash.cli._writer._verbatim import json_records, verbatim
from unihash.cli._writer._workbook import write_workbook

__all__ = ["ANY_DELIMITED", "OutputRows", "check_format", "check_output", "print_rows", "save_rows"]

ANY_DELIMITED = "delimited"  # in place of a suffix: CSV, with the input's own separator

_TABS, _JSON_LINES = (".tsv", ".tab"), (".jsonl", ".ndjson")
_JSON_LAYOUTS = (TextLayout.JSON_LINES, TextLayout.JSON_ARRAY)
_NAMED = (".csv", *_TABS, ".json", *_JSON_LINES, ".xlsx", ".parquet")
_LIBRARIES = {".xlsx": ("openpyxl", "excel"), ".parquet": ("pyarrow", "parquet")}
_NOT_WRITTEN = """.7z .arrow .avro .br .db .doc .docx .feather .h5 .htm .html .lz4 .lzma .npy .npz
.numbers .ods .orc .pdf .pickle .pkl .pq .rar .sqlite .tar .tgz .xls .xlsb .xlsm .xml .yaml .yml"""


def check_format(path: str) -> None:
    """Refuses, before any work, a name that promises a format which cannot be written."""
    suffix = plain_suffix(path)
    if suffix in _NOT_WRITTEN.split():
        raise ValueError(f"--output cannot write {suffix}, only {', '.join(_NAMED)} or plain text")
    if suffix in _LIBRARIES:
        require(*_LIBRARIES[suffix])
    if path.lower().endswith(".zst"):
        require("zstandard", "zstd")


def save_rows(rows: OutputRows, path: str, preferred: str) -> None:
    """In the format that the name says, or else in that of the suffix `preferred`, or their own."""
    suffix = plain_suffix(path)
    if suffix not in _NAMED:
        suffix = preferred
        if path.lower().endswith(".zip") and not preferred and rows.sheet.suffix in _NAMED:
            suffix = rows.sheet.suffix
    inner_suffix = ".csv" if suffix == ANY_DELIMITED else suffix or rows.sheet.suffix
    with packed_output(path, inner_suffix) as file:
        if suffix in _LIBRARIES:
            (write_workbook if suffix == ".xlsx" else write_parquet)(rows, file)
            return
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
        text.write("\ufeff" * _needs_mark(rows, suffix))
        text.writelines(_pieces(rows, suffix))
        text.detach()


def print_rows(rows: OutputRows, preferred: str) -> None:
    """To standard output, without a byte-order mark."""
    sys.stdout.writelines(_pieces(rows, preferred, sys.stdout.isatty()))


def _pieces(rows: OutputRows, suffix: str, on_terminal: bool = False) -> Iterable[str]:
    sheet = rows.sheet
    texts = [source for source in sheet.sources if isinstance(source, Verbatim)]
    layouts = {source.layout for source in texts} if len(texts) == len(sheet.sources) else set()
    is_json = bool(layouts) and layouts <= set(_JSON_LAYOUTS)
    if _keeps_format(rows, texts, layouts, suffix) and (is_json or not on_terminal):
        pieces: Iterable[str] = verbatim(rows, texts)
    elif suffix == ".json" or suffix in _JSON_LINES or (is_json and not suffix):
        objects = json_records(rows, texts) if is_json else as_json_objects(rows)
        is_array = suffix == ".json" or (not suffix and TextLayout.JSON_ARRAY in layouts)
        pieces = json_array(objects) if is_array else (f"{text}\n" for text in objects)
    elif len(rows.header) == 1 and not rows.shows_header and suffix not in (".csv", *_TABS):
        pieces = as_plain_lines(rows)
    else:
        is_tabbed = suffix in _TABS or (sheet.delimiter == "\t" and suffix != ".csv")
        delimiter = "\t" if is_tabbed else sheet.delimiter.replace("\t", ",")
        return as_delimited(rows, delimiter, on_terminal)
    if on_terminal:
        return ("\n".join(map(terminal_safe, piece.split("\n"))) for piece in pieces)
    return pieces


def _keeps_format(
    rows: OutputRows, texts: list[Verbatim], layouts: set[TextLayout], suffix: str
) -> bool:
    """`suffix` is one of _NAMED, "" for the input's own format, or ANY_DELIMITED."""
    if len(layouts) != 1:
        return False
    first, sheet = texts[0], rows.sheet
    is_own = suffix in ("", sheet.suffix)
    if first.layout is TextLayout.JSON_ARRAY:
        return len(texts) == 1 and (is_own or suffix == ".json")
    if first.layout is TextLayout.JSON_LINES:
        return is_own or (suffix in _JSON_LINES and all(map(_is_one_line, first.records)))
    if first.layout is TextLayout.LINES:
        return not rows.added_names and sheet.are_alike and (is_own or suffix == ANY_DELIMITED)
    fits = suffix in (ANY_DELIMITED, *(_TABS if sheet.delimiter == "\t" else [".csv"]))
    are_alike = sheet.are_alike and all(source.dialect == first.dialect for source in texts)
    return are_alike and (is_own or fits) and bool(sheet.header or not rows.added_names)


def _is_one_line(record: str) -> bool:
    return "\n" not in record.rstrip()


def _needs_mark(rows: OutputRows, suffix: str) -> bool:
    """Without one, Excel reads a CSV file in the code page of its machine."""
    sheet = rows.sheet
    first = sheet.sources[0] if sheet.sources else None
    if isinstance(first, Verbatim):
        is_json = suffix == ".json" or suffix in _JSON_LINES
        marks = [source.needs_mark for source in sheet.sources if isinstance(source, Verbatim)]
        return any(marks) and (not is_json or suffix == sheet.suffix)
    if not isinstance(first, WorkbookSource) or suffix not in ("", ANY_DELIMITED, ".csv", *_TABS):
        return False
    return not all(cell.isascii() for row in [sheet.header, *sheet.rows] for cell in row)
