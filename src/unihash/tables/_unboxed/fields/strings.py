"""Strings: of any length, padded to NumPy's fixed widths, and raw bytes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from unihash._inputs.column import of_contents
from unihash._inputs.string_array import of_buffers
from unihash._inputs.strings import Strings
from unihash._inputs.unpacked import Mask, Unpacked
from unihash.tables._unboxed.fields.field import Leaf, Part, Purpose, bytes_of
from unihash.tables._unboxed.keys.string_batch import as_strings


class StringField(Leaf):
    """Text as UTF-8, or bytes."""

    def __init__(self, kind: type[str] | type[bytes]) -> None:
        super().__init__(kind, kind.__name__, 0, kind.__name__)
        self.is_text = kind is str

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        strings = strings_in(data)
        return (strings, None) if strings is not None and strings.is_text == self.is_text else None

    def of_cells(self, cells: list[Any], purpose: Purpose) -> tuple[Part, Mask | None]:
        if not set(map(type, cells)) <= {self.dtype, type(None)}:
            for row, cell in enumerate(cells):
                if cell is not None and not isinstance(cell, self.dtype):
                    self.refuse_type(cell, purpose, row)
        return as_strings(cells)

    def piece_of(self, value: Any, is_key: bool) -> bytes:
        if not isinstance(value, self.dtype):
            raise self.wrong_type(value)
        return str.encode(value, "utf-8", "surrogatepass") if self.is_text else bytes(value)

    def value_of(self, piece: bytes) -> Any:
        return piece.decode("utf-8", "surrogatepass") if self.is_text else piece

    def decode(self, parts: Iterator[Any]) -> Any:
        data, offsets = next(parts).packed()
        return of_buffers(data, offsets, np.array([not self.is_text]))

    def check(self, part: Any) -> None:
        if self.is_text and (row := part.first_invalid()) is not None:
            part.tolist(row, len(part))  # which allows a lone surrogate

    def words(self, part: Any) -> list[Any]:
        return [self.decode(iter([part]))]


class PaddedField(Leaf):
    """NumPy's "U", "S" and "V". The first two cannot hold a string that ends in NUL."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self._kind: Any = str if dtype.kind == "U" else bytes
        super().__init__(dtype, dtype.str.lstrip("<|"), dtype.itemsize, self._kind.__name__)

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        is_same = isinstance(data, np.ndarray) and data.dtype == self.dtype
        return (bytes_of(data), None) if is_same else None

    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        value = value.tobytes() if isinstance(value, np.void) else value
        if not isinstance(value, self._kind):
            raise self.wrong_type(value)
        piece = value if self._kind is bytes else str.encode(value, "utf-32-le", "surrogatepass")
        padded = bytes(piece).ljust(self.width, b"\0")
        return padded if len(padded) == self.width and self.value_of(padded) == value else None

    def value_of(self, piece: bytes) -> Any:
        if self._kind is str:
            return piece.decode("utf-32-le", "surrogatepass").rstrip("\0")
        return piece.rstrip(b"\0") if self.dtype.kind == "S" else piece

    def check(self, part: Any) -> None:
        if self._kind is str and np.ascontiguousarray(part).view("<u4").max(initial=0) > 0x10FFFF:
            raise ValueError("a string is not Unicode")

    def words(self, part: Any) -> list[Any]:
        return [self.decode(iter([part])).tolist()]


def strings_in(data: Any) -> Strings | None:
    """The strings of a column's buffer, if it has strings."""
    if isinstance(data, np.ndarray) and data.dtype.kind == "U":
        return of_contents(Unpacked(data)).strings
    return data if isinstance(data, Strings) else None
