"""Ids: an int64 array while they all fit one, and an array of objects otherwise."""

import operator
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import show
from unihash._inputs.batches import as_batch
from unihash._storage.state import State
from unihash._storage.values import PackedValues, pack_values

Id: TypeAlias = int | str
Ids: TypeAlias = NDArray[Any]

_INT64 = range(-(2**63), 2**63)


def as_id(id: Any) -> Id:
    """A plain int or str, also for NumPy's and for subclasses."""
    if isinstance(id, str):
        return str.__str__(id)
    try:
        return int(operator.index(id))
    except TypeError:
        raise TypeError(f"an id must be an int or a str, not {show(id)}") from None


def one_id(id: Any) -> Ids:
    plain = as_id(id)
    return np.array([plain], np.int64 if isinstance(plain, int) and plain in _INT64 else object)


def as_ids(ids: Iterable[Any]) -> Ids:
    if isinstance(ids, range) and max(map(abs, (ids.start, ids.stop, ids.step))) < 2**31:
        return np.arange(ids.start, ids.stop, ids.step, dtype=np.int64)
    batch = as_batch(ids, "ids")
    if isinstance(batch, np.ndarray):
        if batch.dtype == np.int64 or batch.max(initial=0) < 2**63:
            return batch.view(np.int64)
        batch = batch.tolist()
    kinds = set(map(type, batch))
    if not kinds <= {int, str}:
        batch = [as_id(id) for id in batch]
        kinds = set(map(type, batch))
    if str not in kinds:
        try:
            return np.array(batch, np.int64)
        except OverflowError:
            pass
    return np.array(batch, object)


def describe_ids(ids: Ids) -> dict[str, Any]:
    return {"int_ids": ids} if ids.dtype == np.int64 else {"ids": pack_values(ids.tolist())}


def restore_ids(state: State) -> Ids:
    if "int_ids" in state:
        return state.array("int_ids", np.int64)
    return as_ids(PackedValues(state.part("ids")).tolist())
