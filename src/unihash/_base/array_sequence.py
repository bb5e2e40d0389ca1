"""The base of results that are held in arrays and read as lists."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar, overload

T = TypeVar("T")

_SHOWN = 5
_BOXED_AT_ONCE = 1024


class ListLike(Generic[T]):
    """A sequence over arrays, which equals a list of the same elements."""

    _noun = "results"

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    def _label(self) -> str:
        return type(self).__name__

    @abstractmethod
    def _boxed(self, start: int, stop: int) -> list[T]:
        """The elements from `start` to `stop`, which may lie past the end."""

    @overload
    def __getitem__(self, position: int) -> T: ...
    @overload
    def __getitem__(self, position: slice) -> list[T]: ...
    def __getitem__(self, position: int | slice) -> T | list[T]:
        if isinstance(position, slice):
            return [self[i] for i in range(len(self))[position]]
        if not -len(self) <= operator.index(position) < len(self):
            raise IndexError(f"there is no position {position} among {len(self):,} {self._noun}")
        start = operator.index(position) % len(self)
        return self._boxed(start, start + 1)[0]

    def __iter__(self) -> Iterator[T]:
        for start in range(0, len(self), _BOXED_AT_ONCE):
            yield from self._boxed(start, start + _BOXED_AT_ONCE)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, list | ListLike):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __repr__(self) -> str:
        more = f" and {len(self) - _SHOWN:,} more" if len(self) > _SHOWN else ""
        return f"<{self._label} {self._boxed(0, _SHOWN)}{more}>"


class ArraySequence(ListLike[T], Sequence[T]):
    """One that is also a `Sequence`, and so has `index` and `count`."""
