"""Single values: the nulls and the wrapped scalars of other libraries."""

import numbers
import re
import sys
from typing import Any

import numpy as np

from unihash._inputs.arrow import read_arrow
from unihash._inputs.objects import to_objects
from unihash._inputs.times import as_key
from unihash._inputs.unpacked import Unpacked

_NULL_TYPES = frozenset({"NAType", "NaTType", "MaskedConstant"})


def is_instance(value: object, library: str, *names: str) -> bool:
    """`isinstance` for a library's classes, which imports nothing."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, n, ()) for n in names))


def is_masked_array(value: object) -> bool:
    """NumPy imports `np.ma` on first use, which is slow."""
    return is_instance(value, "numpy.ma", "MaskedArray")


def has_masked_entry(value: Any) -> bool:
    return is_masked_array(value) and bool(np.ma.is_masked(value))


def native(container: Any) -> Any:
    """The column or frame inside a narwhals wrapper, and anything else as it is."""
    is_wrapper = is_instance(container, "narwhals", "Series", "DataFrame", "LazyFrame")
    return container.to_native() if is_wrapper else container


def is_int(value: object) -> bool:
    """Not so a timedelta64, which passes for one, and would be read as a count of its unit."""
    return isinstance(value, int | numbers.Integral) and not isinstance(value, np.timedelta64)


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
    return _arrow_value(cell) if is_arrow_scalar(type(cell)) else cell


def _arrow_value(scalar: Any) -> Any:
    # as_py() may cut nanoseconds off, and makes the two passes of a repeated hour equal.
    if is_instance(scalar, "pyarrow", "Scalar") and re.search(r"\[ns|tz=", str(scalar.type)):
        contents = read_arrow(sys.modules["pyarrow"].repeat(scalar, 1), maps_as_pairs=True)
        if isinstance(contents, Unpacked):
            return as_key(to_objects(contents)[0])
    return scalar.as_py()
