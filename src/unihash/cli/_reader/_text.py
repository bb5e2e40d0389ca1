"""From bytes to lines of text: byte-order marks, encodings and line ends."""

import codecs
import io
import re

import attrs

from unihash._base.checks import show
from unihash.cli._reader import _limits
from unihash.cli._reader._bytes import NotTextError
from unihash.cli._reader._code_pages import likely_code_pages

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_OTHER_FORMATS = {
    rb"PK\x03\x04": "an Excel workbook or a zip archive within another: unpack it",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel or Word file: save it as .xlsx, CSV or text",
    rb"PAR1\x15": "a Parquet file",
    rb"%PDF-\d": "a PDF file: save it as text",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive: unpack it",
}
_SAMPLE_BYTES = 2**16


@attrs.frozen
class Decoded:
    """`is_recoded` says that it was in another encoding than UTF-8."""

    text: str
    has_mark: bool
    is_recoded: bool
    notes: list[str]


def decode(data: bytes, name: str, encoding: str | None) -> Decoded:
    """A byte-order mark outranks `encoding`, and so does valid UTF-8 that is not plain ASCII."""
    for signature, advice in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise NotTextError(f"{name} is {advice}")
    if encoding and not _is_file_encoding(encoding):
        raise ValueError(f"--encoding {show(encoding)} is not a known text encoding")
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    stated = marked or encoding or _unmarked_utf16(data[:_SAMPLE_BYTES])
    notes: list[str] = []
    text, codec = _text_and_codec(data, name, stated, notes)
    if "\0" in text:
        line = _count_lines(text[: text.index("\0")])
        raise NotTextError(f"{name} is not text: line {line} holds a NUL character")
    is_recoded = not codecs.lookup(codec).name.startswith("utf-8")
    return Decoded(text.lstrip("\ufeff"), marked is not None, is_recoded, notes)


def _is_file_encoding(encoding: str) -> bool:
    """Python's codecs also include hex and the like, and those of host names."""
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(encoding).name not in ("idna", "punycode")


def _unmarked_utf16(sample: bytes) -> str | None:
    """Latin text in UTF-16 has a zero for every other byte."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= len(sample) // 4 or min(even, odd) > len(sample) // 32:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _text_and_codec(data: bytes, name: str, codec: str | None, notes: list[str]) -> tuple[str, str]:
    """Tries UTF-8 first, unless `codec` is a Unicode encoding or is given for plain ASCII."""
    if codec is None or not (codecs.lookup(codec).name.startswith("utf") or data.isascii()):
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            position = error.start
        else:
            if codec is not None:
                notes.append(f"{name} is valid UTF-8, so it is read as UTF-8 and not as {codec}")
            return text, "utf-8"
        codec = codec or _code_page(data, name, position, notes)
    try:
        return data.decode(codec), codec
    except UnicodeDecodeError as error:
        raise ValueError(_fault(name, data, error.start, codec)) from None


def _code_page(data: bytes, name: str, position: int, notes: list[str]) -> str:
    """For data that stops being UTF-8 at `position`. If several fit, the error shows each."""
    if b"\0" in data:
        raise NotTextError(f"{name} is not text: it holds NUL bytes")
    fault = _fault(name, data, position, "UTF-8")
    if not data[:position].isascii():
        raise ValueError(
            f"{fault}. Earlier text is UTF-8, so the file may mix encodings: "
            "fix it, or pass --encoding"
        )
    pages, is_clear = likely_code_pages(data)
    start = max(data.rfind(b"\n", 0, position) + 1, position - 20)
    line = data[start : start + 50].splitlines()[0]
    readings = {page: line.decode(page, "ignore") for page in pages}
    if is_clear:
        notes.append(
            f"{name} is not UTF-8, and is read as {pages[0]}, as in {readings[pages[0]]!r}; "
            "use --encoding if that is wrong"
        )
        return pages[0]
    offers = "; ".join(f"--encoding {page} gives {text!r}" for page, text in readings.items())
    raise ValueError(f"{fault}. Specify the file's encoding: {offers}")


def _fault(name: str, data: bytes, position: int, codec: str) -> str:
    line = _count_lines(data[:position].decode(codec, "replace"))
    return f"{name}, line {line}: the byte 0x{data[position]:02x} is not {codec}"


def _count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n") + 1


def split_lines(text: str, name: str) -> list[str]:
    """The lines with their ends, which are LF, CRLF or CR and nothing else."""
    count = _count_lines(text)
    _limits.check_size(name, nbytes=len(text), rows=count, cells=count)
    return io.StringIO(text, newline="").readlines()


def check_line_lengths(lines: list[str], name: str) -> None:
    if max(map(len, lines), default=0) > _limits.MAX_LINE:
        for number, line in enumerate(lines, 1):
            length = len(line.rstrip("\r\n"))
            _limits.check_limit(f"{name}, line {number}", length, _limits.MAX_LINE, "characters")
