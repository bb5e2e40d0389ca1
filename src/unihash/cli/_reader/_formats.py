"""Picks the format of one file, and reads the simple ones: lines, and words between spaces."""

import attrs

from unihash.cli._reader._bytes import is_workbook, read_bytes
from unihash.cli._reader._comments import blank_comments, looks_like_log, words_of
from unihash.cli._reader._delimited import has_separator, looks_like_table, read_delimited
from unihash.cli._reader._json import looks_like_json, read_json
from unihash.cli._reader._options import InputFormat, ReadOptions
from unihash.cli._reader._parquet import is_parquet, read_parquet
from unihash.cli._reader._sheet import Sheet, counted, listing
from unihash.cli._reader._sources import TextLayout, Verbatim
from unihash.cli._reader._table import tabulate
from unihash.cli._reader._text import check_line_lengths, decode, split_lines
from unihash.cli._reader._workbook import read_workbook

FORMAT_BY_SUFFIX = {
    ".csv": InputFormat.CSV,
    ".tab": InputFormat.TSV,
    ".tsv": InputFormat.TSV,
    ".json": InputFormat.JSONL,
    ".jsonl": InputFormat.JSONL,
    ".ndjson": InputFormat.JSONL,
}


def read_file(path: str, options: ReadOptions) -> Sheet:
    """All the rows of a file, or for "-" of standard input."""
    name = "standard input" if path == "-" else path
    options.report(f"reading {name}", 0, 0)
    data, suffix = read_bytes(path, name)
    if is_workbook(data) or is_parquet(data):
        read = read_workbook if is_workbook(data) else read_parquet
        return attrs.evolve(read(data, name, options), suffix=suffix)
    decoded = decode(data, name, options.encoding)
    del data
    sheet = _read_text(decoded.text, name, suffix, options)
    (source,) = sheet.sources
    assert isinstance(source, Verbatim)
    # Without the mark, Excel reads a file in the code page of its machine.
    is_foreign = decoded.is_recoded and not decoded.text.isascii()
    needs_mark = decoded.has_mark or (is_foreign and source.layout is TextLayout.DELIMITED)
    source = attrs.evolve(source, needs_mark=needs_mark)
    return attrs.evolve(sheet, notes=decoded.notes + sheet.notes, sources=[source], suffix=suffix)


def _read_text(text: str, name: str, suffix: str, options: ReadOptions) -> Sheet:
    input_format = options.input_format
    if input_format is InputFormat.AUTO:
        input_format = FORMAT_BY_SUFFIX.get(suffix, InputFormat.AUTO)
    is_guess = input_format is InputFormat.AUTO
    if input_format is InputFormat.JSONL or (is_guess and looks_like_json(text)):
        return read_json(text, name, suffix not in (".jsonl", ".ndjson"), options)
    original = split_lines(text, name)
    check_line_lengths(original, name)
    lines = _without_code_fence(original)
    comments = blank_comments(lines) if is_guess else 0
    if input_format is InputFormat.LINES or (
        is_guess
        and not options.columns
        and (options.header is False or not looks_like_table(lines, options.columns))
    ):
        sheet = _read_lines(lines, original, name, bool(options.header), is_guess)
    elif is_guess and options.columns and _has_words_for_columns(lines, options):
        sheet = _read_words(lines, original, name, options)
    else:
        usual = "\t" if input_format is InputFormat.TSV else ","
        sheet = read_delimited(lines, original, name, usual, options)
        if is_guess and not options.columns:
            sheet.notes.append(
                f"{name} is read as a table of {listing(sheet.header)}; "
                "use --input-format lines to read each line as one record"
            )
    if comments:
        sheet.notes.append(f"{name}: skipped {counted(comments, 'comment')}")
    return sheet


def _without_code_fence(original: list[str]) -> list[str]:
    """A copy. Text that was copied from Markdown keeps the ``` above and below it."""
    lines = list(original)
    if lines and lines[0].startswith("```"):
        last = next(i for i in reversed(range(len(lines))) if not lines[i].isspace())
        if last and lines[last].strip() == "```":
            lines[0] = lines[last] = "\n"
    return lines


def _filled(lines: list[str]) -> list[int]:
    return [number for number, line in enumerate(lines, 1) if not line.isspace()]


def _source(original: list[str], numbers: list[int], has_header: bool) -> Verbatim:
    return Verbatim.of_spans(TextLayout.LINES, original, ((n - 1, n) for n in numbers), has_header)


def _read_lines(
    lines: list[str], original: list[str], name: str, has_header: bool, is_guess: bool
) -> Sheet:
    numbers = _filled(lines)
    rows = [[lines[number - 1].rstrip("\r\n")] for number in numbers]
    source = _source(original, numbers, has_header and bool(rows))
    if has_header and rows:
        return Sheet(name, rows[0], rows[1:], numbers[1:], has_header=True, sources=[source])
    notes = []
    if is_guess and rows and any(all(mark in row[0] for row in rows[:100]) for mark in ",;\t"):
        notes.append(f"{name}: each line is taken whole; --input-format csv splits it into columns")
    return Sheet(name, ["text"], rows, numbers, notes, sources=[source])


def _has_words_for_columns(lines: list[str], options: ReadOptions) -> bool:
    asks_for_more = any(name.strip().isdigit() and name.strip() != "1" for name in options.columns)
    return looks_like_log(lines) or (asks_for_more and not has_separator(lines))


def _read_words(lines: list[str], original: list[str], name: str, options: ReadOptions) -> Sheet:
    split = {number: words_of(lines[number - 1]) for number in _filled(lines)}
    numbers = [number for number, words in split.items() if words]
    options = attrs.evolve(options, header=bool(options.header))
    sheet, above = tabulate([split[number] for number in numbers], numbers, name, options)
    sheet.notes.append(f"{name} is split into columns at its spaces")
    source = _source(original, numbers[above - sheet.has_header :], sheet.has_header)
    return attrs.evolve(sheet, sources=[source])
