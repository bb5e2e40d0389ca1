"""Data frames of any library, as named columns. narwhals knows the libraries."""

import sys
from typing import Any

import attrs
import numpy as np

from unihash._inputs.cells import is_instance


@attrs.frozen(eq=False)
class Frame:
    """The columns are the library's own, for `read_column`."""

    names: list[Any]
    columns: list[Any]
    length: int
    are_categorical: list[bool]


def is_frame(container: object) -> bool:
    """Whether it is a table of columns, of any library. A lazy one counts, and is not run."""
    kind = type(container)
    if is_instance(container, "pyarrow", "RecordBatchReader"):
        return True
    return (hasattr(kind, "columns") or hasattr(kind, "column_names")) and (
        is_instance(container, "pandas", "DataFrame")
        or is_instance(container, "pyarrow", "RecordBatch")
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
    """Arrow's batches as a table and a Dask frame as pandas', so that they can be read again."""
    if is_instance(container, "pyarrow", "RecordBatch", "RecordBatchReader"):
        return sys.modules["pyarrow"].table(container)
    return (
        container.compute() if is_instance(container, "dask.dataframe", "DataFrame") else container
    )


def _wrapped(container: Any) -> Any:
    import narwhals  # slow to import, and many programs never need it

    return narwhals.from_native(container, pass_through=True)
