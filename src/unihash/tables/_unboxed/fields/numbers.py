"""Numbers of any NumPy type, which compare exactly across types."""

import math
import numbers
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._inputs.unpacked import Mask
from unihash.tables._unboxed.fields.field import Leaf, Part, Purpose, bytes_of

_DOUBLE = struct.Struct("<d")
_NAN = _DOUBLE.pack(math.nan)
_X87_BYTES = 10  # of a long double on x86, whose other bytes are padding


class NumberField(Leaf):
    def __init__(self, dtype: np.dtype[Any]) -> None:
        super().__init__(dtype, dtype.name, dtype.itemsize, "numbers")
        self._is_whole, self._is_signed = dtype.kind in "biu", dtype.kind == "i"
        self._is_double = dtype == np.float64
        self._least, self._greatest = _range_of(dtype) if self._is_whole else (0, 0)
        code = f"f{self.width // 2}" if dtype.kind == "c" else dtype.str[1:].replace("b", "u")
        self.code = code if self._is_whole or code in ("f4", "f8") else None

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        if not isinstance(data, np.ndarray) or data.dtype.kind not in "biufc":
            return None
        with np.errstate(all="ignore"):
            cast, fits = _cast(data, self.dtype, is_exact=is_key)
            if is_key:
                cast = _canonical(cast)
        return bytes_of(cast), None if fits is None else ~fits

    def of_cells(self, cells: list[Any], purpose: Purpose) -> tuple[Part, Mask | None]:
        if set(map(type, cells)) == {float}:
            found = self.of_buffer(np.array(cells), purpose.is_key)
            assert found is not None
            return found
        return super().of_cells(cells, purpose)

    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        if self._is_whole and type(value) is int:
            fits = self._least <= value <= self._greatest
            return value.to_bytes(self.width, "little", signed=self._is_signed) if fits else None
        if self._is_double and type(value) is float:
            return (
                (_DOUBLE.pack(value + 0.0) if value == value else _NAN)
                if is_key
                else (_DOUBLE.pack(value))
            )
        if not isinstance(value, numbers.Number | np.bool_) or isinstance(value, np.timedelta64):
            raise self.wrong_type(value)
        array = _as_array(value, is_exact=is_key or self._is_whole)
        part, unfit = self.of_buffer(array, is_key) or (None, None)
        return None if part is None or (unfit and unfit[0]) else part.tobytes()  # type: ignore

    def value_of(self, piece: bytes) -> Any:
        if self._is_whole:
            number = int.from_bytes(piece, "little", signed=self._is_signed)
            return bool(number) if self._greatest == 1 else number
        value = (
            _DOUBLE.unpack(piece)[0] if self._is_double else np.frombuffer(piece, self.dtype).item()
        )
        return math.nan if isinstance(value, float) and value != value else value  # of one hash()

    def words(self, part: Any) -> list[Any]:
        values = self.decode(iter([part]))
        if self._is_whole:
            return [values.astype(np.int64, copy=False)]
        with np.errstate(all="ignore"):
            words = _canonical(values.real.astype(np.float64)).view(np.int64)
            for whole in np.dtype(np.int64), np.dtype(np.uint64):
                cast, fits = _cast(values, whole, is_exact=True)
                words = np.where(fits, cast.view(np.int64), words)  # type: ignore[arg-type]
        return [words]


def _range_of(dtype: np.dtype[Any]) -> tuple[int, int]:
    return (0, 1) if dtype.kind == "b" else (int(np.iinfo(dtype).min), int(np.iinfo(dtype).max))


def _as_array(value: Any, *, is_exact: bool) -> NDArray[Any] | None:
    """An array of one number in a type that holds it, or None if there is no such type."""
    if isinstance(value, np.generic | float | complex):
        return np.array([value])
    try:
        near = complex(value)
        is_whole = abs(near) <= 2.0**64 and (whole := int(value.real)) == value
        if is_whole and -(2**63) <= whole < 2**64:
            return np.array([whole], np.int64 if whole < 2**63 else np.uint64)
    except (ArithmeticError, ValueError):  # too large for a float, or a signalling NaN
        return None
    number = near if near.imag else near.real
    is_near = not is_exact and math.isfinite(abs(near))
    return np.array([number]) if is_near or number == value or value != value else None


def _cast(source: NDArray[Any], dtype: np.dtype[Any], *, is_exact: bool) -> tuple[Any, Mask | None]:
    """The numbers in `dtype`, and which of them it holds, or None for all."""
    if source.dtype == dtype:
        return source, None
    if source.dtype.kind == "c" and dtype.kind != "c":
        cast, fits = _cast(source.real, dtype, is_exact=is_exact)
        return cast, (source.imag == 0) & (True if fits is None else fits)
    if dtype.kind in "biu":
        least, greatest = _range_of(dtype)
        if source.dtype.kind == "f":
            wide = source.astype(np.promote_types(source.dtype, np.float64), copy=False)
            # Unlike `greatest`, these powers of two are floats.
            fits = (wide == np.floor(wide)) & (wide >= float(least)) & (wide < float(greatest + 1))
            return np.where(fits, wide, 0).astype(dtype), fits
        if np.can_cast(source.dtype, dtype):
            return source.astype(dtype), None
        low, high = _range_of(source.dtype)
        low, high = np.array([max(low, least), min(high, greatest)], source.dtype)
        return source.astype(dtype), (source >= low) & (source <= high)
    cast = source.astype(dtype)
    if not is_exact:
        return cast, np.isfinite(cast) | ~np.isfinite(source)
    if source.dtype.kind in "fc":
        return cast, (cast == source) | np.isnan(source)
    back, fits = _cast(cast.real, source.dtype, is_exact=True)
    return cast, fits & (back == source)


def _canonical(values: NDArray[Any]) -> Any:
    """With one pattern of bits for the two zeros, for all NaNs, and for true."""
    if values.dtype.kind in "iu" or not len(values):
        return values
    if values.dtype.kind == "b":
        return values.view(np.uint8) != 0
    if values.dtype.kind == "f" and values.itemsize <= 8:
        bits = values.view(f"i{values.itemsize}")  # as which -0.0 is the least int
        if bits.min() != np.iinfo(bits.dtype).min and not np.isnan(values.max()):
            return values
    values = values + values.dtype.type(0)
    values[np.isnan(values)] = np.nan
    if np.finfo(values.dtype).nmant == 63:
        values.view(np.uint8).reshape(-1, values.real.itemsize)[:, _X87_BYTES:] = 0
    return values
