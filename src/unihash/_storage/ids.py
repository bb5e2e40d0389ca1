"""Ids: an int64 array while they all fit one, and an array of objects otherwise."""

import operator
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unihash._base.everyday import plain_time, spelling
from unihash._inputs.cells import unwrapped
from unihash._inputs.column import read_column
from unihash._inputs.errors import described, in_row
from unihash._storage.everyday import to_parts
from unihash._storage.state import State
from unihash._storage.values import PackedValues, pack_values

Id: TypeAlias = Any  # what `as_id` takes
Ids: TypeAlias = NDArray[Any]

_INT64 = range(-(2**63), 2**63)
_FIRST_REVISION = {int, str}


def as_id(id: Any) -> Id:
    """An int, a str, bytes, an everyday key or a tuple of those, as the plainest equal value."""
    if type(id) is int or type(id) is str:
        return id
    id = unwrapped(id)
    if isinstance(id, str):
        return str.__str__(id)
    if isinstance(id, bytes):
        return bytes(memoryview(id))
    if isinstance(id, tuple):
        return tuple(map(_as_member, id))
    try:
        return int(operator.index(id))
    except TypeError:
        pass
    if spelling(id) is None or to_parts(id) is None:
        raise TypeError(
            "an id must be an int or a str, or else bytes, a UUID, a path, an enum member, an IP "
            "address, a date or time in whole microseconds, or a tuple of those, "
            f"not {described(id)}"
        )
    return plain_time(id)


def _as_member(member: Any) -> Any:
    member = unwrapped(member)
    if isinstance(member, float | np.floating) and member == member:
        return float(member)
    return None if member is None else as_id(member)


def one_id(id: Any) -> Ids:
    plain = as_id(id)
    return np.fromiter([plain], np.int64 if type(plain) is int and plain in _INT64 else object, 1)


def _plain_ids(ids: list[Any]) -> list[Id]:
    """`as_id` of each, with an error that names the row."""
    plain = []
    try:
        for id in ids:
            plain.append(as_id(id))
    except TypeError as error:
        raise in_row(error, len(plain)) from None
    return plain


def as_ids(ids: Iterable[Any]) -> Ids:
    column = read_column(ids, "ids")
    ints = column.ints if column.nulls is None else None
    if ints is not None and (ints.dtype == np.int64 or ints.max(initial=0) < 2**63):
        return ints.view(np.int64)
    plain = column.tolist()
    kinds = set(map(type, plain))
    if not kinds <= _FIRST_REVISION:
        plain = _plain_ids(plain)
        kinds = set(map(type, plain))
    if kinds <= {int}:
        try:
            return np.array(plain, np.int64)
        except OverflowError:
            pass
    return np.fromiter(plain, object, len(plain))  # np.array would unpack tuples


def rank(id: Id) -> tuple[Any, ...]:
    """A key that sorts any ids: numbers, then strs, then each other type among itself."""
    if isinstance(id, int | float | str | bytes):
        return isinstance(id, str) + 2 * isinstance(id, bytes), id
    if isinstance(id, tuple):
        return 3, *map(rank, id)
    return (-1,) if id is None else (4, *map(rank, spelling(id) or ()))


def are_extended(ids: list[Id]) -> bool:
    """Whether the first revision of the files cannot hold them."""
    return not set(map(type, ids)) <= _FIRST_REVISION


def describe_ids(ids: Ids) -> dict[str, Any]:
    if ids.dtype == np.int64:
        return {"int_ids": ids}
    plain = ids.tolist()
    return {"ids": pack_values(plain, are_extended(plain))}


def restore_ids(state: State) -> Ids:
    if "int_ids" in state:
        return state.array("int_ids", np.int64)
    return as_ids(PackedValues(state.part("ids")).tolist())
