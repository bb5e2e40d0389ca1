"""The bytes of an input, unpacked if they are compressed, whatever the file is called."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from unihash._base.checks import require
from unihash.cli._reader import _limits
from unihash.cli._reader._sheet import listing

Unpacker = Callable[[bytes, str], Iterator[bytes]]

_COMPRESSED = (".gz", ".bz2", ".xz", ".zst", ".zip")
_CHUNK = 2**20
_ZSTD_STEP = 2**9  # which unpacks to 16 MiB at most
_ZIP = b"PK\x03\x04"
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


class NotTextError(ValueError):
    """The file is no text in any encoding."""


def plain_suffix(path: str) -> str:
    """The suffix in lower case, before that of a compression."""
    stem, suffix = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSED else suffix


def read_bytes(path: str, name: str) -> tuple[bytes, str]:
    """The content of a file, or for "-" of standard input, and the suffix that it goes by."""
    if path == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        data = _joined(_chunks(sys.stdin.buffer), name)
    else:
        with open(path, "rb") as file:
            _limits.check_size(name, nbytes=os.fstat(file.fileno()).st_size)
            data = _joined(_chunks(file), name)
    for signature, (kind, unpack) in _UNPACKERS.items():
        if re.match(signature, data) and not is_workbook(data):
            try:
                inner = _only_member(data, name).filename if kind == "zip" else path
                return _joined(unpack(data, name), name, len(data)), plain_suffix(inner)
            except _DAMAGE as error:
                raise ValueError(f"{name} is a truncated or damaged {kind} file: {error}") from None
    return data, plain_suffix(path)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_ZIP) and b"xl/workbook." in data and b"[Content_Types].xml" in data


def _joined(chunks: Iterator[bytes], name: str, packed: int | None = None) -> bytes:
    data = io.BytesIO()
    for chunk in chunks:
        data.write(chunk)
        _limits.check_unpacked(name, data.tell(), packed or data.tell())
    return data.getvalue()


def _chunks(stream: Any) -> Iterator[bytes]:
    while chunk := stream.read(_CHUNK):
        yield chunk


def _only_member(data: bytes, name: str) -> zipfile.ZipInfo:
    members = [
        member
        for member in zipfile.ZipFile(io.BytesIO(data)).infolist()
        if not (member.is_dir() or re.search(r"(^|/)(\.|__MACOSX/)", member.filename))
    ]
    if len(members) != 1:
        names = listing([member.filename for member in members]) or "no file"
        raise NotTextError(f"{name} is a zip archive of {names}: unpack it, or zip only one file")
    return members[0]


def _unzip(data: bytes, name: str) -> Iterator[bytes]:
    return _chunks(zipfile.ZipFile(io.BytesIO(data)).open(_only_member(data, name)))


def _unzstd(data: bytes, name: str) -> Iterator[bytes]:
    """Frame by frame, since the library's own stream would not notice that the file is cut."""
    zstandard, position = require("zstandard", "zstd"), 0
    try:
        while position < len(data):
            frame = zstandard.ZstdDecompressor().decompressobj()
            while not frame.eof:
                if not (part := data[position : position + _ZSTD_STEP]):
                    raise EOFError("it ends within a frame")
                position += len(part)
                yield frame.decompress(part)
            position -= len(frame.unused_data)
    except zstandard.ZstdError as error:
        raise OSError(error) from None


def _through(reader: Callable[[io.BytesIO], Any]) -> Unpacker:
    return lambda data, name: _chunks(reader(io.BytesIO(data)))


_UNPACKERS: dict[bytes, tuple[str, Unpacker]] = {
    rb"\x1f\x8b": ("gzip", _through(gzip.open)),
    rb"BZh\d(1AY&SY|\x17rE8P)": ("bzip2", _through(bz2.open)),
    rb"\xfd7zXZ": ("xz", _through(lzma.open)),
    rb"\x28\xb5\x2f\xfd": ("zstd", _unzstd),
    _ZIP: ("zip", _unzip),
}
