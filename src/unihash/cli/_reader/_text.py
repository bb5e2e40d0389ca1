"""From a file to its text: gzip, byte-order marks, encodings and line ends."""

import codecs
import gzip
import io
import re
import sys
import zlib
from typing import IO

from unihash._base.checks import show
from unihash.cli._reader import _limits

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_OTHER_FORMATS = {
    rb"PK\x03\x04": "a zip archive or an Excel workbook: unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file: save it as CSV or text",
    rb"PAR1\x15": "a Parquet file: save it as CSV",
    rb"%PDF-\d": "a PDF file: save it as text",
    rb"BZh\d1AY&SY|\xfd7zXZ|\x28\xb5\x2f\xfd": "compressed, and not by gzip: unpack it",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"]
_CODE_PAGES += ["cp932", "cp949", "cp950", "gb18030"]
_SAMPLE_BYTES = 2**16


class NotTextError(ValueError):
    """The file is no text in any encoding."""


def read_bytes(path: str, name: str) -> bytes:
    """The bytes of a file, or for "-" of standard input, unpacked if they are gzip."""
    if path == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        data = _read_up_to(sys.stdin.buffer, _limits.MAX_BYTES, name, "bytes")
    else:
        with open(path, "rb") as file:
            data = _read_up_to(file, _limits.MAX_BYTES, name, "bytes")
    if not data.startswith(b"\x1f\x8b"):
        return data
    limit = min(max(_limits.GZIP_ALLOWANCE, _limits.GZIP_RATIO * len(data)), _limits.MAX_BYTES)
    try:
        with gzip.open(io.BytesIO(data)) as unpacked:
            return _read_up_to(unpacked, limit, name, "unpacked bytes for a gzip file of its size")
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"{name} is a cut or damaged gzip file: {error}") from None


def _read_up_to(stream: IO[bytes] | gzip.GzipFile, limit: int, name: str, unit: str) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(2**20):
        data.write(chunk)
        _limits.check_limit(name, data.tell(), limit, unit)
    return data.getvalue()


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """The text in `data`. A byte-order mark outranks `encoding`, and the default is UTF-8."""
    for signature, advice in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise NotTextError(f"{name} is {advice}")
    if encoding and not _is_file_encoding(encoding):
        raise ValueError(f"--encoding {show(encoding)} is no known encoding of text files")
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(data[:_SAMPLE_BYTES])
    try:
        text = data.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        if not marked and not encoding and b"\0" in data:
            raise NotTextError(f"{name} is not text: it holds NUL bytes") from None
        line = _count_lines(data[: error.start].decode(codec or "utf-8", "replace"))
        fault = f"the byte 0x{data[error.start]:02x} is not {codec or 'UTF-8'}"
        advice = "" if codec else f". {_advise_encoding(data, error.start)}"
        raise ValueError(f"{name}, line {line}: {fault}{advice}") from None
    if "\0" in text:
        line = _count_lines(text[: text.index("\0")])
        raise NotTextError(f"{name} is not text: line {line} holds a NUL character")
    return text.lstrip("\ufeff")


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


def _advise_encoding(data: bytes, position: int) -> str:
    """No code page can be told for sure, so the user gets a guess and its reading to judge."""
    start = max(data.rfind(b"\n", 0, position) + 1, position - 20)
    sample = data[start : start + _SAMPLE_BYTES]
    before = data[:position].decode()
    if not before.isascii():
        return "Earlier text is UTF-8, so the file may mix encodings: mend it, or pass --encoding"
    guess = _guess_code_page(sample)
    reading = sample[:50].splitlines()[0].decode(guess, "ignore")
    return f"Name the file's encoding: with --encoding {guess}, it reads {reading!r}"


def _guess_code_page(sample: bytes) -> str:
    # Western text has its accents one or two at a time, and statistics often miss it.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    foreign = b" ".join(re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", sample))
    best = from_bytes(foreign, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n") + 1


def split_lines(text: str, name: str) -> list[str]:
    """The lines with their ends, which are LF, CRLF or CR and nothing else."""
    count = _count_lines(text) - text.endswith(("\n", "\r"))
    _limits.check_size(name, count, count)
    lines = io.StringIO(text, newline="").readlines()
    if max(map(len, lines), default=0) > _limits.MAX_LINE:
        for number, line in enumerate(lines, 1):
            length = len(line.rstrip("\r\n"))
            _limits.check_limit(f"{name}, line {number}", length, _limits.MAX_LINE, "characters")
    return lines
