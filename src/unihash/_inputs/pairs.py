"""Keys and pairs for the containers that follow dict."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from itertools import islice
from typing import Any, TypeAlias

from unihash._base.checks import check_many
from unihash._inputs.arrow import is_arrow
from unihash._inputs.cells import is_instance, is_masked_array
from unihash._inputs.column import Column, read_cells, read_column
from unihash._inputs.containers import PYTHON_COLLECTIONS, is_series, is_sparse
from unihash._inputs.errors import InputError, described, in_row
from unihash._inputs.frames import is_frame
from unihash._inputs.times import as_key

# Given the keys of a column and its `times`, it puts in the keys that a table holds for them.
Respeller: TypeAlias = Callable[[list[Any], Any], None]


def iterable_of(container: Any, name: str) -> Any:
    """`container`, or a list of its values if iterating over it gives wrapped scalars or nulls.

    Anything else is left to behave as it does with dict and set.
    """
    if type(container) in PYTHON_COLLECTIONS or isinstance(container, Mapping):
        return container
    if is_instance(container, "pandas", "DataFrame"):  # to dict, a mapping of its columns
        return container
    is_column = (
        is_arrow(container)
        or is_instance(container, "pandas", "Series", "Index")
        or is_instance(container, "pandas.api.extensions", "ExtensionArray")
        or (is_masked_array(container) and container.ndim == 1)
        or hasattr(getattr(container, "dtype", None), "na_object")
    )
    if is_column or is_sparse(container):
        return _as_keys(read_column(container, name))
    return container


def pairs_of(items: Any, name: str = "items") -> Any:
    """`items` as dict's constructor takes them: a mapping, or an iterable of pairs."""
    if type(items) in PYTHON_COLLECTIONS:
        return items
    if is_series(items):
        return zip(iterable_of(items.index, name), read_cells(items, name), strict=True)
    if is_frame(items) and not hasattr(items, "keys"):
        raise TypeError(
            f"{name} must be a mapping or pairs, not a {type(items).__name__}: "
            "zip two of its columns, as lists"
        )
    pairs = iterable_of(items, name)
    if pairs is not items and any(isinstance(pair, Mapping) for pair in pairs):
        raise TypeError(f"{name} must be a mapping or pairs, not a column of structs")
    return pairs


def read_pairs(items: Any, name: str = "items") -> tuple[Column, Column | list[Any]]:
    """The keys and the values of a mapping, a Series or an iterable of pairs.

    Values that are Python objects stay as they are.
    """
    if is_series(items):
        return read_column(items.index, name), read_column(items, name)
    if type(items) is dict:
        items = items.copy()
        return read_column(items, name), list(items.values())
    keys, values = [], []
    for key, value in each_pair(items, name):
        keys.append(key)
        values.append(value)
    return read_column(keys, name), values


def each_pair(items: Any, name: str, *, splits_text: bool = True) -> Iterator[Any]:
    """What `read_pairs` reads, a pair at a time. To dict, even a text of two letters is one."""
    check_many(name, items)
    pairs = pairs_of(items, name)
    if hasattr(pairs, "items"):
        pairs = pairs.items()
    elif hasattr(pairs, "keys"):
        pairs = ((key, items[key]) for key in items.keys())  # noqa: SIM118
    for row, pair in enumerate(pairs):
        is_plain = type(pair) is tuple and len(pair) == 2
        yield pair if is_plain else _as_pair(pair, name, row, splits_text)


def _as_pair(pair: Any, name: str, row: int, splits_text: bool) -> list[Any]:
    is_ordered = isinstance(pair, Iterable) and not isinstance(pair, Mapping)
    is_ordered = is_ordered and (splits_text or not isinstance(pair, str))
    members = list(islice(pair, 3)) if is_ordered else []
    if len(members) != 2:
        refusal = f"{name} must be a mapping or pairs, but the {described(pair)} is not a pair"
        raise in_row(InputError(refusal), row)
    return members


def is_one_int(values: Any) -> bool:
    """Whether `values` is an int that stands for every row, and no column."""
    return hasattr(values, "__index__") and not getattr(values, "ndim", hasattr(values, "__len__"))


def read_keys(keys: Any, respell: Respeller | None = None) -> list[Any]:
    """A batch of keys for a table, as a new list."""
    column = read_column(keys, "keys", keeps_nulls=True)
    cells = _as_keys(column)
    if column is keys:
        cells = cells.copy()
    if column.times is not None and respell is not None:
        respell(cells, column.times)
    return cells


def _as_keys(column: Column) -> list[Any]:
    cells = column.tolist()
    return list(map(as_key, cells)) if getattr(column.times, "zone", None) else cells


def read_items(
    keys: Any, values: Any, respell: Respeller | None = None
) -> tuple[list[Any], list[Any]]:
    """Two columns of one length, as new lists. Values that are Python objects stay as they are."""
    keys = read_keys(keys, respell)
    if is_one_int(values):
        return keys, [values] * len(keys)
    is_plain = type(values) in PYTHON_COLLECTIONS
    values = list(values) if is_plain else read_cells(values, "values", keeps_nulls=True)
    check_same_length(keys, values, "values")
    return keys, values


def check_same_length(keys: Sized, others: Sized, name: str) -> None:
    if len(keys) != len(others):
        raise ValueError(f"there are {len(keys):,} keys, but {len(others):,} {name}")
