"""Field: the type of a column of keys or values, and the base class of the plain ones."""

import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import show
from unihash._inputs.errors import InputError, described, in_row
from unihash._inputs.objects import to_objects
from unihash._inputs.strings import Strings
from unihash._inputs.unpacked import Mask, Unpacked, any_null
from unihash.tables._unboxed.fields.sources import Source, Uuids, as_columns

Bytes: TypeAlias = NDArray[np.uint8]
Part: TypeAlias = Bytes | Strings


@attrs.frozen
class Purpose:
    """What a column is read for."""

    label: str  # for errors
    is_key: bool = True  # keys are exact and canonical, and a value may be rounded to a float
    stores: bool = False  # then a row that does not fit is an error, and otherwise only absent
    skips_nulls: bool = False
    cells_a_row: int = 1

    def column(self, name: object) -> "Purpose":
        return attrs.evolve(self, label=f"the column {name!r} of {self.label}")

    def refuse(self, error: Exception, cell: int) -> NoReturn:
        raise in_row(error, cell // self.cells_a_row) from None


class Encoded(NamedTuple):
    """`unfit` marks the rows that are null or cannot be held, whose parts hold anything."""

    parts: list[Part]
    unfit: Mask | None = None


class Field(ABC):
    """Two fields are the same type if their `description`, which a file holds, is equal."""

    dtype: Any  # as users write it
    description: Any
    storage: (
        np.dtype[Any] | None
    )  # of the array that `decode` gives, if that is a view of the bytes
    leaves: list["Leaf"]  # one for each part
    is_lazy = False  # whether users get its parts, as `decode` makes an object for each row

    @abstractmethod
    def encode(self, source: Source, purpose: Purpose) -> Encoded: ...

    @abstractmethod
    def encode_one(self, value: Any, is_key: bool) -> list[bytes] | None:
        """A piece for each part, or None if it does not fit. A wrong type is a TypeError."""

    @abstractmethod
    def decode(self, parts: Iterator[Part]) -> Any:
        """A column, from as many of the parts as it needs."""

    @abstractmethod
    def decode_one(self, pieces: Iterator[bytes], is_key: bool) -> Any: ...


class Leaf(Field):
    """A field of one part, of `width` bytes, or of 0 for strings."""

    width: int
    takes: str  # for errors
    code: str | None = None  # of the numbers in it that can be summed and compared

    def __init__(self, dtype: Any, description: Any, width: int, takes: str) -> None:
        self.dtype, self.description, self.width, self.takes = dtype, description, width, takes
        self.storage, self.leaves = dtype if isinstance(dtype, np.dtype) else None, [self]

    @abstractmethod
    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        """As `encode_one`, for a value that is not None."""

    @abstractmethod
    def value_of(self, piece: bytes) -> Any: ...

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        """The part of a buffer, and the rows that do not fit; or None to go by cell."""
        return None

    def of_cells(self, cells: list[Any], purpose: Purpose) -> tuple[Part, Mask | None]:
        pieces, unfit = [], np.zeros(len(cells), np.bool_)
        for row, cell in enumerate(cells):
            try:
                piece = None if cell is None else self.piece_of(cell, purpose.is_key)
            except TypeError:
                self.refuse_type(cell, purpose, row)
            if piece is None:
                piece, unfit[row] = bytes(self.width), True
            pieces.append(piece)
        return np.frombuffer(b"".join(pieces), np.uint8).reshape(-1, self.width), unfit

    def check(self, part: Any) -> None:
        """Raises ValueError for bytes that are no value, as a damaged file may have."""

    def words(self, part: Any) -> list[Any]:
        """Columns of ints or strings that depend on a key's value, and not on its dtype."""
        padded = np.zeros((len(part), -(-self.width // 8) * 8), np.uint8)
        padded[:, : self.width] = part
        return list(padded.view(np.int64).T)

    def encode(self, source: Source, purpose: Purpose) -> Encoded:
        while not isinstance(source, Unpacked):
            columns = as_columns(source).columns
            if len(columns) != 1:
                raise InputError(f"{purpose.label} must be one column, not {len(columns)}")
            [source] = columns
        data, nulls = source
        found = None if isinstance(data, list) else self.of_buffer(data, purpose.is_key)
        part, unfit = found or self.of_cells(cells_of(source), purpose)
        unfit = any_null(unfit, nulls)
        if purpose.stores and unfit is not None:
            self._check_fit(source, unfit, purpose)
        return Encoded([part], unfit)

    def _check_fit(self, source: Unpacked, unfit: Mask, purpose: Purpose) -> None:
        if purpose.skips_nulls and source.nulls is not None:
            unfit = unfit & ~source.nulls
        for row in np.flatnonzero(unfit).tolist():
            [cell] = rows_in(source, np.array([row]))
            if cell is not None:
                refusal = (
                    f"{show(cell)} in {purpose.label} does not fit {self.name}{self.why_not(cell)}"
                )
                purpose.refuse(ValueError(refusal), row)
            if not purpose.skips_nulls:
                purpose.refuse(InputError(f"a null in {purpose.label} cannot be stored"), row)

    def encode_one(self, value: Any, is_key: bool) -> list[bytes] | None:
        piece = None if value is None else self.piece_of(value, is_key)
        return None if piece is None else [piece]

    def decode(self, parts: Iterator[Any]) -> Any:
        part = next(parts)
        if self.storage is not None:
            return np.ascontiguousarray(part).view(self.storage)[:, 0]
        values = (self.value_of(row.tobytes()) for row in part)
        return np.fromiter(values, object, len(part))

    def decode_one(self, pieces: Iterator[bytes], is_key: bool) -> Any:
        return self.value_of(next(pieces))

    @property
    def name(self) -> str:
        return str(self.description)

    def why_not(self, value: Any) -> str:
        """The end of the message for a value that does not fit."""
        return ""

    def wrong_type(self, value: object) -> TypeError:
        return TypeError(f"{self.name} takes {self.takes}, not {described(value)}")

    def refuse_type(self, cell: object, purpose: Purpose, row: int) -> NoReturn:
        purpose.refuse(
            TypeError(f"{purpose.label} must be {self.takes}, not {described(cell)}"), row
        )


def cells_of(source: Unpacked) -> list[Any]:
    if isinstance(source.data, Uuids):
        cells = to_objects(Unpacked(source.data.array, source.nulls))
        return [cell and uuid.UUID(bytes=cell) for cell in cells]
    return source.data if isinstance(source.data, list) else to_objects(source)


def rows_in(source: Source, rows: NDArray[Any] | None = None) -> list[Any]:
    """Some or all rows as the objects of single calls. One with a null in any column is None."""
    if not isinstance(source, Unpacked):
        columns = [rows_in(column, rows) for column in as_columns(source).columns]
        return [
            None if any(cell is None for cell in row) else row for row in zip(*columns, strict=True)
        ]
    data, nulls = source
    if rows is None:
        return cells_of(source)
    if isinstance(data, list):
        return [data[row] for row in rows]
    return cells_of(Unpacked(data[rows], None if nulls is None else nulls[rows]))


def bytes_of(array: NDArray[Any]) -> Bytes:
    """A row of bytes for each element, without a copy where that can be."""
    return np.ascontiguousarray(array).view(np.uint8).reshape(len(array), array.itemsize)


def is_blank(source: Source) -> bool:
    """Whether it has no rows, or is one column of nulls, and so says nothing of its columns."""
    if not isinstance(source, Unpacked):
        return False
    data = source.data
    return all(cell is None for cell in data) if isinstance(data, list) else not len(data)
