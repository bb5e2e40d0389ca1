"""Anything with the Arrow PyCapsule interface. nanoarrow opens the capsule, and NumPy views it.

The format strings and the layouts are those of the Arrow C data interface and columnar format.
They are decoded here, because the libraries' own conversions cut nanoseconds off or lose signs.
"""

import datetime as dt
import importlib.util
import re
import sys
import uuid
from collections.abc import Callable, Iterator, Mapping, Set
from decimal import Decimal
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np
from numpy.typing import DTypeLike, NDArray

from unihash._base.arrays import Ints
from unihash._base.checks import show
from unihash._inputs.errors import InputError
from unihash._inputs.objects import to_objects
from unihash._inputs.strings import DAMAGED, Strings, cut_at, viewed, within
from unihash._inputs.unpacked import Mask, Times, Unpacked, any_null, concatenated, with_none

Selection: TypeAlias = slice | Ints

_NUMBERS = dict(zip("cCsSiIlLefg", "i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8".split(), strict=True))  # noqa: SIM905
_STRING_OFFSETS = {"u": "i4", "U": "i8", "z": "i4", "Z": "i8"}
_STRING_VIEWS = ("vu", "vz")
_TEXTS = ("u", "U", "vu")
_FIXED_BYTES, _FIXED_LIST, _MAP = "w", "+w", "+m"
_STRINGS = (*_STRING_OFFSETS, *_STRING_VIEWS, _FIXED_BYTES)
_LIST_OFFSETS = {"+l": "i4", "+L": "i8", _MAP: "i4"}
_LIST_VIEWS = {"+vl": "i4", "+vL": "i8"}
_UNITS = {"D": "D", "s": "s", "m": "ms", "u": "us", "n": "ns"}
_TIMES = ("tdD", "tdm", *(kind + unit for kind in ("ts", "tt", "tD") for unit in "smun"))
_FINE_TIMES = {"tsn", "tDn"}
_NARROW_TIMES = ("tdD", "tts", "ttm")
_VIEW = np.dtype((np.int32, 4))
_UUID = b"arrow.uuid"


class Lists(NamedTuple):
    """One chunk of a list column: row i is `members[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    members: Unpacked
    nulls: Mask | None


@attrs.frozen(eq=False)
class Chunks:
    """nanoarrow's schema of a column, and those of its arrays that have rows."""

    schema: Any
    arrays: list[Any]


def is_arrow(container: object) -> bool:
    kind = type(container)
    has_capsule = hasattr(kind, "__arrow_c_stream__") or hasattr(kind, "__arrow_c_array__")
    # Our tables and sets export Arrow too, but as an input they stand for their keys.
    return (has_capsule and not issubclass(kind, Mapping | Set)) or kind is Chunks


def arrow_chunks(container: Any) -> Chunks:
    """All of a container, without a copy. Unlike a stream, the result can be read again."""
    import nanoarrow  # slow to import, and many programs never need it

    if isinstance(container, Chunks):
        return container
    if hasattr(container, "__arrow_c_stream__"):
        stream = nanoarrow.c_array_stream(container)
        return Chunks(stream.get_schema(), list(filter(len, stream)))
    array = nanoarrow.c_array(container)  # 0.9 crashes if it makes a stream of string views
    return Chunks(array.schema, list(filter(len, [array])))


def read_arrow(container: Any, *, maps_as_pairs: bool = False) -> Unpacked | list[Lists]:
    """Numbers, bools, times and strings as buffers, as are lists of numbers or strings.

    Any other type comes as a list of objects.
    """
    chunks = arrow_chunks(container)
    schema = chunks.schema
    if unknown := [part for part in _nested(schema) if not _is_known(part)]:
        return Unpacked(_as_its_library_reads(container, schema, unknown[0], maps_as_pairs))
    codes = set(map(_code, _nested(schema)))
    prefers_pandas = bool(codes & _FINE_TIMES) and _makes_pandas_times(container)
    if prefers_pandas and schema.n_children and "ttn" not in codes:
        return Unpacked(_as_its_library_reads(container, schema, schema, maps_as_pairs))
    if _code(schema) in ("+l", "+L", _FIXED_LIST) and _is_flat(schema.child(0)):
        return [_lists(schema, array) for array in chunks.arrays]
    parts = [_values(schema, array) for array in chunks.arrays]
    if not parts and _code(schema) in _STRINGS:
        return Unpacked(_empty_strings(0, schema.format in _TEXTS))
    values = concatenated(parts)
    if schema.format == _MAP and not maps_as_pairs:
        return Unpacked(list(map(_as_mapping, to_objects(values))))
    if prefers_pandas and isinstance(values.data, Times):
        return Unpacked(attrs.evolve(values.data, prefers_pandas=True), values.nulls)
    return values


def _library(container: Any) -> str:
    return type(container).__module__.partition(".")[0]


def _makes_pandas_times(container: Any) -> bool:
    """pyarrow does so of nanoseconds, wherever pandas is installed."""
    return _library(container) == "pyarrow" and importlib.util.find_spec("pandas") is not None


def read_arrow_uuids(container: Any) -> Unpacked | None:
    """A column of UUIDs as "V16", or None for any other. It must not be a stream."""
    chunks = arrow_chunks(container)
    if _extension(chunks.schema) != _UUID or chunks.schema.format != "w:16" or not chunks.arrays:
        return None
    parts = [
        Unpacked(
            _items(array, 1, np.dtype("V16"))[: array.length], _nulls(array, slice(0, array.length))
        )
        for array in chunks.arrays
    ]
    return concatenated(parts)


def _as_its_library_reads(
    container: Any, schema: Any, unknown: Any, maps_as_pairs: bool
) -> list[Any]:
    """Only its own library knows what an extension type means."""
    library = _library(container)
    to_list = getattr(container, "to_pylist", None) or getattr(container, "to_list", None)
    inexact = {"ttn"} if library == "pyarrow" else {"ttn", *_FINE_TIMES}
    if to_list is None or library == "nanoarrow" or inexact & set(map(_code, _nested(schema))):
        kind = _extension(unknown).decode(errors="replace") or unknown.format
        raise TypeError(
            f"cannot read this {type(container).__name__} of the Arrow type {show(kind)}: "
            "cast it to a standard type"
        )
    cells: list[Any] = to_list()
    return list(map(_as_mapping, cells)) if schema.format == _MAP and not maps_as_pairs else cells


def _as_mapping(pairs: Any) -> dict[Any, Any] | None:
    if pairs is None:
        return None
    if len(mapping := dict(pairs)) < len(pairs):
        raise InputError(f"a row of an Arrow map must not repeat a key, as {show(pairs)} does")
    return mapping


def _nested(schema: Any) -> Iterator[Any]:
    yield schema
    for part in *schema.children, *filter(None, [schema.dictionary]):
        yield from _nested(part)


def _code(schema: Any) -> str:
    """The format without its parameters."""
    return str(schema.format).partition(":")[0]


def _parameters(schema: Any) -> str:
    return str(schema.format).partition(":")[2]


def _extension(schema: Any) -> bytes:
    return bytes(dict(schema.metadata or {}).get(b"ARROW:extension:name", b""))


def _is_known(schema: Any) -> bool:
    return _code(schema) in _KNOWN and _extension(schema) in (b"", _UUID)


def _is_flat(schema: Any) -> bool:
    if schema.dictionary is not None:
        return _is_flat(schema.dictionary)
    return _code(schema) in (*_NUMBERS, *_STRINGS) and not _extension(schema)


def _values(schema: Any, array: Any, rows: Selection | None = None) -> Unpacked:
    """Some rows of an array, by default all."""
    rows = slice(0, array.length) if rows is None else rows
    code = _code(schema)
    nulls = None if code in _WITHOUT_VALIDITY else _nulls(array, rows)
    if code in _NUMBERS:
        numbers = _items(array, 1, _NUMBERS[code])[rows]
        if schema.dictionary is None:
            return Unpacked(numbers, nulls)
        return _looked_up(schema.dictionary, array.dictionary, numbers, nulls)
    if code in _STRINGS:
        strings = Unpacked(_strings(schema, array, rows, nulls), nulls)
        if _extension(schema) != _UUID:
            return strings
        return Unpacked([cell and uuid.UUID(bytes=cell) for cell in to_objects(strings)])
    if code in _TIMES:
        return Unpacked(_times(schema, array, rows, nulls), nulls)
    if code == "b":
        return Unpacked(_bits(array, 1)[rows], nulls)
    # What lies under a null may be anything, so it is not read.
    positions = _positions(rows)
    cells = _OBJECT_READERS[code](schema, array, positions if nulls is None else positions[~nulls])
    if nulls is not None:
        present = iter(cells)
        cells = [None if is_null else next(present) for is_null in nulls.tolist()]
    return Unpacked(cells)


def _strings(schema: Any, array: Any, rows: Selection, nulls: Mask | None) -> Strings:
    code = _code(schema)
    is_text = code in _TEXTS
    if code in _STRING_VIEWS:
        sizes = _buffer(array, array.n_buffers - 1, "i8", array.n_buffers - 3).tolist()
        buffers = [_buffer(array, number, "u1", size) for number, size in enumerate(sizes, 2)]
        return viewed(_items(array, 1, _VIEW)[rows], buffers, nulls, is_text)
    if code in _STRING_OFFSETS:
        offsets = _offsets(array, _STRING_OFFSETS[code])
        data = _buffer(array, 2, "u1", int(offsets[-1]))
        if isinstance(rows, slice):
            return cut_at(data, offsets[rows.start : rows.stop + 1], is_text)
        return within(data, offsets[rows], offsets[rows + 1], is_text)
    width = int(_parameters(schema))
    starts = (_positions(rows) + array.offset) * width
    data = _buffer(array, 1, "u1", (array.offset + array.length) * width)
    return within(data, starts, starts + width, is_text)


def _times(schema: Any, array: Any, rows: Selection, nulls: Mask | None) -> Times:
    code = _code(schema)
    ticks = _items(array, 1, "i4" if code in _NARROW_TIMES else "i8")[rows]
    present = ticks if nulls is None else ticks[~nulls]
    if present.min(initial=0) == -(2**63):
        raise ValueError("an Arrow time of -2**63 ticks cannot be told from NaT: make it a null")
    unit = _UNITS[code[2]]
    if code == "tdm":
        if (present % 86_400_000).any():
            raise ValueError("an Arrow date64 must be a whole day: cast it to a timestamp")
        ticks, unit = ticks // 86_400_000, "D"
    kind = "M" if code[1] in "ds" else "m"
    ticks = ticks.astype(np.int64, copy=False).view(f"{kind}8[{unit}]")
    return Times(ticks, _zone(_parameters(schema)), is_time_of_day=code[1] == "t")


def _zone(name: str) -> dt.tzinfo | None:
    if not name:
        return None
    if offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)?", name):
        sign, hours, minutes = offset.groups("0")
        return dt.timezone(dt.timedelta(hours=int(sign + hours), minutes=int(sign + minutes)))
    import zoneinfo  # seldom needed

    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        if name.upper() == "UTC":
            return dt.timezone.utc
        raise ValueError(f"the time zone {show(name)} is unknown, or needs tzdata") from None


def _looked_up(schema: Any, dictionary: Any, codes: NDArray[Any], nulls: Mask | None) -> Unpacked:
    rows = codes.astype(np.int64)
    if nulls is not None:
        if not dictionary.length:
            return Unpacked(_blanks(_values(schema, dictionary), len(rows)), nulls)
        rows[nulls] = 0
    _check_spans(rows, rows + 1, dictionary.length)
    data, null_entries = _values(schema, dictionary, rows)
    if isinstance(data, list):
        return Unpacked(with_none(data, nulls))
    return Unpacked(data, any_null(nulls, null_entries))


def _blanks(like: Unpacked, count: int) -> Any:
    data = like.data
    if isinstance(data, Strings):
        return _empty_strings(count, data.is_text)
    if isinstance(data, Times):
        return data.with_ticks(np.zeros(count, data.ticks.dtype))
    return [None] * count if isinstance(data, list) else np.zeros(count, data.dtype)


def _empty_strings(count: int, is_text: bool) -> Strings:
    zeros = np.zeros(count, np.int64)
    return within(zeros, zeros, zeros, is_text)


def _lists(schema: Any, array: Any) -> Lists:
    starts, stops = _spans(schema, array)
    _check_spans(starts, stops, array.child(0).length)
    members = _values(schema.child(0), array.child(0), slice(int(starts[0]), int(stops[-1])))
    offsets = np.append(starts, stops[-1]) - starts[0]
    return Lists(offsets, members, _nulls(array, slice(0, array.length)))


def _spans(schema: Any, array: Any) -> tuple[Ints, Ints]:
    """Where each row of a list column starts and stops among the members."""
    code = _code(schema)
    if code in _LIST_VIEWS:
        starts = _items(array, 1, _LIST_VIEWS[code]).astype(np.int64)
        return starts, starts + _items(array, 2, _LIST_VIEWS[code])
    if code in _LIST_OFFSETS:
        offsets = _offsets(array, _LIST_OFFSETS[code]).astype(np.int64)
    else:
        width = int(_parameters(schema))
        offsets = np.arange(array.offset, array.offset + array.length + 1) * width
    return offsets[:-1], offsets[1:]


# The types that no NumPy array holds. Each of these readers is given rows that are not null.


def _child_cells(schema: Any, array: Any, child: int, rows: Ints) -> list[Any]:
    _check_spans(rows, rows + 1, array.child(child).length)
    return to_objects(_values(schema.child(child), array.child(child), rows))


def _list_cells(schema: Any, array: Any, rows: Ints) -> list[Any]:
    starts, stops = (ends[rows] for ends in _spans(schema, array))
    _check_spans(starts, stops, array.child(0).length)
    sizes = stops - starts
    offsets = np.append(0, np.cumsum(sizes))
    positions = np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], sizes)
    members = _child_cells(schema, array, 0, positions)
    if schema.format == _MAP:
        members = [tuple(entry.values()) for entry in members]
    return list(map(members.__getitem__, map(slice, offsets.tolist(), offsets[1:].tolist())))


def _struct_cells(schema: Any, array: Any, rows: Ints) -> list[Any]:
    names = [field.name for field in schema.children]
    if len(set(names)) < len(names):
        raise InputError(f"the fields of an Arrow struct must have distinct names: {show(names)}")
    fields = [_child_cells(schema, array, i, rows + array.offset) for i in range(len(names))]
    records = zip(*fields, strict=True) if fields else [()] * len(rows)
    return [dict(zip(names, record, strict=True)) for record in records]


def _union_cells(schema: Any, array: Any, rows: Ints) -> list[Any]:
    kinds, cells = _items(array, 0, "i1")[rows], np.empty(len(rows), object)
    positions = _items(array, 1, "i4")[rows] if _code(schema) == "+ud" else rows + array.offset
    for child, kind in enumerate(_parameters(schema).split(",")):
        chosen = kinds == int(kind)
        members = _child_cells(schema, array, child, positions[chosen].astype(np.int64))
        cells[chosen] = np.fromiter(members, object, len(members))
    return list(cells)


def _run_cells(schema: Any, array: Any, rows: Ints) -> list[Any]:
    ends = _items(array.child(0), 1, _NUMBERS[schema.child(0).format])
    return _child_cells(schema, array, 1, np.searchsorted(ends, rows + array.offset, "right"))


def _decimal_cells(schema: Any, array: Any, rows: Ints) -> list[Any]:
    _precision, scale, bits = map(int, [*_parameters(schema).split(","), "128"][:3])
    # From text, since arithmetic would round to the precision of the context.
    return [Decimal(f"{digits}E{-scale}") for digits in _wide_ints(array, rows, bits, True)]


def _wide_ints(array: Any, rows: Ints, bits: int, signed: bool) -> list[int]:
    items = _items(array, 1, f"V{bits // 8}")[rows].tolist()
    return [int.from_bytes(item, sys.byteorder, signed=signed) for item in items]


_OBJECT_READERS: dict[str, Callable[[Any, Any, Ints], list[Any]]] = {
    **dict.fromkeys([*_LIST_OFFSETS, *_LIST_VIEWS, _FIXED_LIST], _list_cells),
    **dict.fromkeys(["+ud", "+us"], _union_cells),
    "+s": _struct_cells,
    "+r": _run_cells,
    "d": _decimal_cells,
    "n": lambda _schema, _array, rows: [None] * len(rows),
    "_pli128": lambda _schema, array, rows: _wide_ints(array, rows, 128, True),  # of polars
    "_plu128": lambda _schema, array, rows: _wide_ints(array, rows, 128, False),
}
_KNOWN = {*_NUMBERS, *_STRINGS, *_TIMES, "b", *_OBJECT_READERS}
_WITHOUT_VALIDITY = ("n", "+r", "+ud", "+us")


def _buffer(array: Any, number: int, dtype: DTypeLike, count: int) -> NDArray[Any]:
    """A view of `count` items. nanoarrow's own views refuse several valid arrays."""
    size = count * np.dtype(dtype).itemsize
    if not size:
        return np.empty(0, dtype)
    if size < 0 or number >= array.n_buffers or not (address := array.buffers[number]):
        raise ValueError(DAMAGED)
    interface = {"version": 3, "shape": (size,), "typestr": "|u1", "data": (address, True)}
    memory = np.asarray(SimpleNamespace(__array_interface__=interface, owner=array))
    return np.frombuffer(memory, dtype)


def _items(array: Any, number: int, dtype: DTypeLike) -> NDArray[Any]:
    """A buffer that has one item for each row."""
    return _buffer(array, number, dtype, array.offset + array.length)[array.offset :]


def _offsets(array: Any, dtype: str) -> NDArray[Any]:
    if not array.length:  # then there may be no buffer
        return np.zeros(1, dtype)
    return _buffer(array, 1, dtype, array.offset + array.length + 1)[array.offset :]


def _bits(array: Any, number: int) -> Mask:
    packed = _buffer(array, number, "u1", -(-(array.offset + array.length) // 8))
    bits = np.unpackbits(packed[array.offset // 8 :], bitorder="little")
    return bits[array.offset % 8 :].view(np.bool_)


def _positions(rows: Selection) -> Ints:
    return np.arange(rows.start, rows.stop) if isinstance(rows, slice) else rows


def _nulls(array: Any, rows: Selection) -> Mask | None:
    if not array.null_count or not array.n_buffers or not array.buffers[0]:
        return None
    return any_null(~_bits(array, 0)[rows])


def _check_spans(starts: Ints, stops: Ints, size: int) -> None:
    if starts.min(initial=0) < 0 or (starts > stops).any() or (stops > size).any():
        raise ValueError(DAMAGED)
