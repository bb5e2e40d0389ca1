"""What the tables of both engines share: subclasses' overrides, copies, pickles and batch calls.

An engine's compiled code passes by the methods of a subclass. That is right for the constructor,
`update` and copies, as it is in a dict. A batch call stands for a loop, so it gives way to the loop
in `Table` where a subclass overrides a method that the loop would call.
"""

import copyreg
from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash.tables._table import NO_DEFAULT, Table, _restore, computed

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")
V = TypeVar("V")


class BatchCalls(Protocol):
    """An engine's module of calls on many keys."""

    def get_many(self, table: Any, keys: Any, default: Any, has_default: bool) -> Any: ...
    def contains_many(self, table: Any, keys: Any) -> NDArray[np.bool_]: ...
    def set_many(self, table: Any, keys: Any, values: Any) -> None: ...
    def delete_many(self, table: Any, keys: Any) -> int: ...
    def to_dict(self, table: Any) -> dict[Any, Any]: ...


class Front:
    """A table or a set on one of the two engines."""

    _built_in: ClassVar[type]  # this class, or the nearest of its bases that is ours
    _is_subclass: ClassVar[bool]
    _options: Callable[[], dict[str, Any]]
    _columns: Callable[[], tuple[Any, ...]]  # the keys, and for a table their values

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._is_subclass = not cls.__module__.startswith("unihash.")
        if not cls._is_subclass:
            cls._built_in = cls

    @classmethod
    def _overrides(cls, *names: str) -> bool:
        """Whether a user's subclass has its own version of one of these methods."""
        return cls._is_subclass and any(
            getattr(cls, name, None) is not getattr(cls._built_in, name, None) for name in names
        )

    @abstractmethod
    def _configure(self, **options: Any) -> None:
        """Does the work of the built-in `__init__` for an empty table with these `_options`."""

    @abstractmethod
    def _copy_from(self, source: "Self") -> None:
        """Gives a table that is not yet configured the options and the items of `source`."""

    @abstractmethod
    def _fill(self, *columns: Any) -> None:
        """Stores the `_columns` of a container like this one."""

    @abstractmethod
    def _token(self) -> Any:
        """What Dask is to know of the contents, which is the same for equal ones."""

    @abstractmethod
    def _nbytes(self) -> int:
        """`nbytes`, which a subclass may have replaced."""

    @computed
    def nbytes(self) -> int:
        """The table's memory in bytes, without the objects that it refers to. It takes O(1)."""
        return self._nbytes()

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._nbytes()

    @classmethod
    def _from_options(cls, options: dict[str, Any]) -> "Self":
        # As with dict, a subclass's __init__ is not called, and may take what it likes.
        table = cls.__new__(cls)
        table._configure(**options)
        return table

    def _empty_copy(self) -> "Self":
        return self._with_attributes(self._from_options(self._options()))

    def copy(self) -> "Self":
        """Returns a shallow, writable copy with the same class, family, options and attributes."""
        table = type(self).__new__(type(self))
        table._copy_from(self)
        return self._with_attributes(table) if self._is_subclass or vars(self) else table

    def __copy__(self) -> "Self":
        return Front.copy(self)

    def _with_attributes(self, twin: "Self") -> "Self":
        if (state := self.__getstate__()) is not None:
            twin.__setstate__(state)
        return twin

    def __getstate__(self) -> Any:
        """A subclass's own attributes, in the form that pickle gives any object's."""
        names = copyreg._slotnames(type(self))  # type: ignore[attr-defined]
        slots = {name: getattr(self, name) for name in names if hasattr(self, name)}
        skipped = {"__orig_class__", *getattr(self, "_engine_attributes", ())}
        attributes = {key: value for key, value in vars(self).items() if key not in skipped}
        return (attributes or None, slots) if slots else attributes or None

    def __setstate__(self, state: Any) -> None:
        attributes, slots = state if isinstance(state, tuple) else (state, {})
        vars(self).update(attributes or {})
        for name, value in slots.items():
            setattr(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        state = self.__getstate__()
        refill = _Refill(self, self._columns(), {} if state is None else state)
        return _restore, (type(self), self._options()), refill

    def __dask_tokenize__(self) -> Any:
        from dask.base import normalize_token

        name = type(self).__module__, type(self).__qualname__
        return normalize_token((name, self._token(), self.__getstate__()))


class EngineTable(Front, Table[K, V]):
    """A table on one of the two engines."""

    _batch_calls: BatchCalls

    @abstractmethod
    def _equals(self, other: object) -> bool | None:
        """`==`, or None if the engine has no fast way to compare itself with `other`."""

    def _as_column(self, values: list[Any]) -> Any:
        """The result of `get_many`, from that of its loop."""
        return values

    def get_many(self, keys: Iterable[K], default: Any = NO_DEFAULT) -> Any:
        has_default = default is not NO_DEFAULT
        if self._is_subclass and (
            self._overrides("get") if has_default else self._overrides("__getitem__", "__missing__")
        ):
            return self._as_column(super().get_many(keys, default))
        return self._batch_calls.get_many(self, keys, default, has_default)

    def contains_many(self, keys: Iterable[K]) -> NDArray[np.bool_]:
        if self._is_subclass and self._overrides("__contains__"):
            return super().contains_many(keys)
        return self._batch_calls.contains_many(self, keys)

    def set_many(self, keys: Iterable[K], values: Iterable[V] | int) -> None:
        if self._is_subclass and self._overrides("__setitem__"):
            return super().set_many(keys, values)
        return self._batch_calls.set_many(self, keys, values)

    def delete_many(self, keys: Iterable[K]) -> int:
        if self._is_subclass and self._overrides("__contains__", "__delitem__"):
            return super().delete_many(keys)
        return self._batch_calls.delete_many(self, keys)

    def to_dict(self) -> dict[K, V]:
        return super().to_dict() if self._overrides("items") else self._batch_calls.to_dict(self)

    def __eq__(self, other: object) -> bool:
        is_plain = not self._overrides("get", "__len__") and not (
            isinstance(other, EngineTable) and other._overrides("items", "__len__")
        )
        answer = self._equals(other) if is_plain else None
        return super().__eq__(other) if answer is None else answer


@attrs.frozen
class _Refill:
    """Stands in a pickle for a table's state. Loading it fills the table, which exists by then."""

    table: Front
    columns: tuple[Any, ...]
    state: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return _refill, attrs.astuple(self, recurse=False)


def _refill(table: Front, columns: tuple[Any, ...], state: Any) -> Any:
    """Pickles name this function, so it must keep its name and place."""
    table._fill(*columns)
    return state
