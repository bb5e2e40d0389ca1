"""Schema: a field with its records, which are its parts in order (see record_batch.pyx)."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from unihash._base.arrays import Ints
from unihash._base.checks import show
from unihash._hashing.builtin import is_builtin
from unihash._inputs.cells import unwrapped
from unihash._inputs.errors import InputError
from unihash._inputs.strings import within
from unihash._storage.errors import damaged
from unihash.families import HashFamily, IPTuple
from unihash.tables._unboxed.fields.column import TypedColumn
from unihash.tables._unboxed.fields.composite import TupleField
from unihash.tables._unboxed.fields.field import Bytes, Field, Part, bytes_of
from unihash.tables._unboxed.keys.view import Form, KeyView

MAX_KEY_BYTES, MAX_VALUE_BYTES = 2**12, 2**20
_STRUCT_CODES = {
    "int8": "b",
    "int16": "h",
    "int32": "i",
    "int64": "q",
    "uint8": "B",
    "uint16": "H",
    "uint32": "I",
    "uint64": "Q",
}


class Schema:
    """`width` is that of a record, or 0 if it has strings."""

    def __init__(self, field: Field, *, is_key: bool) -> None:
        self.field, self.is_key, self.noun = field, is_key, "key" if is_key else "value"
        self._widths = [leaf.width for leaf in field.leaves]
        self.width = sum(self._widths) if all(self._widths) else 0
        if not is_key and not self.width:
            raise TypeError('values must have a fixed width: give strings a dtype such as "U20"')
        if sum(self._widths) > (most := MAX_KEY_BYTES if is_key else MAX_VALUE_BYTES):
            raise ValueError(
                f"a {self.noun} takes at most {most:,} bytes beside its strings, "
                f"not {sum(self._widths):,}"
            )
        self._ints = _struct_for(field)
        self._is_tuple = isinstance(field, TupleField)
        self._plain_type: Any = tuple if self._is_tuple else int

    def record_of(self, value: Any) -> bytes | None:
        """None if no record equals the value. A value of the wrong type is a TypeError."""
        if self._ints is not None and type(value) is self._plain_type:
            try:
                return self._ints.pack(*value) if self._is_tuple else self._ints.pack(value)
            except (struct.error, TypeError):
                pass  # the field knows why
        try:
            pieces = self.field.encode_one(value, self.is_key)
        except TypeError:
            if (plain := unwrapped(value)) is value:
                raise
            return self.record_of(plain)
        if pieces is None or self.width or len(pieces) == 1:
            return None if pieces is None else b"".join(pieces)
        headed = [
            piece if width else len(piece).to_bytes(4, "little") + piece
            for piece, width in zip(pieces[:-1], self._widths, strict=False)
        ]
        return b"".join([*headed, pieces[-1]])

    def storable(self, value: Any) -> bytes:
        if (record := self.record_of(value)) is not None:
            return record
        if unwrapped(value) is None:
            raise InputError(f"a null cannot be stored as a {self.noun}")
        raise ValueError(f"the {self.noun} {show(value)} does not fit the dtype {self.field.dtype}")

    def value_of(self, record: bytes) -> Any:
        if self._ints is not None and len(record) == self.width:
            return self._ints.unpack(record) if self._is_tuple else self._ints.unpack(record)[0]
        try:
            pieces = iter([record]) if len(self._widths) == 1 else self._pieces(record)
            return self.field.decode_one(pieces, self.is_key)
        except ValueError as error:
            raise damaged("the mapped file", error) from None

    def _pieces(self, record: bytes) -> Iterator[bytes]:
        at = 0
        for width in self._widths[:-1]:
            if not width:
                width, at = int.from_bytes(record[at : at + 4], "little"), at + 4
            yield record[at : at + width]
            at += width
        yield record[at:]

    def column_of(self, data: Bytes, offsets: Ints | None = None) -> TypedColumn:
        """That of records end to end, which have `offsets` if they differ in width."""
        try:
            parts: list[Any]
            if offsets is None:
                parts = np.split(data.reshape(-1, self.width), np.cumsum(self._widths)[:-1], axis=1)
            else:
                parts = list(self._ragged_parts(data, offsets))
            self.check(parts)
        except (IndexError, ValueError) as error:
            raise damaged("the mapped file", error) from None
        return TypedColumn(self.field, parts, is_key=self.is_key, records=data)

    def check(self, parts: list[Any]) -> None:
        for leaf, part in zip(self.field.leaves, parts, strict=True):
            leaf.check(part)

    def _ragged_parts(self, data: Bytes, offsets: Ints) -> Iterator[Part]:
        def read(width: int) -> Bytes:
            if not len(at):
                return np.empty((0, width), np.uint8)
            windows: Any = np.ndarray(len(data) - width + 1, f"V{width}", data, strides=(1,))
            return bytes_of(windows[at])

        at, ends = offsets[:-1], offsets[1:]
        for i, (leaf, width) in enumerate(zip(self.field.leaves, self._widths, strict=True)):
            if width:
                yield read(width)
                at = at + width
                continue
            is_last = i + 1 == len(self._widths)
            starts, stops = (at, ends) if is_last else (at + 4, at + 4 + read(4).view("<u4")[:, 0])
            yield within(data, starts, stops, leaf.dtype is str)
            at = stops

    def rows_of(self, parts: list[Any]) -> Bytes:
        """The records of parts of a fixed width."""
        return np.ascontiguousarray(parts[0]) if len(parts) == 1 else np.concatenate(parts, axis=1)

    def view_for(self, family: HashFamily) -> KeyView:
        """A user's family gets keys as they come out of a table.

        A built-in one gets the first of these that it takes: a record of up to 8 bytes as an int, a
        record as bytes, and the key itself.
        """
        field, sample = self.field, self._sample()
        kind = field.dtype.kind if isinstance(field.dtype, np.dtype) else None
        if field.dtype is str or field.dtype is bytes:
            form = Form.AS_TEXT if field.dtype is str else Form.AS_BYTES
        elif not is_builtin(family):
            form = Form.AS_INT if kind in ("i", "u") else Form.AS_OBJECT
        elif field.description == "ip" and type(family) is IPTuple:
            form = Form.AS_ADDRESS
        elif 0 < self.width <= 8 and _takes(family, 0):
            form = Form.AS_INT
        else:
            form = Form.AS_BYTES if _takes(family, sample) else Form.AS_OBJECT
        # Only 8 bytes can be past int64, and the built-in families are fastest below that.
        is_signed = kind == "i" or (self.width == 8 and is_builtin(family))
        return KeyView(form, is_signed, sample, self.value_of)

    def _sample(self) -> bytes:
        if self.field.dtype is str:
            return b"0.0.0.0"
        return b"".join(bytes(width or 4) for width in self._widths)


def _struct_for(field: Field) -> struct.Struct | None:
    """A shortcut for single calls, if the field is an int or a flat tuple of ints."""
    members = field.members if isinstance(field, TupleField) else [field]
    codes = [_STRUCT_CODES.get(str(member.description)) for member in members]
    return struct.Struct("<" + "".join(map(str, codes))) if all(codes) else None


def _takes(family: HashFamily, key: object) -> bool:
    try:
        family.draw(2, 0)(key)
    except TypeError:
        return False
    except ValueError:  # of this key, and not of its type
        return True
    return True
