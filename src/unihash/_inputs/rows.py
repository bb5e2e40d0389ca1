"""Items of the sketches: texts, and rows of features with or without weights."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import warn
from unihash._inputs.arrow import is_arrow
from unihash._inputs.cells import is_masked_array
from unihash._inputs.column import Column, of_contents, read_cells, read_column, rows_of
from unihash._inputs.containers import declares_array, is_container, is_series, is_sparse, unpack
from unihash._inputs.errors import described
from unihash._inputs.frames import is_frame
from unihash._inputs.unpacked import Unpacked


@attrs.frozen(eq=False)
class SparseRow:
    """A row of a sparse matrix. Its features are the numbers of the columns that are not 0."""

    features: NDArray[Any]
    weights: NDArray[Any]

    def __iter__(self) -> Any:
        return iter(self.features.tolist())

    def values(self) -> Any:
        return self.weights.tolist()


def read_items(items: Any, name: str = "items") -> list[Any]:
    """A batch as a new list. One item in its place is refused, where that can be told."""
    if type(items) is list:
        return read_cells(items, name)
    batch = read_batch(items, name)
    return batch.tolist() if isinstance(batch, Column) else batch


def read_batch(items: Any, name: str = "items") -> Column | list[Any]:
    """As `read_items`, but a flat column stays one."""
    if type(items) is list:
        return read_column(items, name)
    if isinstance(items, Mapping) and not is_sparse(items):
        raise TypeError(f"{name} must be a collection of items, not one {type(items).__name__}")
    if getattr(items, "ndim", None) == 2 and not is_frame(items):
        if is_sparse(items):
            return _sparse_rows(items)
        if declares_array(items):
            return list(items if is_masked_array(items) else np.asarray(items))
    contents = unpack(items, name)
    if contents is None:
        return read_column(items, name)
    return of_contents(contents) if isinstance(contents, Unpacked) else rows_of(contents)


def read_features(item: Any) -> Column | SparseRow | Iterable[Any]:
    """The features of one item that is no text, list or mapping."""
    if is_sparse(item) and (item.ndim == 1 or item.shape[0] == 1):
        return _sparse_rows(item.reshape(1, -1))[0]
    if not is_container(item) or isinstance(item, bytes | bytearray | np.generic):
        raise TypeError(f"an item must be a str or an iterable of features, not {described(item)}")
    if isinstance(item, range):  # which may be too long to hold
        return item
    if is_series(item) and _looks_like_weights(item):
        warn(
            "the values of this Series are read as features, and its index is ignored: "
            "if they are weights, pass dict(series)"
        )
    contents = unpack(item, "the features of an item")
    return item if contents is None else of_contents(contents)


def as_array_row(item: Any, dtype: type, length: int) -> Any:
    """An Arrow row of just this type and length as the array that it once was; else `item`."""
    is_column = is_arrow(item) and not is_series(item) and not is_frame(item)
    row = read_column(item) if is_column else item
    if not isinstance(row, Column):
        return item
    is_match = row.number_type == dtype and len(row) == length and row.has_only_ints
    return np.asarray(row.ints, dtype) if is_match else row


def canonical_csr(matrix: Any) -> Any:
    """A CSR matrix in which no entry is 0 or stands twice. The user's is not changed."""
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"a sparse matrix must hold real numbers, not {matrix.dtype}")
    rows = matrix.tocsr()
    if not rows.has_canonical_format or not rows.data.all():
        rows = rows.copy()
        rows.sum_duplicates()
        rows.eliminate_zeros()
    return rows


def _sparse_rows(matrix: Any) -> list[SparseRow]:
    rows = canonical_csr(matrix)
    features, ends = rows.indices.astype(np.int64), rows.indptr.tolist()
    return [SparseRow(features[part], rows.data[part]) for part in map(slice, ends, ends[1:])]


def _looks_like_weights(series: Any) -> bool:
    has_labels = series.index.dtype.kind not in "iu" or series.name == "count"  # value_counts()
    return bool(series.dtype.kind == "f" or (series.dtype.kind in "iu" and has_labels))
