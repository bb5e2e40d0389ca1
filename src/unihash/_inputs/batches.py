"""A batch of keys as an array of ints or a list."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_many


def as_batch(keys: Any, name: str = "keys") -> list[Any] | NDArray[Any]:
    """An array of ints as a contiguous int64 or uint64 one; any other collection as a new list."""
    check_many(name, keys)
    if hasattr(keys, "__array__") and not np.ma.is_masked(keys):
        array = np.asarray(keys)
        if array.ndim != 1:
            raise ValueError(f"{name} must have one dimension, not the shape {array.shape}")
        if array.dtype.kind in "iu":
            unsigned = array.dtype.kind == "u" and array.dtype.itemsize == 8
            return np.require(array, np.uint64 if unsigned else np.int64, ["C", "A"])
        if array.dtype.kind in "bSU":
            return list(array.tolist())
    return list(keys)
