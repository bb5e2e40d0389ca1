"""The `Table` in which blocks and bands are looked up, whichever class the user chose."""

import contextlib
from collections.abc import Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

from unihash import IntTable
from unihash._base.arrays import Ints
from unihash._base.checks import check_int, show
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.threads import ForkSafeLock
from unihash._catalog import OBJECT_TABLES, TABLES
from unihash._hashing.builtin import is_builtin
from unihash._hashing.family import check_family_argument
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import PickleOnly
from unihash._storage.state import State
from unihash.families import Division, HashFamily, Identity, Scaled, Tabulation
from unihash.tables import Table

TableClass: TypeAlias = type[Table[Any, Any]]

# These mix no bits and give cuckoo hashing no second choice, so they get mixed keys and probing.
_UNMIXED = Identity(), Division(), Scaled()
_MIXER = np.int64(-0x61C8864680B583EB)  # 2**64 over the golden ratio, which is odd
_UNMIXER = np.uint64(pow(int(_MIXER), -1, 2**64)).astype(np.int64)


def _check_table(table: Any) -> TableClass | None:
    if isinstance(table, Table):
        raise TypeError(f"table must be a class: write {type(table).__name__} without parentheses")
    table = getattr(table, "__origin__", table)  # CuckooTable[int, int] is no class
    if table is None or (isinstance(table, type) and issubclass(table, Table)):
        return table
    raise TypeError(f"table must be a subclass of Table, not {show(table)}")


def _check_family(family: object) -> HashFamily | None:
    return None if family is None else check_family_argument(family, Tabulation())


@attrs.frozen
class DirectoryOptions:
    """The `table=` and `family=` of an index. None is `IntTable`, and the table's own default."""

    table: TableClass | None = attrs.field(default=None, converter=_check_table)
    family: HashFamily | None = attrs.field(default=None, converter=_check_family)

    @property
    def runs_users_code(self) -> bool:
        is_ours = self.table is None or self.table in TABLES.values()
        return not is_ours or not (self.family is None or is_builtin(self.family))

    def try_out(self) -> None:
        """Raises now, and not at some later add, if the table or the family cannot take ints."""
        if self.table is not None or self.family is not None:
            keys = np.array([1, 2**32 + 1], np.int64)
            if not np.array_equal(Directory(self, [(keys, keys)]).runs(keys), keys):
                raise TypeError(f"{show(self.table)}.get_many does not find what set_many stored")

    def describe(self) -> dict[str, Any]:
        name = self.table.__name__ if self.table else None
        reason = f"its table {name} is a custom class, and a file stores no code. Use pickle"
        is_own = name is not None and TABLES.get(name) is not self.table
        family = self.family
        return {
            "table": PickleOnly(self.table, reason) if is_own else name,
            "family": None if family is None else describe_family(family, rehashed=True),
        }

    @classmethod
    def restore(cls, state: State) -> "DirectoryOptions":
        table = state.pickled("table")
        if table is None and (name := state.field("table", str, type(None))) is not None:
            table = TABLES.get(str(name))
            state.require(table is not None, f"it names the unknown table {show(name)}")
        # A family is saved as a part, so a field of that name can only be None.
        return cls(table, None if "family" in state else restore_family(state))


class Directory:
    """Maps the keys of buckets to their runs. It is filled once, from arrays of both."""

    def __init__(self, choice: DirectoryOptions, parts: Sequence[tuple[Ints, Ints]]) -> None:
        table_class: Any = choice.table or IntTable
        self._mixes = not choice.runs_users_code and choice.family in _UNMIXED
        options = {"scheme": "linear"} if self._mixes and table_class is IntTable else {}
        self.table = table_class(family=choice.family, **options)
        if self._mixes:
            parts = [(keys * _MIXER, runs) for keys, runs in parts]
        # Searches run side by side, and only our own code is known to allow that.
        self._lock = ForkSafeLock() if choice.runs_users_code else contextlib.nullcontext()
        count = sum(len(keys) for keys, _ in parts)
        check_int("the number of an index's buckets", count, 0, MAX_TABLE_KEYS)
        if table_class in OBJECT_TABLES.values():
            self.table = self.table._frozen_ints(*map(np.concatenate, zip(*parts, strict=True)))
            return
        self.table.reserve(count)
        for keys, runs in parts:
            self.table.set_many(keys, runs)

    def runs(self, keys: Ints) -> Ints:
        """The run of each key, which is 0 if there is no such bucket."""
        keys = keys * _MIXER if self._mixes else keys
        with self._lock:
            return np.asarray(self.table.get_many(keys, default=0), np.int64)

    def to_arrays(self) -> tuple[Ints, Ints]:
        """All the keys, and their runs."""
        with self._lock:
            keys, runs = self.table._columns()
        keys = np.asarray(keys, np.int64)
        return keys * _UNMIXER if self._mixes else keys, np.asarray(runs, np.int64)
