"""The base class of the object tables: the compiled mapping behind the Table interface."""

import copy
import copyreg
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_count, check_real
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument, rounded_buckets
from unihash._inputs.pairs import read_items, read_keys
from unihash.families import AnyKey, HashFamily
from unihash.tables._dict import batches, inspection, sizing, whole
from unihash.tables._dict.config import SchemeSpec, TableConfig, config_for
from unihash.tables._dict.mapping import CompiledMapping, bypass_init
from unihash.tables._growth import MIN_LOAD
from unihash.tables._stats import Layout, TableStats
from unihash.tables._table import NO_DEFAULT, Items, Table, computed

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")
V = TypeVar("V")

_DEFAULT_FAMILY = AnyKey()


class DictTable(CompiledMapping, Table[K, V]):
    """A subclass names its scheme in `_spec`, whose keywords are that table's own options."""

    _spec: ClassVar[Callable[..., SchemeSpec]]
    # The mean probes of a hit at a given load under a random function, if a formula is known.
    _expected_probes: ClassVar[Callable[..., float]]
    _default_config: ClassVar[TableConfig]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_spec" in vars(cls):
            spec = cls._spec()
            cls._default_config = config_for(spec, _DEFAULT_FAMILY, spec.default_load)
        if getattr(cls.__init__, "__module__", "").startswith("unihash.tables."):
            bypass_init(cls)

    def __init__(
        self,
        items: Items[K, V] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        max_load: float | None = None,
    ) -> None:
        self._set_up(self._spec(), family, seed, capacity, max_load)
        self._store_all(items)

    def _set_up(
        self,
        spec: SchemeSpec,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        max_load: float | None = None,
    ) -> None:
        capacity = check_count("capacity", capacity, MAX_TABLE_KEYS)
        if max_load is None:
            max_load = spec.default_load
        else:
            max_load = check_real("max_load", max_load, MIN_LOAD, spec.greatest_load)
        family = check_family_argument(family, _DEFAULT_FAMILY)
        seed = None if seed is None else resolve_seed(seed)
        sizing.configure(self, config_for(spec, family, max_load), family, seed, capacity)

    @property  # type: ignore[misc]
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._table_options.family

    @property  # type: ignore[misc]
    def seed(self) -> int:
        """The seed that was given, or drawn from the operating system.

        The same seed and operations give the same layout. Between processes, that also needs the
        same `hash()` values if the family is `AnyKey` or `Builtin`.
        """
        return self._table_options.seed

    @property
    def max_load(self) -> float:
        """The load factor, in keys per slot, above which the table grows."""
        return self._table_options.config.max_load

    @computed
    def nbytes(self) -> int:
        """The table's memory in bytes, without the key and value objects. It takes O(1) time."""
        return inspection.nbytes(self)

    def home(self, key: K) -> int:
        """Returns the home bucket of `key`, which a lookup reads first. The key may be absent."""
        return inspection.home(self, key)

    def stats(self) -> TableStats:
        """Computes the table's load and probe statistics. This reads the whole table."""
        return inspection.stats(self)

    def reserve(self, n: int) -> None:
        """Reserves room for a total of `n` keys, so that the table need not grow until then."""
        sizing.reserve(self, check_count("n", n, MAX_TABLE_KEYS))

    def shrink(self) -> None:
        """Releases the memory that the current keys do not need."""
        sizing.shrink(self)

    def check(self) -> None:
        """Raises `AssertionError` if an invariant is broken, as when a key's hash has changed."""
        inspection.check(self)
        super().check()

    def _restart(self, buckets: int | None, keys: int, max_load: float | None) -> None:
        """Gives an empty table just so many buckets, or enough to be nearly full of `keys`."""
        spec, family = self._table_options.config.spec, self.family
        if buckets is None:
            load = 0.5 if spec.choices == 2 and spec.bucket_size == 1 else 0.8
            needed = max(2, math.ceil(keys / load / spec.bucket_size / spec.parts))
            rounded = rounded_buckets(family, needed)
            buckets = spec.parts * (rounded if rounded <= 2 * needed else needed)
        if buckets % spec.parts:
            raise ValueError(f"buckets must be a multiple of the {spec.parts} choices")
        config = TableConfig(spec, family, max_load or spec.greatest_load, least_buckets=buckets)
        sizing.configure(self, config, family, self.seed, 1)

    def _layout(self) -> Layout:
        return inspection.layout(self)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + inspection.nbytes(self)

    def _options(self) -> dict[str, Any]:
        own = self._table_options.config.spec.options
        return {**super()._options(), "max_load": self.max_load, **own}

    @classmethod
    def _from_options(cls, options: dict[str, Any]) -> "Self":
        # As with dict, a subclass's __init__ is not called, and may take what it likes.
        table = cls.__new__(cls)
        own = dict(options)
        family, seed, max_load = own.pop("family"), own.pop("seed"), own.pop("max_load")
        table._set_up(cls._spec(**own), family, seed, 0, max_load)
        return table

    def _subclass_state(self) -> Any:
        """A subclass's own attributes."""
        own_method = getattr(type(self), "__getstate__", None)
        if own_method is not None and own_method is not getattr(object, "__getstate__", None):
            return own_method(self)
        names = copyreg._slotnames(type(self))  # type: ignore[attr-defined]
        slots = {name: getattr(self, name) for name in names if hasattr(self, name)}
        attributes = {key: value for key, value in vars(self).items() if key != "__orig_class__"}
        return (attributes or None, slots) if slots else attributes or None

    def copy(self) -> "Self":
        """Returns a shallow copy with the same class, family and options."""
        is_plain = type(self).__module__ == "unihash" and not vars(self)
        if not is_plain and self._subclass_state() is not None:
            return copy.copy(self)
        return whole.copy_into(type(self).__new__(type(self)), self)

    def __eq__(self, other: object) -> bool:
        if not _overrides(self, "get", "__len__"):
            if type(other) is dict:
                return whole.equals_dict(self, other)
            if isinstance(other, CompiledMapping) and not _overrides(other, "items", "__len__"):
                return whole.equals_table(self, other)
        return super().__eq__(other)

    def get_many(self, keys: Iterable[K], default: Any = NO_DEFAULT) -> list[V]:
        if _overrides(self, "__getitem__", "__missing__", "get"):
            return super().get_many(keys, default)
        return batches.get_many(self, keys, default, default is not NO_DEFAULT)

    def contains_many(self, keys: Iterable[K]) -> NDArray[np.bool_]:
        if _overrides(self, "__contains__"):
            return super().contains_many(keys)
        return batches.contains_many(self, keys)

    def set_many(self, keys: Iterable[K], values: Iterable[V] | int) -> None:
        if _overrides(self, "__setitem__"):
            return super().set_many(keys, values)
        return batches.set_many(self, *read_items(keys, values))

    def delete_many(self, keys: Iterable[K]) -> int:
        if _overrides(self, "__contains__", "__delitem__"):
            return super().delete_many(keys)
        return batches.delete_many(self, read_keys(keys))

    def to_dict(self) -> dict[K, V]:
        return super().to_dict() if _overrides(self, "items") else whole.to_dict(self)

    if TYPE_CHECKING:

        def __getitem__(self, key: K, /) -> V: ...
        def __setitem__(self, key: K, value: V, /) -> None: ...
        def __delitem__(self, key: K, /) -> None: ...
        def __iter__(self) -> Iterator[K]: ...
        def __len__(self) -> int: ...


def _overrides(table: object, *names: str) -> bool:
    """Whether a subclass has its own version of one of these, which compiled code would pass by."""
    kind = type(table)
    return kind.__module__ != "unihash" and any(
        getattr(kind, name, None) is not getattr(DictTable, name, None) for name in names
    )
