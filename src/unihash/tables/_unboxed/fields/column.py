"""TypedColumn: what a table hands out, and takes back without decoding."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.array_sequence import ListLike
from unihash._inputs.strings import Strings, cut_at
from unihash._inputs.unpacked import Times, Unpacked
from unihash.tables._unboxed.fields.arrow import arrow_array
from unihash.tables._unboxed.fields.composite import TupleField
from unihash.tables._unboxed.fields.dtypes import field_described
from unihash.tables._unboxed.fields.field import Field, Leaf
from unihash.tables._unboxed.fields.sources import SeveralColumns, Source, Uuids, read_source
from unihash.tables._unboxed.fields.times import TimeField


class TypedColumn(ListLike[Any]):
    """Keys or values as the parts of a field, for which NumPy would need objects.

    It reads like a list, takes an array of positions, a mask or the name of a column, and
    converts to NumPy and to Arrow.
    """

    _noun = "rows"

    def __init__(
        self, field: Field, parts: list[Any], *, is_key: bool, records: Any = None
    ) -> None:
        """`records` has the parts side by side, if they lie so."""
        self._field, self._parts, self._is_key, self._records = field, parts, is_key, records

    @property
    def dtype(self) -> Any:
        return self._field.dtype

    def __len__(self) -> int:
        return len(self._parts[0])

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, str) and isinstance(self._field, TupleField):
            return dict(zip(self._field.labels, self._members(), strict=True))[rows]._for_users()
        if not isinstance(rows, slice) and not np.ndim(rows):
            return super().__getitem__(rows)
        if isinstance(rows, slice):
            rows = np.arange(*rows.indices(len(self)))
        rows = np.asarray(rows) if len(rows) else np.empty(0, np.int64)
        return TypedColumn(self._field, [part[rows] for part in self._parts], is_key=self._is_key)

    def tolist(self) -> list[Any]:
        """Each row as a single call gives it."""
        field = self._field
        if isinstance(field, TupleField):
            return list(zip(*(each.tolist() for each in self._members()), strict=True))
        column = self._decoded()
        if getattr(column, "ndim", 1) > 1 and self._is_key:
            return [field.decode_one(iter([row.tobytes()]), True) for row in self._parts[0]]
        is_plain = not isinstance(field, TimeField) and getattr(column, "ndim", 1) == 1
        return column.tolist() if is_plain else list(column)

    def _boxed(self, start: int, stop: int) -> list[Any]:
        return self[start:stop].tolist()  # type: ignore[no-any-return]

    def _decoded(self) -> Any:
        if (
            self._records is not None
            and isinstance(self._field, TupleField)
            and self._field.storage
        ):
            return self._records.reshape(-1).view(self._field.storage)
        return self._field.decode(iter(self._parts))

    def _for_users(self) -> Any:
        return self if self._field.is_lazy else self._decoded()

    def _members(self) -> list["TypedColumn"]:
        assert isinstance(self._field, TupleField)
        parts = iter(self._parts)
        return [
            TypedColumn(member, [next(parts) for _ in member.leaves], is_key=self._is_key)
            for member in self._field.members
        ]

    def _as_source(self) -> Source:
        field = self._field
        if isinstance(field, TupleField):
            columns = [each._as_source() for each in self._members()]
            return SeveralColumns(field.names, columns, len(self))
        assert isinstance(field, Leaf)
        if isinstance(field, TimeField):
            return Unpacked(Times(field.ticks_in(self._parts[0]), field.zone))
        if field.description == "uuid":
            return Unpacked(Uuids(np.ascontiguousarray(self._parts[0]).view("V16")[:, 0]))  # type: ignore[arg-type]
        return read_source(self._decoded(), "keys")

    def _words(self) -> list[Any]:
        leaves = zip(self._field.leaves, self._parts, strict=True)
        return [words for leaf, part in leaves for words in leaf.words(part)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("this column cannot be converted to a NumPy array without a copy")
        return np.asarray(self._decoded(), dtype)

    def __arrow_c_array__(self, requested_schema: object = None) -> Any:
        return arrow_array(self._field, iter(self._parts)).__arrow_c_array__()

    def _packed(self) -> list[tuple[bytes, bytes | None]]:
        """The bytes of each part, and of its offsets if it has strings."""
        pairs = [
            part.packed() if isinstance(part, Strings) else (part, None) for part in self._parts
        ]
        return [(data.tobytes(), None if ends is None else ends.tobytes()) for data, ends in pairs]

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self._field.description, self._packed(), self._is_key)


def _unpack(
    description: Any, packed: list[tuple[bytes, bytes | None]], is_key: bool
) -> TypedColumn:
    """Pickles name this function, so it must keep its name and place."""
    field = field_described(description)
    parts = [
        np.frombuffer(data, np.uint8).reshape(-1, leaf.width)
        if ends is None
        else cut_at(np.frombuffer(data, np.uint8), np.frombuffer(ends, np.int64), leaf.dtype is str)
        for leaf, (data, ends) in zip(field.leaves, packed, strict=True)
    ]
    return TypedColumn(field, parts, is_key=is_key)
