"""The bytes of a saved file: a prefix, a JSON header, aligned arrays and their checksum."""

import json
import math
import mmap
import os
import struct
import zlib
from typing import IO, Any, cast

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.buffer import CACHE_LINE, aligned_zeros
from unihash._base.checks import check_int, show
from unihash._base.limits import check_memory
from unihash._storage.errors import FormatError, cut, damaged, newer

MAGIC = b"\x89UNIHASH"
VERSION = 1
ALIGNMENT = CACHE_LINE
DTYPES = ("u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f4", "f8")

_PREFIX = struct.Struct("<8sII")  # magic, version, length of the header
_CHECKSUM = struct.Struct("<I")
_HEADER_START = _PREFIX.size + 2 * _CHECKSUM.size
_MAX_HEADER = 2**24
_CHUNK = 2**20


@attrs.frozen
class Contents:
    """What a file holds. `revision` counts the changes to the layout of its kind."""

    kind: str
    revision: int
    fields: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def write(file: IO[bytes], contents: Contents) -> None:
    header = _encode_header(contents)
    prefix = _PREFIX.pack(MAGIC, VERSION, len(header))
    file.write(prefix + _CHECKSUM.pack(zlib.crc32(prefix)) + _CHECKSUM.pack(zlib.crc32(header)))
    file.write(header)
    checksum = 0
    for array in contents.arrays.values():
        data = _bytes_of(np.ascontiguousarray(array))
        for start in range(0, len(data), _CHUNK):
            # A copy, so that the checksum is of what is written even if a thread changes the array.
            chunk = data[start : start + _CHUNK].tobytes()
            chunk += bytes(-len(chunk) % ALIGNMENT)
            checksum = zlib.crc32(chunk, checksum)
            file.write(chunk)
    file.write(_CHECKSUM.pack(checksum))


def read(file: IO[bytes], source: str, *, mapped: bool) -> Contents:
    """Checks everything, but for the checksum of the arrays where they are `mapped`."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    header = _read_header(file, source, size)
    try:
        contents, specs = _decode_header(header)
    except (TypeError, ValueError, RecursionError) as error:
        raise damaged(source, f"its header is invalid ({error})") from None

    start = file.tell()
    due = start + sum(spec.padded for spec in specs.values()) + _CHECKSUM.size
    if size < due:
        raise cut(source, size, due)
    if size > due:
        raise damaged(source, f"it has {size - due:,} bytes after its end")

    if mapped:
        pages = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
        for name, spec in specs.items():
            flat = np.frombuffer(pages, spec.dtype, math.prod(spec.shape), start)
            contents.arrays[name] = flat.reshape(spec.shape)
            start += spec.padded
        return contents

    check_memory(f"loading {source} without mmap=True", size)
    checksum = 0
    for name, spec in specs.items():
        block = aligned_zeros((spec.padded,), np.uint8)
        for at in range(0, spec.padded, _CHUNK):
            file.readinto(block[at : at + _CHUNK])  # type: ignore[attr-defined]
            checksum = zlib.crc32(block[at : at + _CHUNK].data, checksum)
        contents.arrays[name] = block[: spec.nbytes].view(spec.dtype).reshape(spec.shape)
    if file.read() != _CHECKSUM.pack(checksum):
        raise damaged(source, "the checksum of its arrays is wrong")
    return contents


@attrs.frozen
class _ArraySpec:
    dtype: np.dtype[Any]
    shape: tuple[int, ...]

    @property
    def nbytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize

    @property
    def padded(self) -> int:
        return self.nbytes + -self.nbytes % ALIGNMENT


def _bytes_of(array: NDArray[Any]) -> NDArray[np.uint8]:
    return array.reshape(-1).view(np.uint8)


def _encode_header(contents: Contents) -> bytes:
    specs = []
    for name, array in contents.arrays.items():
        order, code = array.dtype.str[0], array.dtype.str[1:]
        if order == ">" or code not in DTYPES or not 1 <= array.ndim <= 4:
            raise TypeError(f"{name} cannot be saved: it is {array.dtype} of shape {array.shape}")
        specs.append([name, code, array.shape])
    header = attrs.asdict(contents, recurse=False) | {"arrays": specs}
    text = json.dumps(header, separators=(",", ":")).encode()
    text += b" " * (-(_HEADER_START + len(text)) % ALIGNMENT)
    check_int("the length of the file header", len(text), 0, _MAX_HEADER)
    return text


def _read_header(file: IO[bytes], source: str, size: int) -> bytes:
    opening = file.read(_HEADER_START)
    if not MAGIC.startswith(opening[: len(MAGIC)]):
        raise FormatError(f"{source} is not a unihash file, or its first bytes are damaged")
    if len(opening) < _HEADER_START:
        raise cut(source, size, _HEADER_START)
    _, version, length = _PREFIX.unpack_from(opening)
    # Before the checksum, which a later version may compute in another way.
    if version > VERSION:
        raise newer(source, f"its format version is {version}, and this release reads {VERSION}")
    (of_prefix,), (of_header,) = _CHECKSUM.iter_unpack(opening[_PREFIX.size :])
    if zlib.crc32(opening[: _PREFIX.size]) != of_prefix:
        raise damaged(source, "the checksum of its prefix is wrong")
    if version < 1 or length > _MAX_HEADER or (_HEADER_START + length) % ALIGNMENT:
        raise damaged(source, "its prefix is invalid")
    header = file.read(length)
    if len(header) < length:
        raise cut(source, size, _HEADER_START + length)
    if zlib.crc32(header) != of_header:
        raise damaged(source, "the checksum of its header is wrong")
    return header


def _decode_header(header: bytes) -> tuple[Contents, dict[str, _ArraySpec]]:
    """The contents, still without arrays, and the spec of each array."""
    match json.loads(header.decode("ascii")):
        case {"kind": str(kind), "revision": revision, "fields": {**fields}, "arrays": [*arrays]}:
            revision = check_int("revision", revision, 1, 2**32)
        case _:
            raise ValueError("it lacks a kind, a revision, fields or arrays")
    specs = {}
    for entry in arrays:
        match entry:
            case [str(name), code, list(shape)] if (
                name not in specs and code in DTYPES and 1 <= len(shape) <= 4
            ):
                sides = tuple(check_int("an array's dimension", side, 0, 2**56) for side in shape)
                # NumPy refuses a vast shape even where one side is 0.
                check_int("an array's size", math.prod(side or 1 for side in sides), 1, 2**56)
                specs[name] = _ArraySpec(np.dtype(code), sides)
            case _:
                raise ValueError(f"{show(entry)} does not describe an array")
    return Contents(kind, revision, cast("dict[str, Any]", fields), {}), specs
