"""Data frames of any library, as named columns. narwhals knows the libraries."""

import sys
from collections.abc import Sized
from typing import Any

import attrs
import numpy as np

from unihash._inputs.arrow import arrow_chunks, is_arrow
from unihash._inputs.cells import is_instance, native
from unihash._inputs.errors import InputError


@attrs.frozen(eq=False)
class Frame:
    """The columns are the library's own, for `read_column`."""

    names: list[Any]
    columns: list[Any]
    length: int
    are_categorical: list[bool]


def is_frame(container: object) -> bool:
    """Whether it is a table of columns, of any library. A lazy one counts, and is not run."""
    kind = type(container := native(container))
    if is_instance(container, "pyarrow", "RecordBatchReader"):
        return True
    return (hasattr(kind, "columns") or hasattr(kind, "column_names")) and (
        is_instance(container, "pandas", "DataFrame")
        or is_instance(container, "pyarrow", "RecordBatch", "Table")
        or _wrapped(container) is not container
    )


def read_frame(container: Any, name: str) -> Frame | None:
    """The columns of a frame or a structured array, or None for anything else."""
    if type(container) is list:
        return None
    if isinstance(container, Frame):
        return container
    if isinstance(container, np.ndarray):
        fields = list(container.dtype.names or ()) if container.ndim == 1 else []
        columns = [container[field] for field in fields]
        return Frame(fields, columns, len(container), [False] * len(fields)) if fields else None
    if not is_frame(container):
        return None
    import narwhals

    container = collected(container)
    names = None
    if is_instance(container, "pandas", "DataFrame"):  # whose names may repeat, or be no strings
        names = list(container.columns)
        container = container.copy(deep=False)
        container.columns = list(map(str, range(len(names))))
    elif is_instance(container, "pyarrow", "Table"):
        names = container.column_names
        container = container.rename_columns(list(map(str, range(len(names)))))
    frame = _wrapped(container)
    if not isinstance(frame, narwhals.DataFrame):
        raise TypeError(f"{name} is a lazy {type(container).__name__}: collect it first")
    series = list(frame.iter_columns())
    return Frame(
        frame.columns if names is None else names,
        [column.to_native() for column in series],
        len(frame),
        [column.dtype in (narwhals.Categorical, narwhals.Enum) for column in series],
    )


def collected(container: Any) -> Any:
    """Arrow's batches and streams and a Dask frame, in a form that can be read again."""
    container = native(container)
    if is_instance(container, "pyarrow", "RecordBatch", "RecordBatchReader"):
        return sys.modules["pyarrow"].table(container)
    if is_arrow(container) and not isinstance(container, Sized) and not is_frame(container):
        return arrow_chunks(container)
    return (
        container.compute() if is_instance(container, "dask.dataframe", "DataFrame") else container
    )


def _wrapped(container: Any) -> Any:
    import narwhals  # slow to import, and many programs never need it

    try:
        return narwhals.from_native(container, pass_through=True)
    except narwhals.exceptions.DuplicateError:
        raise InputError(
            f"the columns of a {type(container).__name__} must have distinct names"
        ) from None
