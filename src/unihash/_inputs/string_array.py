"""StringArray: many strings in one buffer, in the form that columnar libraries take."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.array_sequence import ListLike
from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._inputs.strings import Strings, cut_at


@exported()
class StringArray(ListLike[Any]):  # and no Sequence, which polars would read object by object
    """A read-only array of str or bytes in one buffer, without a Python object per string.

    `StrTable.to_arrays` and `factorize` return it. It can be indexed, iterated and compared like a
    list, and also indexed with an array of positions or a boolean mask. `pyarrow.array` and
    `polars.Series` read its buffers directly, while NumPy and pandas get an array of objects.
    """

    _noun = "strings"

    def __init__(self) -> None:
        self.__setstate__((b"", bytes(8), b""))

    def __getstate__(self) -> tuple[bytes, ...]:
        return self._data.tobytes(), self._offsets.tobytes(), self._is_bytes.tobytes()

    def __setstate__(self, buffers: tuple[Any, ...]) -> None:
        data, offsets, is_bytes = buffers
        self._data, self._offsets = np.frombuffer(data, np.uint8), np.frombuffer(offsets, np.int64)
        self._is_bytes = np.frombuffer(is_bytes, np.bool_)
        if self._is_bytes.all() or not self._is_bytes.any():
            self._is_bytes = np.array([self._is_bytes.any()])
        self._strings = cut_at(self._data, self._offsets, not self._is_bytes.any())

    def __len__(self) -> int:
        return len(self._strings)

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, slice):
            rows = np.arange(*rows.indices(len(self)))
        elif not np.ndim(rows):
            return super().__getitem__(rows)
        rows = np.asarray(rows) if len(rows) else np.empty(0, np.int64)
        is_mask = rows.dtype == np.bool_ and len(rows) == len(self)
        is_positions = rows.dtype.kind in "iu" and (rows < len(self)).all()
        if rows.ndim != 1 or not (is_mask or is_positions):
            raise IndexError(
                f"{show(rows)} is not a valid array of positions or mask for {len(self):,} strings"
            )
        data, offsets = self._strings[rows].packed()
        return of_buffers(data, offsets, self._is_bytes[rows] if self._is_mixed else self._is_bytes)

    def tolist(self) -> list[Any]:
        """Returns the strings as a list of str or bytes."""
        return self._boxed(0, len(self))

    @property
    def nbytes(self) -> int:
        """The size of its buffers in bytes."""
        return self._data.nbytes + self._offsets.nbytes + self._is_bytes.nbytes

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a StringArray cannot be converted to a NumPy array without a copy")
        # Of objects, since NumPy's own strings lose a final NUL or refuse a lone surrogate.
        objects = np.fromiter(self.tolist(), object, len(self))
        return objects if dtype is None else objects.astype(dtype)

    def __arrow_c_array__(self, requested_schema: object = None) -> Any:
        import nanoarrow  # slow to import, and many programs never need it

        if self._is_mixed:
            raise TypeError("an Arrow column cannot hold both str and bytes: use tolist()")
        if self._strings.is_text and (row := self._strings.first_invalid()) is not None:
            raise ValueError(f"Arrow cannot hold the surrogate in {show(self[row])}: use tolist()")
        wide, narrow = nanoarrow.large_binary(), nanoarrow.binary()
        if self._strings.is_text:
            wide, narrow = nanoarrow.large_string(), nanoarrow.string()
        kind, offsets = wide, self._offsets
        asked = requested_schema and nanoarrow.c_schema(requested_schema).format
        if asked == nanoarrow.c_schema(narrow).format and len(self._data) < 2**31:
            kind, offsets = narrow, offsets.astype(np.int32)
        array = nanoarrow.c_array_from_buffers(kind, len(self), [None, offsets, self._data])
        return array.__arrow_c_array__()

    @property
    def _is_mixed(self) -> bool:
        return len(self._is_bytes) > 1

    def _contents(self) -> Strings | list[Any]:
        return self.tolist() if self._is_mixed else self._strings

    def _boxed(self, start: int, stop: int) -> list[Any]:
        strings = self._strings.tolist(start, stop)
        if self._is_mixed:
            for row in np.flatnonzero(~self._is_bytes[start:stop]).tolist():
                strings[row] = strings[row].decode("utf-8", "surrogatepass")
        return strings


def of_buffers(data: Any, offsets: Any, is_bytes: Any) -> StringArray:
    """`is_bytes` has one flag for all the rows, or one for each."""
    strings = StringArray.__new__(StringArray)
    strings.__setstate__((data, offsets, is_bytes))
    return strings
