"""The base class of the object tables: the compiled mapping behind the Table interface."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from unihash._base.arrays import Ints
from unihash._base.checks import check_count, check_real
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument, rounded_buckets
from unihash.families import AnyKey, HashFamily
from unihash.tables._dict import batches, inspection, sizing, whole
from unihash.tables._dict.config import SchemeSpec, TableConfig, config_for
from unihash.tables._dict.frozen_ints import FrozenInts
from unihash.tables._dict.iteration import KEYS, VALUES
from unihash.tables._dict.mapping import CompiledMapping, bypass_init
from unihash.tables._front import EngineTable
from unihash.tables._growth import MIN_LOAD
from unihash.tables._stats import Layout, TableStats
from unihash.tables._table import Items, Table

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")
V = TypeVar("V")

_DEFAULT_FAMILY = AnyKey()


class DictTable(CompiledMapping, EngineTable[K, V]):
    """A subclass names its scheme in `_spec`, whose keywords are that table's own options."""

    _batch_calls = batches
    _spec: ClassVar[Callable[..., SchemeSpec]]
    # The mean probes of a hit at a given load under a random function, if a formula is known.
    _expected_probes: ClassVar[Callable[..., float]]
    _default_config: ClassVar[TableConfig]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_spec" in vars(cls):
            spec = cls._spec()
            cls._default_config = config_for(spec, _DEFAULT_FAMILY, spec.default_load)
        if not cls._overrides("__init__"):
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

    def _nbytes(self) -> int:
        return inspection.nbytes(self)

    def _respell(self, keys: list[Any], times: Any) -> None:
        stored = keys.copy()
        batches.respell_times(self, stored, times)
        # A subclass's methods get the column's own key wherever that finds the entry.
        for row, key in enumerate(stored):
            if key is not keys[row] and not super().__contains__(keys[row]):
                keys[row] = key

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

    def _frozen_ints(self, keys: Ints, values: Ints) -> FrozenInts:
        """A read-only map on this table's scheme and family, which makes no Python objects."""
        return FrozenInts(self, keys, values)

    def _layout(self) -> Layout:
        return inspection.layout(self)

    def _options(self) -> dict[str, Any]:
        own = self._table_options.config.spec.options
        return {**super()._options(), "max_load": self.max_load, **own}

    def _configure(self, **options: Any) -> None:
        family, seed, max_load = (options.pop(name) for name in ("family", "seed", "max_load"))
        self._set_up(self._spec(**options), family, seed, 0, max_load)

    def _copy_from(self, source: "Self") -> None:
        whole.copy_into(self, source)

    def _columns(self) -> tuple[Any, Any]:
        return list(self._iterate(KEYS, False)), list(self._iterate(VALUES, False))

    def _fill(self, *columns: Any) -> None:
        self._store_all(zip(*columns, strict=True))

    def _token(self) -> Any:
        return batches.to_dict(self)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._overrides("__setitem__"):  # through which pickle would store the items again
            return super().__reduce__()
        restore, arguments, _, _, items = Table.__reduce__(self)
        return restore, arguments, self.__getstate__(), None, items

    def _equals(self, other: object) -> bool | None:
        if type(other) is dict:
            return whole.equals_dict(self, other)
        return whole.equals_table(self, other) if isinstance(other, CompiledMapping) else None

    if TYPE_CHECKING:

        def __getitem__(self, key: K, /) -> V: ...
        def __setitem__(self, key: K, value: V, /) -> None: ...
        def __delitem__(self, key: K, /) -> None: ...
        def __iter__(self) -> Iterator[K]: ...
        def get_many(self, keys: Iterable[K], default: Any = ...) -> list[V]: ...
        def __len__(self) -> int: ...
