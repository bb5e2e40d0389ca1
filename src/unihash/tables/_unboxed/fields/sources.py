"""Any container of keys or values, read once into one of three forms."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.limits import check_memory
from unihash._inputs.arrow import Lists, is_arrow, read_arrow_uuids
from unihash._inputs.cells import is_instance
from unihash._inputs.column import Column, read_cells, rows_of
from unihash._inputs.containers import declares_array, is_container, unpack
from unihash._inputs.errors import InputError, described, in_row
from unihash._inputs.frames import collected, read_frame
from unihash._inputs.string_array import StringArray
from unihash._inputs.unpacked import Unpacked
from unihash.tables._unboxed.int64s import plain_ints

MAX_COLUMNS = 2**12
_ROWS = tuple, list, np.ndarray, Mapping


@attrs.frozen(eq=False)
class SeveralColumns:
    """Columns of one length, with names unless they go by position."""

    names: list[str] | None
    columns: list["Source"]
    length: int


@attrs.frozen(eq=False)
class Uuids:
    """A "V16" array that is known to hold UUIDs."""

    array: NDArray[np.void]

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, rows: NDArray[Any]) -> "Uuids":
        return Uuids(self.array[rows])


# One column, several, or an array with a vector in each row.
Source: TypeAlias = Unpacked | SeveralColumns | NDArray[Any]


@attrs.frozen(eq=False)
class ReadSource:
    """A source as a container, so that a stream is not read twice."""

    source: Source

    def _as_source(self) -> Source:
        return self.source


def check_columns(count: int) -> int:
    if count > MAX_COLUMNS:
        raise InputError(
            f"there may be at most {MAX_COLUMNS:,} columns, not {count:,}: "
            "pass longer vectors of values as a NumPy array"
        )
    return count


def length_of(source: Source) -> int:
    if isinstance(source, SeveralColumns):
        return source.length
    return len(source.data if isinstance(source, Unpacked) else source)


def read_source(container: Any, name: str) -> Source:
    if hasattr(type(container), "_as_source"):  # one of our own
        source: Source = container._as_source()
        return source
    if isinstance(container, np.ndarray) and not container.flags.c_contiguous:
        check_memory(f"a copy of the {name}", container.nbytes)  # a broadcast may be of any size
    if type(container) is np.ndarray and container.ndim == 1 and not container.dtype.names:
        if container.dtype.kind in "biufcV":
            return Unpacked(container)
    elif is_dict_of_columns(container):
        return _several(list(container), list(container.values()), name)
    elif isinstance(container, tuple) and any(map(_is_array, container)):
        raise InputError(
            f"{name} cannot be a tuple of arrays: pass columns in a dict, rows in a list"
        )
    container = collected(container)
    if is_instance(container, "pandas", "MultiIndex"):
        levels = list(map(container.get_level_values, range(container.nlevels)))
        return _several(list(container.names), levels, name)
    if (frame := read_frame(container, name)) is not None:
        return _several(frame.names, frame.columns, name)
    if _may_hold_uuids(container) and (uuids := read_arrow_uuids(container)):
        return Unpacked(Uuids(uuids.data), uuids.nulls)  # type: ignore[arg-type]
    if getattr(container, "ndim", 1) > 1 and declares_array(container):
        return _of_matrix(container, name)
    contents = None if isinstance(container, Column) else unpack(container, name)
    if contents is None:
        return _of_cells(read_cells(container, name), name)
    if isinstance(contents, list):
        return _of_lists(contents, name)
    return _of_cells(read_cells(contents.data, name), name) if _is_list(contents) else contents


def as_columns(source: Source) -> SeveralColumns:
    """One column counts as a list of one."""
    if isinstance(source, SeveralColumns):
        return source
    if isinstance(source, Unpacked):
        return SeveralColumns(None, [source], len(source.data))
    columns = [read_source(source[:, i], "a column") for i in range(check_columns(source.shape[1]))]
    return SeveralColumns(None, columns, len(source))


def without_names(source: Source) -> Source:
    if not isinstance(source, SeveralColumns):
        return source
    return SeveralColumns(None, list(map(without_names, source.columns)), source.length)


def is_one_value(value: object) -> bool:
    """Whether it is no column, and so stands for every row."""
    is_scalar = isinstance(value, str | bytes | np.generic) or getattr(value, "ndim", None) == 0
    return is_scalar or not is_container(value)


def _may_hold_uuids(container: object) -> bool:
    """Asking the others for Arrow would cost a conversion, or fail."""
    is_series = any(is_instance(container, name, "Series") for name in ("pandas", "polars"))
    return is_arrow(container) and not is_series and not isinstance(container, StringArray)


def _is_list(contents: Unpacked) -> bool:
    return isinstance(contents.data, list)


def _is_array(value: object) -> bool:
    return not isinstance(value, tuple | list) and not is_one_value(value)


def is_dict_of_columns(container: object) -> bool:
    return (
        isinstance(container, dict)
        and len(container) > 0
        and all(type(name) is str and not is_one_value(each) for name, each in container.items())
    )


def _several(names: list[Any], containers: list[Any], name: str) -> SeveralColumns:
    columns = [
        read_source(container, f"the column {label!r} of the {name}")
        for label, container in zip(names, containers, strict=True)
    ]
    lengths = sorted(set(map(length_of, columns)))
    if len(lengths) != 1:
        raise InputError(f"the {name} must have columns of one length, not {lengths or 'none'}")
    is_named = all(isinstance(label, str) for label in names) and names != default_names(len(names))
    return SeveralColumns(list(names) if is_named else None, columns, lengths[0])


def default_names(count: int) -> list[str]:
    """NumPy's, for fields that have none."""
    return [f"f{i}" for i in range(count)]


def _of_matrix(container: Any, name: str) -> Source:
    matrix = np.asanyarray(container)
    if type(matrix) is np.ndarray and matrix.dtype.kind in "biufcmM":
        return matrix
    check_columns(math.prod(matrix.shape[1:]))
    matrix = matrix if hasattr(matrix, "mask") else np.asarray(matrix)
    return _several(default_names(matrix.shape[1]), list(matrix.swapaxes(0, 1)), name)


def _of_lists(chunks: list[Lists], name: str) -> Source:
    """Arrow's lists, which are a matrix if they are numbers of one length."""
    matrices = []
    for chunk in chunks:
        sizes, members = np.diff(chunk.offsets), chunk.members
        if chunk.nulls is None and members.nulls is None and isinstance(members.data, np.ndarray):
            flat = members.data[chunk.offsets[0] : chunk.offsets[-1]]
            matrices += [flat.reshape(len(sizes), sizes[0])] if np.ptp(sizes) == 0 else []
    if len(matrices) == len(chunks) and len({matrix.shape[1] for matrix in matrices}) == 1:
        return matrices[0] if len(matrices) == 1 else np.concatenate(matrices)
    return _of_cells([row if row is None else row.tolist() for row in rows_of(chunks)], name)


def _of_cells(cells: list[Any], name: str) -> Source:
    """A list of rows becomes columns. A row that is None is null in them all."""
    first = next((cell for cell in cells if cell is not None), None)
    if isinstance(first, np.void) and first.dtype.names:
        return read_source(np.array(cells), name)
    if type(first) is int and (ints := plain_ints(cells)) is not None:
        return Unpacked(*ints)
    if not isinstance(first, _ROWS):
        return Unpacked(cells)
    if isinstance(first, np.ndarray):
        forms = {(getattr(cell, "shape", None), getattr(cell, "dtype", None)) for cell in cells}
        if len(forms) == 1:
            return read_source(np.stack(cells), name)
    check_columns(len(first))
    labels = list(first) if isinstance(first, Mapping) else None
    rows = []
    for row, cell in enumerate(cells):
        if cell is None:
            cell = (None,) * len(first)
        elif isinstance(cell, Mapping):
            cell = [cell[label] for label in labels] if labels and set(cell) == set(labels) else ()
        if not isinstance(cell, _ROWS) or len(cell) != len(first):
            refusal = f"the {name} have {len(first)} columns, unlike the {described(cells[row])}"
            raise in_row(InputError(refusal), row)
        rows.append(cell)
    return _several(
        labels or default_names(len(first)), list(map(list, zip(*rows, strict=True))), name
    )
