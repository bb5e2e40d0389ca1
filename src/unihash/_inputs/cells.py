"""Single values: the nulls and the wrapped scalars of other libraries."""

import sys
from typing import Any

import numpy as np

_NULL_TYPES = frozenset({"NAType", "NaTType", "MaskedConstant"})


def is_instance(value: object, library: str, *names: str) -> bool:
    """`isinstance` for a library's classes, which imports nothing."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, n, ()) for n in names))


def is_arrow_scalar(kind: type) -> bool:
    return hasattr(kind, "as_py")


def holds_arrow_scalar(key: object) -> bool:
    """Whether it is one, or a tuple of them, as `zip` makes of Arrow arrays."""
    members = key if isinstance(key, tuple) else (key,)
    return any(is_arrow_scalar(type(member)) for member in members)


def may_be_wrapped(kind: type) -> bool:
    """Whether `unwrapped` changes some values of this type."""
    is_time = kind is np.datetime64 or kind is np.timedelta64
    return is_time or kind.__name__ in _NULL_TYPES or is_arrow_scalar(kind)


def unwrapped(cell: Any) -> Any:
    """None for any library's null, the value of an Arrow scalar, and anything else as it is."""
    if type(cell).__name__ in _NULL_TYPES:
        return None
    if isinstance(cell, np.datetime64 | np.timedelta64):
        return None if np.isnat(cell) else cell
    return cell.as_py() if is_arrow_scalar(type(cell)) else cell
