"""Fields that are made of others: a tuple of columns, and a vector."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from unihash._inputs.errors import InputError, described
from unihash._inputs.unpacked import Unpacked, any_null
from unihash.tables._unboxed.fields.field import Encoded, Field, Leaf, Purpose, is_blank
from unihash.tables._unboxed.fields.sources import (
    Source,
    as_columns,
    check_columns,
    default_names,
    is_one_value,
    read_source,
)


class TupleField(Field):
    """Columns that go by their `names` where both sides have some, and otherwise by position."""

    def __init__(self, names: list[str] | None, members: list[Field]) -> None:
        check_columns(sum(len(member.leaves) for member in members))
        if not members or len(set(names or members)) < len(names or ()):
            raise ValueError(f"there must be at least one column, and no name twice, not {names}")
        self.names = None if names == default_names(len(members)) else names
        self.labels, self.members = names or default_names(len(members)), members
        named = list(zip(self.labels, members, strict=True))
        self.leaves = [leaf for member in members for leaf in member.leaves]
        self.description = ["columns", [[name, member.description] for name, member in named]]
        self._array_dtype = np.dtype(
            [(name, object if each.storage is None else each.storage) for name, each in named]
        )
        self.storage = None if self._array_dtype.hasobject else self._array_dtype
        self.is_lazy = self.storage is None
        self.dtype = (
            {name: each.dtype for name, each in named} if self.storage is None else (self.storage)
        )

    def encode(self, source: Source, purpose: Purpose) -> Encoded:
        columns = _columns_for(source, len(self.members), self.names, purpose)
        encoded = [
            member.encode(column, purpose.column(name if self.names else i))
            for i, (name, member, column) in enumerate(
                zip(self.labels, self.members, columns, strict=True)
            )
        ]
        parts = [part for each in encoded for part in each.parts]
        return Encoded(parts, any_null(*(each.unfit for each in encoded)))

    def encode_one(self, value: Any, is_key: bool) -> list[bytes] | None:
        if isinstance(value, Mapping) and all(name in value for name in self.labels):
            value = tuple(value[name] for name in self.labels)
        return _pieces_of(value, self.members, is_key)

    def decode(self, parts: Iterator[Any]) -> Any:
        columns = [member.decode(parts) for member in self.members]
        array = np.empty(len(columns[0]), self._array_dtype)
        for name, column in zip(self.labels, columns, strict=True):
            if array[name].dtype == object:
                column = np.fromiter(column.tolist(), object, len(column))
            array[name] = column
        return array

    def decode_one(self, pieces: Iterator[bytes], is_key: bool) -> Any:
        return tuple([member.decode_one(pieces, is_key) for member in self.members])


class VectorField(Leaf):
    """`length` elements of one NumPy type, as one part."""

    def __init__(self, element: Leaf, length: int) -> None:
        if element.storage is None or not length:
            raise TypeError("a vector must have at least one element, of a fixed-width NumPy type")
        base, shape = element.storage.subdtype or (element.storage, ())
        description = ["vector", element.description, length]
        takes = f"vectors of {length}"
        super().__init__(
            np.dtype((base, (length, *shape))), description, length * element.width, takes
        )
        self.element, self.length, self.code = element, length, element.code

    def encode(self, source: Source, purpose: Purpose) -> Encoded:
        if isinstance(source, np.ndarray) and source.shape[1] == self.length:
            flat = read_source(source.reshape(-1, *source.shape[2:]), purpose.label)
            purpose = attrs.evolve(purpose, cells_a_row=purpose.cells_a_row * self.length)
            [part], unfit = self.element.encode(flat, purpose)
            assert isinstance(part, np.ndarray)
            rows: Any = None if unfit is None else unfit.reshape(-1, self.length).any(axis=1)
            return Encoded([part.reshape(-1, self.width)], rows)
        [parts, unfit] = TupleField(None, [self.element] * self.length).encode(source, purpose)
        return Encoded([np.concatenate(parts, axis=1)], unfit)  # type: ignore[arg-type]

    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        if isinstance(value, np.ndarray) and value.shape == self.dtype.shape:
            [part], unfit = self.encode(
                read_source(value[None], "a vector"), Purpose("a vector", is_key)
            )
            return part.tobytes() if unfit is None else None  # type: ignore[union-attr]
        pieces = _pieces_of(value, [self.element] * self.length, is_key)
        return pieces and b"".join(pieces)  # type: ignore[return-value]

    def value_of(self, piece: bytes) -> Any:
        return np.frombuffer(bytearray(piece), self.dtype)[0]

    def decode(self, parts: Iterator[Any]) -> Any:
        return (
            np.ascontiguousarray(next(parts)).view(self.dtype.base).reshape(-1, *self.dtype.shape)
        )

    def decode_one(self, pieces: Iterator[bytes], is_key: bool) -> Any:
        piece, width = next(pieces), self.element.width
        if not is_key:
            return self.value_of(piece)
        elements = (piece[at : at + width] for at in range(0, self.width, width))
        return tuple([self.element.decode_one(elements, True) for _ in range(self.length)])

    def split(self, part: Any) -> list[Any]:
        """A part for each element."""
        return np.split(part, self.length, axis=1)

    def words(self, part: Any) -> list[Any]:
        return [words for each in self.split(part) for words in self.element.words(each)]

    @property
    def name(self) -> str:
        return f"a vector of {self.length} {self.element.name}"


def _columns_for(
    source: Source, count: int, names: list[str] | None, purpose: Purpose
) -> list[Any]:
    if is_blank(source):
        assert isinstance(source, Unpacked)
        return [Unpacked([None] * len(source.data))] * count
    given = as_columns(source)
    if names and given.names:
        for name in names:
            if given.names.count(name) != 1:
                raise InputError(
                    f"{purpose.label} must have one column {name!r}, and have {given.names}"
                )
        return [given.columns[given.names.index(name)] for name in names]
    if len(given.columns) != count:
        raise InputError(f"{purpose.label} must have {count} columns, not {len(given.columns)}")
    return given.columns


def _pieces_of(value: Any, members: list[Any], is_key: bool) -> list[bytes] | None:
    """One plain value stands for all the members of a value, or for the only member of a key."""
    if type(value) is not tuple:
        if isinstance(value, np.void) and value.dtype.names:
            value = tuple(value)  # type: ignore[arg-type]
        elif is_one_value(value):
            value = (value,) * len(members) if not is_key or len(members) == 1 else value
        elif isinstance(value, list | np.ndarray):
            value = tuple(value)
    if not isinstance(value, tuple) or len(value) != len(members):
        raise TypeError(f"a tuple of {len(members)} is needed, not {described(value)}")
    pieces = []
    for member, each in zip(members, value, strict=True):
        if (own := member.encode_one(each, is_key)) is None:
            return None
        pieces += own
    return pieces
