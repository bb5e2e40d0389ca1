"""The base class of the object tables: the compiled mapping behind the Table interface."""

import copy
import copyreg
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from unihash._base.checks import check_count, check_real
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash.families import AnyKey, HashFamily
from unihash.tables._dict import inspection
from unihash.tables._dict.config import SchemeSpec, TableConfig
from unihash.tables._dict.mapping import CompiledMapping
from unihash.tables._growth import MIN_LOAD
from unihash.tables._stats import TableStats
from unihash.tables._table import Items, Table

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
        self._configure(TableConfig(spec, family, resolve_seed(seed), max_load), capacity)

    @property  # type: ignore[misc]
    def family(self) -> HashFamily:
        """The family that places the keys."""
        return self._config.family

    @property  # type: ignore[misc]
    def seed(self) -> int:
        """The seed that was given or drawn. With it, the same steps give the same layout."""
        return self._config.seed

    @property
    def max_load(self) -> float:
        """The keys per slot beyond which the table grows."""
        return self._config.max_load

    def home(self, key: K) -> int:
        """The first bucket in which `key` is looked for, whether it is stored or not."""
        return inspection.home(self, key)

    def stats(self) -> TableStats:
        """Load and probe statistics. This reads the whole table, but calls no family."""
        return inspection.stats(self)

    def reserve(self, n: int) -> None:
        """Makes room for `n` keys in all, so that the table need not grow before."""
        self._reserve(check_count("n", n, MAX_TABLE_KEYS))

    def shrink(self) -> None:
        """Gives back the memory that the present keys do not need."""
        self._shrink()

    def check(self) -> None:
        """Raises `AssertionError` where an invariant is broken, as when a key's hash changed."""
        inspection.check_index(self)
        super().check()

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + inspection.nbytes(self)

    def _options(self) -> dict[str, Any]:
        return {**super()._options(), "max_load": self.max_load, **self._config.spec.options}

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
        """A shallow copy with the same class, family and options."""
        if self._subclass_state() is not None:
            return copy.copy(self)
        table = type(self).__new__(type(self))
        table._copy_from(self)
        return table

    if TYPE_CHECKING:

        def __getitem__(self, key: K, /) -> V: ...
        def __setitem__(self, key: K, value: V, /) -> None: ...
        def __delitem__(self, key: K, /) -> None: ...
        def __iter__(self) -> Iterator[K]: ...
        def __len__(self) -> int: ...
