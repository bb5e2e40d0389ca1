"""State: checked access to what a file holds, for the class that is restored from it."""

import math
from typing import Any, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int, check_real, show
from unihash._storage.errors import damaged

T = TypeVar("T")


@attrs.frozen
class State:
    """Every method gives what was asked for, or raises ValueError or TypeError.

    While an object is being restored, those become a FormatError that names the file.
    """

    source: str
    revision: int
    mapped: bool  # the arrays are read-only pages of the file, and their checksum was not checked
    _entries: dict[str, Any]
    _pickled: dict[str, Any]
    _prefix: str = ""

    def __contains__(self, name: str) -> bool:
        """Whether `name` is a field or an array, and not a part."""
        return self._prefix + name in self._entries

    def part(self, name: str) -> "State":
        """The state that was given as a dict under `name`."""
        return attrs.evolve(self, prefix=f"{self._prefix}{name}.")

    def pickled(self, name: str) -> Any:
        """The value of the PickleOnly or Originals under `name`, or None if there was none."""
        return self._pickled.get(self._prefix + name)

    def field(self, name: str, *types: type[T]) -> T:
        """A field whose type is exactly one of `types`."""
        if name not in self:
            raise ValueError(f"it lacks {self._prefix}{name}")
        value: T = self._entries[self._prefix + name]
        if type(value) not in types:
            raise TypeError(f"{self._prefix}{name} has the wrong type: {show(value)}")
        return value

    def integer(self, name: str, least: int, most: int) -> int:
        return check_int(self._prefix + name, self.field(name, int), least, most)

    def real(self, name: str, low: float, high: float, ends: str = "[]") -> float:
        return check_real(self._prefix + name, self.field(name, float, int), low, high, ends)

    def array(
        self, name: str, dtype: Any, *shape: int | None, below: int | None = None
    ) -> NDArray[Any]:
        """A contiguous array, aligned to 64 bytes, that the caller may keep.

        None in `shape` stands for any length, and no shape for one dimension. `below` checks that
        all values are in `range(below)`, which reads the whole array even if it is mapped.
        """
        array: NDArray[Any] = self.field(name, np.ndarray)
        shape = shape or (None,)
        if (
            array.dtype != dtype
            or array.ndim != len(shape)
            or any(due not in (None, side) for due, side in zip(shape, array.shape, strict=True))
        ):
            raise ValueError(
                f"{self._prefix}{name} has the wrong dtype or shape: {array.dtype} {array.shape}"
            )
        if below is not None and math.prod(array.shape):
            least, most = int(array.min()), int(array.max())
            self.require(least >= 0 and most < below, f"{self._prefix}{name} is out of range")
        return array

    def require(self, condition: object, otherwise: str) -> None:
        """Raises FormatError, saying that the file is damaged, unless `condition` holds."""
        if not condition:
            raise damaged(self.source, otherwise)
