"""The contract of a Table, as a check against dict."""

import copy
import operator
import pickle
import random
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice
from typing import Any

from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._inputs.column import read_cells
from unihash.families import HashFamily
from unihash.tables import Table
from unihash.testing._failure import during, expect

_INT_KEYS = [*range(-20, 300), *(i << 32 for i in range(1, 100)), 2**63 - 1, -(2**63)]
_OTHER_KEYS = [*(f"key {i}" for i in range(100)), *(i * (2**61 - 1) for i in range(1, 20))]
_OTHER_KEYS += [None, "", "k", "k\0", b"k", (), (1, "a"), 0.5, -0.0, 1.0, True, Fraction(2)]
_CROWD = 50

_Step = Callable[[Any, Any, Any], object]
_STORES: dict[str, _Step] = {
    "t[key] = value": operator.setitem,
    "t.setdefault(key, value)": lambda t, key, value: t.setdefault(key, value),
    "t.update({key: value})": lambda t, key, value: t.update({key: value}),
}
_READS: dict[str, _Step] = {
    "t[key]": lambda t, key, _: t[key],
    "key in t": lambda t, key, _: key in t,
    "t.get(key, value)": lambda t, key, value: t.get(key, value),
}
_REMOVALS: dict[str, _Step] = {
    "del t[key]": lambda t, key, _: operator.delitem(t, key),
    "t.pop(key)": lambda t, key, _: t.pop(key),
    "t.pop(key, value)": lambda t, key, value: t.pop(key, value),
}
# It fills, churns, drains and fills again, so that it grows and reuses the places of deleted keys.
_PHASES = (_STORES | _READS, _STORES | _READS | _REMOVALS, _REMOVALS | _READS, _STORES | _READS)


@exported("unihash.testing")
def check_table(
    table_class: type[Table[Any, Any]],
    *,
    keys: Iterable[Any] | None = None,
    ordered: bool = False,
    **options: Any,
) -> None:
    """Checks that `table_class` behaves like a dict.

    It runs thousands of seeded random operations on a table and on a dict, and compares every
    result and error. It then checks the batch calls, views, copies, `stats` and `check`, and that
    the batch calls of a subclass use its overrides. Last, it uses a family that sends every key to
    bucket 0, under which the table must not lose keys, and must not grow or rehash forever.

    Args:
        table_class: A subclass of `Table`.
        keys: The keys to test with. The default is int64s or strings, whichever the table accepts,
            and many other types if it accepts both.
        ordered: Whether to check that the table keeps insertion order.
        **options: Passed to the constructor, such as `bucket_size=1`.

    Raises:
        AssertionError: The table differs from a dict. The message says how.
    """
    if not (isinstance(table_class, type) and issubclass(table_class, Table)):
        raise TypeError(f"table_class must be a subclass of Table, not {show(table_class)}")
    pool = read_cells(_INT_KEYS if keys is None else keys, "keys")
    if not pool:
        raise ValueError("keys must not be empty")
    options = {"seed": 1, **options}

    with during(table_class.__name__):
        with during("construction"):
            takes_text = keys is None and _stores(table_class(**options), "text", 0)
            if takes_text and not _stores(table_class(**options), 0, 0):
                pool, takes_text = [key for key in _OTHER_KEYS if type(key) in (str, bytes)], False
            _check_construction(table_class, options, pool)
            pool += _OTHER_KEYS if takes_text else []
            values: list[object] = [*range(1000)]
            if _stores(table_class(**options), pool[0], None):
                values += [None] * 100  # which a careless table takes for an absent key
            trial = _Trial(table_class(**options), ordered)
        trial.run(pool, values)
        trial.check_batches(pool)
        trial.check_copies(pool[0])
        trial.check_emptying(pool)
        with during("in a subclass"):
            _check_subclass(table_class, options, list(dict.fromkeys(pool))[:_CROWD])
        with during("under a family that always answers 0"):
            crowded = table_class(**{**options, "family": _AlwaysZero()})
            _Trial(crowded, ordered).run(pool[:_CROWD], values)


def _stores(table: Table[Any, Any], key: object, value: object) -> bool:
    try:
        table[key] = value
    except TypeError:
        return False
    return True


def _check_construction(
    table_class: type[Table[Any, Any]], options: dict[str, Any], keys: list[Any]
) -> None:
    items = dict.fromkeys(keys[:_CROWD], 7)
    tables = [table_class(items, **options), table_class(list(items.items()), **options)]
    for table in [*tables, table_class.fromkeys(items, 7, **options)]:
        _Trial(table, False, items).compare()
    expect(len(table_class(**options)) == 0, "a new table is not empty")
    family = _AlwaysZero()
    table = table_class(**{**options, "family": family, "seed": 5})
    expect(table.family is family, f".family is {show(table.family)} instead of the one given")
    expect(table.seed == 5, f".seed is {show(table.seed)} instead of the one given")


def _check_subclass(table_class: Any, options: dict[str, Any], keys: list[Any]) -> None:
    """Holds a table to the batch calls that it inherits. Its own may do as they like."""
    batches = {
        "set_many": ("__setitem__", (keys, 1)),
        "get_many": ("__getitem__", (keys,)),
        "contains_many": ("__contains__", (keys,)),
        "delete_many": ("__delitem__", (keys,)),
    }
    for batch, (name, arguments) in batches.items():
        if not getattr(table_class, batch).__module__.startswith("unihash."):
            continue
        seen: list[Any] = []
        table = _recording(table_class, name, seen)(dict.fromkeys(keys, 1), **options)
        getattr(table, batch)(*arguments)
        expect(set(seen) >= set(keys), f"{batch}() passes by an override of {name}")
        with during("copy()"):
            twin = table.copy()
            expect(type(twin) is type(table) and twin == table, "gives another table")


def _recording(table_class: Any, name: str, seen: list[Any]) -> Any:
    def override(table: Any, key: object, *value: object) -> Any:
        seen.append(key)
        return getattr(table_class, name)(table, key, *value)

    return type(table_class.__name__, (table_class,), {name: override, "__module__": "subclass"})


class _AlwaysZero(HashFamily):
    """The worst family. It stops a table that would never give up on it."""

    def __init__(self) -> None:
        self.draws = self.calls = 0

    def draw(self, buckets: int, seed: int | None = None) -> Callable[[Any], int]:
        self.draws += 1
        expect(self.draws < 20_000, "the table never stops rehashing")
        # From 2**31 on, a table is asking for a wide hash, and not for memory.
        expect(not 2**20 < buckets < 2**31 - 1, f"the table grows to {buckets:,} buckets")
        return self._zero

    def _zero(self, key: object) -> int:
        self.calls += 1
        expect(self.calls < 2_000_000, "the table never stops moving its keys")
        return 0


def _outcome(step: _Step, mapping: object, key: object, value: object) -> object:
    try:
        return step(mapping, key, value)
    except KeyError:
        return KeyError


class _Trial:
    """A table beside the dict that it must equal."""

    def __init__(
        self, table: Table[Any, Any], ordered: bool, model: dict[Any, Any] | None = None
    ) -> None:
        self.table, self.ordered, self.model = table, ordered, dict(model or {})

    def run(self, keys: list[Any], values: list[Any]) -> None:
        rng = random.Random(0)
        for phase in _PHASES:
            steps = list(phase.items())
            for count in range(min(4 * len(keys), 4000)):
                self._step(*rng.choice(steps), rng.choice(keys), rng.choice(values))
                if count % 250 == 0:
                    self.compare()
            self.compare()
            for name, resize in (("reserve", [2 * len(keys)]), ("shrink", [])):
                with during(f"after {name}()"):
                    getattr(self.table, name)(*resize)
                    self.compare()

    def _step(self, name: str, step: _Step, key: object, value: object) -> None:
        with during(f"{name} with key={show(key)}, value={value}"):
            wanted, got = (_outcome(step, side, key, value) for side in (self.model, self.table))
            expect(got == wanted, f"returns {show(got)}, but a dict returns {show(wanted)}")
            self._compare_length()

    def _compare_length(self) -> None:
        size = len(self.table)
        expect(size == len(self.model), f"len() is {size}, but a dict's is {len(self.model)}")

    def _listed(self, parts: Iterable[Any]) -> list[Any]:
        listed = list(islice(parts, len(self.model) + 1))  # it might never end
        expect(len(listed) == len(self.model), f"iteration does not give {len(self.model)} items")
        return listed

    def compare(self) -> None:
        table, model = self.table, self.model
        self._compare_length()
        keys = self._listed(table)
        expect(set(keys) == set(model), "iteration gives other keys than were stored")
        expect(not self.ordered or keys == list(model), "the keys are not in insertion order")
        for key, value in model.items():
            if _outcome(_READS["t[key]"], table, key, None) != value:
                raise AssertionError(f"the key {show(key)} has lost its value")
        values = [model[key] for key in keys]
        expect(self._listed(table.keys()) == keys, "keys() differs from iteration")
        expect(self._listed(table.values()) == values, "values() does not match the keys")
        items = list(zip(keys, values, strict=True))
        expect(self._listed(table.items()) == items, "items() does not match the keys")
        expect(self._listed(reversed(table)) == keys[::-1], "reversed() is not the reverse")
        expect(table == model, "it does not equal a dict of its items")
        with during("check()"):
            table.check()
        stats = table.stats()
        expect(stats.size == len(model), f"stats().size is {stats.size}, not {len(model)}")
        counted = sum(stats.probe_histogram)
        expect(counted in (0, len(model)), f"stats().probe_histogram counts {counted} keys")

    def check_batches(self, keys: list[Any]) -> None:
        table, model, some = self.table, self.model, keys[::3]
        with during("delete_many()"):
            removed = sum(model.pop(key, KeyError) is not KeyError for key in some * 2)
            expect(table.delete_many(some * 2) == removed, f"does not return {removed}")
        with during("contains_many()"):
            found = [key in model for key in keys]
            expect(list(table.contains_many(keys)) == found, "differs from `in`")
        with during("get_many()"):
            values = [model.get(key, -1) for key in keys]
            expect(list(table.get_many(keys, -1)) == values, "differs from get()")
        with during("set_many()"):
            table.set_many(some * 2, range(2 * len(some)))
            model.update(zip(some * 2, range(2 * len(some)), strict=True))
            self.compare()
        expect(table.to_dict() == model, "to_dict() does not have the items")

    def check_copies(self, key: object) -> None:
        copiers: dict[str, Callable[[Any], Any]] = {
            "t.copy()": lambda t: t.copy(),
            "copy.copy(t)": copy.copy,
            "copy.deepcopy(t)": copy.deepcopy,
            "t | {}": lambda t: t | {},
        }
        if _has_importable_classes(self.table):
            copiers["pickle"] = lambda t: pickle.loads(pickle.dumps(t))
        for name, copier in copiers.items():
            with during(name):
                twin = copier(self.table)
                expect(type(twin) is type(self.table), f"gives a {type(twin).__name__}")
                expect(type(twin.family) is type(self.table.family), "loses the family")
                _Trial(twin, self.ordered, self.model).compare()
                twin[key] = -1
                expect(twin != self.table, "a change to the copy shows in the original")
                self.compare()

    def check_emptying(self, keys: list[Any]) -> None:
        view = self.table.keys()
        with during("popitem()"):
            for _ in range(min(len(self.model), _CROWD)):
                key, value = self.table.popitem()
                expect(not self.ordered or key == next(reversed(self.model)), "skips the last item")
                expect(self.model.pop(key, KeyError) == value, "gives an item that was not stored")
            self.compare()
        with during("clear()"):
            self.table.clear()
            self.model.clear()
            self.compare()
            self._step("t.popitem()", lambda t, *_: t.popitem(), None, None)
            self._step("t[key] = value", operator.setitem, keys[0], 1)
            expect(list(view) == keys[:1], "a view taken earlier is not live")


def _has_importable_classes(table: Table[Any, Any]) -> bool:
    try:
        pickle.dumps((type(table), type(table.family)))
    except (AttributeError, pickle.PicklingError):
        return False
    return True
