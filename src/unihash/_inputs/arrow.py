"""Anything with the Arrow PyCapsule interface. nanoarrow finds its buffers, and NumPy views them.

The format strings and the layouts are those of the Arrow C data interface and columnar format.
"""

import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._inputs.strings import DAMAGED, Strings, cut_at, viewed, within
from unihash._inputs.unpacked import Mask, Unpacked, any_null, concatenated

Selection: TypeAlias = slice | Ints

_NUMBERS = dict(zip("cCsSiIlLefg", "i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8".split(), strict=True))  # noqa: SIM905
_STRING_OFFSETS = {"u": "i4", "U": "i8", "z": "i4", "Z": "i8"}
_STRING_VIEWS = ("vu", "vz")
_TEXTS = ("u", "U", "vu")
_LIST_OFFSETS = {"+l": "i4", "+L": "i8"}
_FIXED_BYTES, _FIXED_LIST, _MAP = "w:", "+w:", "+m"


class Lists(NamedTuple):
    """One chunk of a list column: row i is `members[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    members: Unpacked
    nulls: Mask | None


def is_arrow(container: object) -> bool:
    kind = type(container)
    return hasattr(kind, "__arrow_c_stream__") or hasattr(kind, "__arrow_c_array__")


def read_arrow(container: Any) -> Unpacked | list[Lists]:
    """Numbers, strings and lists of those in place; any other type as a list of objects."""
    import nanoarrow.iterator  # slow to import, and many programs never need it

    chunks: Any
    if is_stream := hasattr(container, "__arrow_c_stream__"):
        chunks = nanoarrow.c_array_stream(container)
        schema = chunks.get_schema()
    else:  # nanoarrow 0.9 crashes if it makes a stream of an array that has string views
        chunks = [nanoarrow.c_array(container)]
        schema = chunks[0].schema
    if _is_flat(schema):
        parts = [_values(schema, chunk.view()) for chunk in chunks if len(chunk)]
        if not parts and schema.format in (*_STRING_OFFSETS, *_STRING_VIEWS):
            return Unpacked(_empty_strings(0, schema.format in _TEXTS))
        return concatenated(parts)
    if _is_list(schema):
        return [_lists(schema, chunk.view()) for chunk in chunks if len(chunk)]
    # Its own library knows best what an extension type or a time zone means.
    if to_list := getattr(container, "to_pylist", None) or getattr(container, "to_list", None):
        cells = to_list()
        if schema.format == _MAP:  # whose rows pyarrow gives as lists of pairs
            cells = [cell if cell is None else dict(cell) for cell in cells]
        return Unpacked(cells)
    if not any(map(_is_extension, _nested(schema))) and (
        is_stream or not any(part.format in _STRING_VIEWS for part in _nested(schema))
    ):
        with contextlib.suppress(KeyError):  # a type that nanoarrow cannot convert
            return Unpacked(list(nanoarrow.iterator.iter_py(chunks if is_stream else chunks[0])))
    raise TypeError(
        f"cannot read this {type(container).__name__} of the Arrow type {schema.format!r}"
    )


def _nested(schema: Any) -> Iterator[Any]:
    yield schema
    for part in *schema.children, *filter(None, [schema.dictionary]):
        yield from _nested(part)


def _is_extension(schema: Any) -> bool:
    return b"ARROW:extension:name" in dict(schema.metadata or {})


def _is_flat(schema: Any) -> bool:
    if _is_extension(schema):
        return False
    if schema.dictionary is not None:
        return _is_flat(schema.dictionary)
    code = schema.format
    return code in (*_NUMBERS, *_STRING_OFFSETS, *_STRING_VIEWS) or code.startswith(_FIXED_BYTES)


def _is_list(schema: Any) -> bool:
    is_list = schema.format in _LIST_OFFSETS or schema.format.startswith(_FIXED_LIST)
    return is_list and not _is_extension(schema) and _is_flat(schema.child(0))


def _values(schema: Any, array: Any, rows: Selection | None = None) -> Unpacked:
    """Some rows of a flat array, by default all."""
    rows = slice(0, array.length) if rows is None else rows
    code, nulls = schema.format, _nulls(array, rows)
    if code in _NUMBERS:
        numbers = _buffer(array, 1, _NUMBERS[code])[array.offset :][rows]
        if schema.dictionary is None:
            return Unpacked(numbers, nulls)
        return _looked_up(schema.dictionary, array.dictionary, numbers, nulls)
    return Unpacked(_strings(code, array, rows, nulls), nulls)


def _strings(code: str, array: Any, rows: Selection, nulls: Mask | None) -> Strings:
    is_text = code in _TEXTS
    if code in _STRING_VIEWS:
        views = _buffer(array, 1, "i4").reshape(-1, 4)[array.offset :][rows]
        buffers = [_buffer(array, number, "u1") for number in range(2, array.n_buffers - 1)]
        return viewed(views, buffers, nulls, is_text)
    if code in _STRING_OFFSETS:
        offsets = _buffer(array, 1, _STRING_OFFSETS[code])[array.offset :]
        data = _buffer(array, 2, "u1")
        if isinstance(rows, slice):
            return cut_at(data, offsets[rows.start : rows.stop + 1], is_text)
        return within(data, offsets[rows], offsets[rows + 1], is_text)
    width = int(code.removeprefix(_FIXED_BYTES))
    starts = (_positions(rows) + array.offset) * width
    return within(_buffer(array, 1, "u1"), starts, starts + width, is_text)


def _looked_up(schema: Any, dictionary: Any, codes: NDArray[Any], nulls: Mask | None) -> Unpacked:
    rows = codes.astype(np.int64)
    if nulls is not None:
        if not dictionary.length:
            return Unpacked(_blanks(_values(schema, dictionary), len(rows)), nulls)
        rows[nulls] = 0
    _check_spans(rows, rows + 1, dictionary.length)
    data, null_entries = _values(schema, dictionary, rows)
    return Unpacked(data, any_null(nulls, null_entries))


def _blanks(like: Unpacked, count: int) -> NDArray[Any] | Strings:
    if isinstance(like.data, Strings):
        return _empty_strings(count, like.data.is_text)
    return np.zeros(count, np.asarray(like.data).dtype)


def _empty_strings(count: int, is_text: bool) -> Strings:
    zeros = np.zeros(count, np.int64)
    return within(zeros, zeros, zeros, is_text)


def _lists(schema: Any, array: Any) -> Lists:
    if schema.format in _LIST_OFFSETS:
        offsets = _buffer(array, 1, _LIST_OFFSETS[schema.format])[array.offset :].astype(np.int64)
    else:
        width = int(schema.format.removeprefix(_FIXED_LIST))
        offsets = np.arange(array.offset, array.offset + array.length + 1) * width
    _check_spans(offsets[:-1], offsets[1:], array.child(0).length)
    members = _values(schema.child(0), array.child(0), slice(int(offsets[0]), int(offsets[-1])))
    return Lists(offsets - offsets[0], members, _nulls(array, slice(0, array.length)))


def _buffer(array: Any, number: int, dtype: str) -> NDArray[Any]:
    buffer = array.buffer(number)
    return np.frombuffer(buffer, dtype) if buffer.size_bytes else np.empty(0, dtype)


def _positions(rows: Selection) -> Ints:
    return np.arange(rows.start, rows.stop) if isinstance(rows, slice) else rows


def _nulls(array: Any, rows: Selection) -> Mask | None:
    validity = _buffer(array, 0, "u1")
    if not len(validity) or not array.null_count:
        return None
    bits = np.unpackbits(validity[array.offset // 8 :], bitorder="little")[array.offset % 8 :]
    return any_null(bits[rows] == 0)


def _check_spans(starts: Ints, stops: Ints, size: int) -> None:
    if starts.min(initial=0) < 0 or (starts > stops).any() or (stops > size).any():
        raise ValueError(DAMAGED)
