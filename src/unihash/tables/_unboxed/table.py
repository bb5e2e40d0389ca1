"""UnboxedTable: a table whose values are inline words. IntTable and StrTable are presets."""

import operator
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_count, check_int
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._inputs.column import read_column
from unihash._inputs.errors import InputError
from unihash._inputs.frames import is_frame
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily
from unihash.tables._unboxed import batch_calls
from unihash.tables._unboxed.codecs import Codec
from unihash.tables._unboxed.columnar import ColumnarTable, check_op
from unihash.tables._unboxed.container import restored_slots, saved_slots, scheme_named
from unihash.tables._unboxed.core import UnboxedCore
from unihash.tables._unboxed.resizing import empty_slots

if TYPE_CHECKING:
    from itertools import islice
from typing_extensions import Self

K = TypeVar("K")

_DEFAULT_FAMILY = ByValue()
_COMBINED: dict[str, Any] = {
    "sum": operator.add,
    "min": np.minimum,
    "max": np.maximum,
    "first": lambda stored, given: stored,
    "last": lambda stored, given: given,
}


class UnboxedTable(UnboxedCore, ColumnarTable[K, int]):  # type: ignore[misc, override]
    """A preset names its `_codec`, which has the key kind."""

    _batch_calls = batch_calls
    _codec: ClassVar[Codec]
    _has_int_keys: ClassVar[bool]

    def _configure(  # type: ignore[override]
        self,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        scheme: str = "cuckoo",
    ) -> None:
        family = check_family_argument(family, _DEFAULT_FAMILY)
        capacity = check_count("capacity", capacity, MAX_TABLE_KEYS)
        keys = self._codec.key_kind
        array = empty_slots(scheme_named(scheme), keys, family, resolve_seed(seed), capacity)
        if self._is_started():  # as with dict, a second call of `__init__` keeps the items
            staged = UnboxedCore()
            staged._start(self._codec, array)
            batch_calls.set_many(staged, *self._columns())
            array = staged._slot_array()
        self._start(self._codec, array)

    @classmethod
    def fromkeys(cls, keys: Iterable[K], value: Any = None, /, **options: Any) -> "Self":
        """Returns a table that maps each of `keys` to the int `value`."""
        if value is None and not cls._overrides("__setitem__") and (keys := [*islice(keys, 1)]):
            raise TypeError(f"{cls.__name__}.fromkeys needs a value: for keys alone, use ArraySet")
        return super().fromkeys(keys, value, **options)

    if TYPE_CHECKING:

        def get_many(self, keys: Iterable[Any], default: Any = ...) -> NDArray[np.int64]: ...  # type: ignore[override]

    def to_arrays(self) -> tuple[Any, NDArray[np.int64]]:
        """Returns the keys and the values as two new arrays, in the order of iteration."""
        return batch_calls.to_arrays(self)

    def _columns(self) -> tuple[Any, Any]:
        return batch_calls.to_arrays(self)

    @staticmethod
    def _read_keys(keys: Any) -> tuple[Any, int]:
        return (column := read_column(keys)), len(column)

    def _store(self, keys: Any, values: Any, op: Any) -> None:
        try:
            if op == "sum":
                batch_calls.increment_many(self, keys, values)
            elif op == "last":
                batch_calls.set_many(self, keys, values)
            else:
                batch_calls.combine(self, keys, values, _COMBINED[check_op(op)])
        except InputError as error:
            if not is_frame(keys) and getattr(keys, "ndim", 1) == 1:
                raise
            raise InputError(
                f"{str(error).partition(':')[0]}: for several columns, use ArrayTable"
            ) from None

    def _factorize(self, keys: Any) -> NDArray[np.int64]:
        return batch_calls.factorize(self, keys)

    def _combined(self, stored: Any, given: Any, op: Any) -> int:
        given = check_int("a value", given, -(2**63), 2**63 - 1)
        return int(_COMBINED[check_op(op)](stored, given))

    def _ranks(self, values: Any, by: str | None) -> Any:
        if by is not None:
            raise ValueError(f"the values have no columns, so there is no {by!r}")
        return values

    def _arrow_columns(self) -> Any:
        from unihash.tables._unboxed.fields.arrow import arrow_of_arrays  # slow to import

        return arrow_of_arrays(*self._columns())

    def _as_column(self, values: list[Any]) -> NDArray[Any]:
        fit = all(
            isinstance(each, int | np.integer) and -(2**63) <= each < 2**63 for each in values
        )
        return np.fromiter(values, np.int64 if fit else object, len(values))

    def _equals(self, other: object) -> bool | None:
        if not isinstance(other, UnboxedTable) or other._kind != self._kind:
            return None
        keys, values = other._columns()
        try:
            return len(self) == len(keys) and np.array_equal(
                batch_calls.get_many(self, keys, None, False), values
            )
        except KeyError:
            return False

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, tuple) and len(state) == 3:  # from version 0.1, which ran `__init__`
            keys, values, state = state
            type(self).__init__(self, **self._options())
            keys = np.frombuffer(keys, np.int64) if self._has_int_keys else keys
            self._fill(keys, np.frombuffer(values, np.int64))
        super().__setstate__(state)

    def _saved_state(self) -> dict[str, Any]:
        return saved_slots(self._slot_array(), int_keys=self._has_int_keys)

    def _restore_slots(self, state: State, scheme: str) -> None:
        self._start(self._codec, restored_slots(state, scheme, self._codec.key_kind), state.mapped)
