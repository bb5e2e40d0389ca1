"""Every kind of container, as a function of the plain list that it is to hold."""

import array
import collections
import dataclasses

import attrs
import nanoarrow
import narwhals
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute
import pytest
from scipy import sparse


class ArrowOnly:
    """A producer of which nothing is known but the PyCapsule interface."""

    def __init__(self, values):
        self.values = pa.chunked_array([values])

    def __arrow_c_stream__(self, requested_schema=None):
        return self.values.__arrow_c_stream__(requested_schema)


def without_nulls(make):
    def marked(values):
        return make(values)

    marked.refuses_nulls = True
    return marked


def padded(values):
    """Eleven rows, which is no whole byte of validity bits, at each end."""
    filler = [next(value for value in values if value is not None), None] * 6
    return filler[:11] + values + filler[:11]


def sliced(make):
    return lambda values: make(padded(values))[11:-11]


def chunked(make):
    def in_chunks(values):
        whole = make(values)
        return pa.chunked_array([whole[:1], whole[:0], whole[1:3], make(values)[3:]])

    return in_chunks


def masked(values):
    filler = next(value for value in values if value is not None)
    filled = [filler if value is None else value for value in values]
    return np.ma.array(filled, mask=[value is None for value in values])


def typed(arrow_type):
    return lambda values: pa.array(values, arrow_type)


def encoded(values):
    return pa.array(values).dictionary_encode()


def string_dtype(values):
    if not hasattr(np, "dtypes") or not hasattr(np.dtypes, "StringDType"):
        pytest.skip("this NumPy has no StringDType")
    filled = [np.nan if value is None else value for value in values]
    return np.array(filled, np.dtypes.StringDType(na_object=np.nan))


def polars_chunks(values):
    whole = pl.Series(values)
    return pl.concat([whole[:2], pl.Series(values)[2:]], rechunk=False)


def objects(values):
    return np.fromiter(values, object, len(values))


# Those that hold any value.
ANY = {
    "tuple": tuple,
    "iterator": iter,
    "deque": collections.deque,
    "dict values": lambda values: dict(enumerate(values)).values(),
    "numpy objects": objects,
    "pandas objects": lambda values: pd.Series(objects(values), range(5, 5 + len(values)), object),
    "polars objects": lambda values: pl.Series(values, dtype=pl.Object),
    "narwhals objects": lambda v: narwhals.new_series("", v, narwhals.Object, backend="polars"),
}
# Those that hold whatever Arrow has a type for.
ARROW = {
    "arrow": pa.array,
    "arrow sliced": sliced(pa.array),
    "arrow chunked": chunked(pa.array),
    "arrow scalars": lambda values: list(pa.array(values)),
    "arrow protocol": lambda values: ArrowOnly(pa.array(values)),
    "nanoarrow": lambda values: nanoarrow.Array(pa.array(values)),
    "one-shot stream": lambda values: nanoarrow.ArrayStream(chunked(pa.array)(values)),
    "narwhals": lambda values: narwhals.from_native(pl.Series(values), series_only=True),
    "pandas arrow": lambda values: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(values))),
    "polars": pl.Series,
    "polars sliced": sliced(pl.Series),
    "polars chunked": polars_chunks,
}
SCALARS = {
    **ANY,
    **ARROW,
    "numpy": without_nulls(np.array),
    "numpy strided": without_nulls(lambda values: np.repeat(values, 2)[::2]),
    "numpy swapped": without_nulls(lambda v: np.array(v).astype(np.array(v).dtype.newbyteorder())),
    "masked": masked,
    "masked cells": lambda values: [np.ma.masked if v is None else v for v in values],
    "pandas": without_nulls(pd.Series),
    "pandas index": without_nulls(pd.Index),
    "pandas nullable": lambda values: pd.Series(pd.array(values)),
    "pandas array": pd.array,
    "pandas cells": lambda values: [pd.NA if v is None else v for v in values],
    "pandas categorical": lambda values: pd.Series(objects(values), dtype="category"),
    "arrow dictionary": encoded,
    "arrow dictionary sliced": sliced(encoded),
    "arrow dictionary chunked": chunked(encoded),
    "arrow null in dictionary": lambda v: pa.array(v).dictionary_encode(null_encoding="encode"),
    "arrow run ends": lambda values: pyarrow.compute.run_end_encode(pa.array(values)),
}
INTS = {
    **SCALARS,
    "array module": without_nulls(lambda values: array.array("i", values)),
    "numpy uint64": without_nulls(lambda values: np.array(values, np.uint64)),
    "arrow int16": typed(pa.int16()),
    "arrow uint64": typed(pa.uint64()),
    "pandas UInt16": lambda values: pd.Series(values, dtype="UInt16"),
    "polars Int128": lambda values: pl.Series(values, dtype=pl.Int128),
}
TEXTS = {
    **SCALARS,
    "numpy StringDType": string_dtype,
    "arrow large": typed(pa.large_string()),
    "arrow views": typed(pa.string_view()),
    "arrow views sliced": sliced(typed(pa.string_view())),
    "arrow views chunked": chunked(typed(pa.string_view())),
    "pandas inferred": pd.Series,
    "pandas python strings": lambda values: pd.Series(values, dtype="string[python]"),
    "pandas arrow strings": lambda values: pd.Series(values, dtype="string[pyarrow]"),
    "polars categorical": lambda values: pl.Series(values, dtype=pl.Categorical),
    "polars enum": lambda v: pl.Series(v, dtype=pl.Enum(sorted(set(v) - {None}))),
}
BYTES = {**SCALARS, "arrow large": typed(pa.large_binary()), "views": typed(pa.binary_view())}
LISTS = {
    **ANY,
    **ARROW,
    "arrow large": lambda v: pa.array(v, pa.large_list(pa.array(v).type.value_type)),
    "rows of numpy": lambda values: [np.array(row) for row in values],
    "rows of arrow": lambda values: [pa.array(row) for row in values],
    "rows of polars": lambda values: [pl.Series(row) for row in values],
}


def columns(rows):
    return {f"c{i}": list(column) for i, column in enumerate(zip(*rows, strict=True))}


def instances(make_class):
    def make(rows):
        kind = make_class("Row", list(columns(rows)))
        return [kind(*row) for row in rows]

    return make


FRAMES = {
    "pandas": lambda rows: pd.DataFrame(columns(rows)),
    "pandas nullable": lambda rows: pd.DataFrame(columns(rows)).convert_dtypes(),
    "pandas arrow": lambda rows: pa.table(columns(rows)).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda rows: pl.DataFrame(columns(rows)),
    "narwhals": lambda rows: narwhals.from_native(pl.DataFrame(columns(rows))),
    "arrow table": lambda rows: pa.table(columns(rows)),
    "arrow table sliced": lambda rows: pa.table(columns(rows[-1:] + rows))[1:],
    "arrow batch": lambda rows: pa.record_batch(columns(rows)),
    "arrow reader": lambda rows: pa.table(columns(rows)).to_reader(max_chunksize=2),
}
OBJECT_RECORDS = {
    "dataclasses": instances(dataclasses.make_dataclass),
    "attrs": instances(attrs.make_class),
}
RECORDS = {
    **FRAMES,
    **OBJECT_RECORDS,
    "named tuples": instances(collections.namedtuple),
    "dicts": lambda rows: pa.table(columns(rows)).to_pylist(),
    "shuffled dicts": lambda rows: [
        dict(sorted(row.items(), reverse=bool(i % 2)))
        for i, row in enumerate(pa.table(columns(rows)).to_pylist())
    ],
    "structs": lambda rows: pl.DataFrame(columns(rows)).to_struct(),
    "arrow protocol": lambda rows: ArrowOnly(pa.array(pa.table(columns(rows)).to_pylist())),
    "iterrows": lambda rows: pd.DataFrame(columns(rows)).iterrows(),
    "structured": lambda rows: pd.DataFrame(columns(rows)).to_records(index=False),
    "numpy objects": lambda rows: np.array(rows, object),
    "masked": lambda rows: np.ma.masked_equal([[str(c or "?") for c in row] for row in rows], "?"),
    "arrow repeated names": lambda r: pa.table(list(columns(r).values()), ["c"] * len(r[0])),
    "repeated names": lambda rows: pd.DataFrame(rows, columns=["c"] * len(rows[0])),
}
SPARSE = {
    name: getattr(sparse, name)
    for name in ("csr_array", "csr_matrix", "csc_array", "coo_array", "lil_matrix", "dok_array")
} | {"sparse rows": lambda rows: list(sparse.csr_matrix(rows))}
VECTORS = {
    **LISTS,
    **FRAMES,
    **SPARSE,
    "numpy": np.array,
    "masked": np.ma.array,
    "arrow fixed": sliced(lambda v: pa.array(v, pa.list_(pa.float32(), len(v[0])))),
    "polars arrays": lambda rows: pl.Series(np.array(rows)),
    "pandas of arrays": lambda rows: pd.Series(list(np.array(rows))),
}
