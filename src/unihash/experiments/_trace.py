"""`trace`: a small table after every insert, as its own compiled scheme has laid it out."""

import functools
import operator
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import attrs

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._base.seeds import resolve_seed
from unihash._inputs.pairs import read_keys
from unihash.experiments._choices import (
    FamilyChoice,
    TableChoice,
    choose_family,
    choose_table,
    class_of,
    family_label,
    table_label,
    table_options,
)
from unihash.experiments._render import steps as render
from unihash.experiments._results import TraceStep
from unihash.families import ByValue
from unihash.tables import CuckooTable, FKSTable, HopscotchTable

MOST_KEYS = 200
MOST_BUCKETS = 1024
_MOST_GROWN = 8 * MOST_BUCKETS

# With the default shapes, a handful of keys would never move.
_TEXTBOOK_SHAPES: dict[Any, dict[str, int]] = {
    CuckooTable: {"bucket_size": 1, "stash": 0},
    HopscotchTable: {"neighborhood": 4},
}
_MOVING = {CuckooTable: "is evicted", HopscotchTable: "hops"}


@exported("unihash.experiments")
@attrs.frozen(repr=False)
class Trace:
    """The result of `trace`. It prints as text, and Jupyter shows it one step at a time.

    Attributes:
        title: A line that names the table, the family and the seed.
        keys: The distinct keys in insertion order. The steps refer to each by its index here.
        steps: A `TraceStep` for each insert.
    """

    title: str
    keys: tuple[Any, ...]
    steps: tuple[TraceStep, ...]

    def to_text(self) -> str:
        """Returns all steps as text."""
        return render.as_text(self.title, self.keys, self.steps)

    def to_html(self) -> str:
        """Returns a self-contained HTML page, with buttons for the previous and the next step."""
        return render.as_page(self.title, self.keys, self.steps)

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return render.as_fragment(self.title, self.keys, self.steps)


@exported("unihash.experiments")
def trace(
    keys: Iterable[Any],
    table: TableChoice = "cuckoo",
    family: FamilyChoice | None = None,
    *,
    buckets: int | None = None,
    seed: int = 0,
) -> Trace:
    """Inserts keys into a small table, and records the position of every key after each insert.

    The table grows only when it is full, exceeds a `max_load` that you set, or cannot place a key.

    Args:
        keys: From 1 to 200 keys.
        table: A built-in table that accepts any key, as a class, a name or a `functools.partial`.
            So that a few keys are enough to cause moves, the name "cuckoo" means one slot per
            bucket and no stash, and "hopscotch" means a neighbourhood of 4. A class or a partial
            keeps its own options.
        family: A hash family, as an instance, a class or a name, or a plain hash function. The
            default is `ByValue()`, which hashes strings the same way in every process.
        buckets: The initial number of buckets, at most 1,024. By default it is chosen so that the
            table ends up nearly full.
        seed: The same seed gives the same result.
    """
    given = _first_keys(keys)
    if not 0 < len(given) <= MOST_KEYS:
        raise ValueError(f"a trace takes from 1 to {MOST_KEYS} keys")
    buckets = None if buckets is None else check_int("buckets", buckets, 1, MOST_BUCKETS)
    make, seed = choose_table(table), resolve_seed(seed)
    if isinstance(table, str):
        make = functools.partial(make, **_TEXTBOOK_SHAPES.get(make, {}))
    chosen = ByValue() if family is None else choose_family(family)
    watched: Any = make(family=chosen, seed=seed)
    if not hasattr(watched, "_layout"):
        raise TypeError(
            f"only built-in tables that accept any key can be traced, not {table_label(make)}"
        )
    watched._restart(buckets, len(given), table_options(make).get("max_load"))

    steps, before = [], watched._layout()
    for key in given:
        position = watched.setdefault(key, len(watched))
        after = watched._layout()
        if len(after.buckets) > _MOST_GROWN:
            raise ValueError(f"the table grew past a trace's limit of {_MOST_GROWN:,} buckets")
        events = _events(class_of(make), list(watched), position, before, after)
        steps.append(TraceStep(position, tuple(events), *after))
        before = after
    title = f"{table_label(make).removesuffix('()')} on {family_label(chosen)}, seed {seed}"
    return Trace(title, tuple(watched), tuple(steps))


def _first_keys(keys: Any) -> list[Any]:
    """One more than a trace takes, at most."""
    if isinstance(keys, Iterator) or operator.length_hint(keys) > MOST_KEYS:
        keys = islice(keys, MOST_KEYS + 1)
    return read_keys(keys)


def _events(kind: type, keys: list[Any], new: int, before: Any, after: Any) -> Iterator[str]:
    """What must have happened between two layouts."""
    if new < len(before.homes):
        yield "It is already stored."
        return
    old, now = _places(before), _places(after)
    has_grown = len(after.buckets) != len(before.buckets)
    if draws := after.rehashes - before.rehashes:
        times = "once" if draws == 1 else f"{draws} times"
        yield f"It cannot be placed, so the table rehashes with new hash functions {times}."
    if has_grown:
        yield f"The table grows from {len(before.buckets)} to {len(after.buckets)} buckets."
    if has_grown or after.homes[:new] != before.homes:
        yield "Every key is reinserted."
        old = {}
    if new not in now:
        yield f"It goes to the {'stash' if new in after.stash else 'overflow area'}."
        return
    yield f"It goes to bucket {now[new]}."
    bucket = after.buckets[now[new]]
    if issubclass(kind, FKSTable) and old and len(bucket) > 1:
        was = before.buckets[now[new]]
        if len(was) != len(bucket) or any(
            a not in (None, b) for a, b in zip(was, bucket, strict=True)
        ):
            yield f"That bucket gets a second level of {len(bucket)} slots, with its own function."
    verb = next((verb for base, verb in _MOVING.items() if issubclass(kind, base)), "shifts")
    moved = {key: now[key] for key in old if now.get(key, old[key]) != old[key]}
    taken = now[new]
    while moved:  # in the order in which each takes the place of the next
        key = next((key for key in moved if old[key] == taken), min(moved))
        taken = moved.pop(key)
        yield f"{show(keys[key])} {verb} from bucket {old[key]} to bucket {taken}."


def _places(layout: Any) -> dict[int, int]:
    return {key: i for i, bucket in enumerate(layout.buckets) for key in bucket if key is not None}
