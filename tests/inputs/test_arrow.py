"""Arrow's layouts, against pyarrow's own reading of them."""

import decimal
import uuid

import nanoarrow
import numpy as np
import pyarrow as pa
import pyarrow.compute
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.containers import ArrowOnly
from unihash._inputs.column import read_column
from unihash.families import ByValue

hashed = ByValue().draw(2**64, 0)
KINDS = pa.array([0, 1, 0], pa.int8())
VALUES = {
    **dict.fromkeys([pa.string(), pa.large_string(), pa.string_view()], st.text(max_size=20)),
    **dict.fromkeys([pa.binary(), pa.large_binary(), pa.binary_view()], st.binary(max_size=20)),
    pa.binary(0): st.just(b""),
    pa.binary(3): st.binary(min_size=3, max_size=3),
    pa.int8(): st.integers(-128, 127),
    pa.int64(): st.integers(-(2**63), 2**63 - 1),
    pa.uint32(): st.integers(0, 2**32 - 1),
    pa.uint64(): st.integers(0, 2**64 - 1),
    pa.float32(): st.floats(allow_nan=False, width=32),
    pa.bool_(): st.booleans(),
    pa.date32(): st.dates(),
    pa.date64(): st.dates(),
    pa.time64("us"): st.times(),
    pa.timestamp("us"): st.datetimes(),
    pa.decimal32(9, 2): st.decimals(-(10**6), 10**6, places=2),
    pa.decimal256(60, 0): st.integers(-(10**59), 10**59),
    pa.null(): st.none(),
}


@st.composite
def pieces(draw, whole):
    start = draw(st.integers(0, len(whole)))
    return whole[start : draw(st.integers(start, len(whole)))]


@st.composite
def arrays(draw, kind, layout):
    values = draw(pieces(pa.array(draw(st.lists(st.none() | VALUES[kind], max_size=25)), kind)))
    if layout == "dictionary":
        codes = st.none() | st.integers(0, len(values) - 1) if len(values) else st.none()
        indices = pa.array(draw(st.lists(codes, max_size=25)), pa.int16())
        return draw(pieces(pa.DictionaryArray.from_arrays(indices, values)))
    if layout == "lists":
        offsets = sorted(draw(st.lists(st.integers(0, len(values)), min_size=1, max_size=12)))
        nulls = draw(st.lists(st.booleans(), min_size=len(offsets) - 1, max_size=len(offsets) - 1))
        offsets, nulls = pa.array(offsets, pa.int32()), pa.array(nulls, pa.bool_())
        return draw(pieces(pa.ListArray.from_arrays(offsets, values, mask=nulls)))
    return values


@pytest.mark.parametrize("layout", ["flat", "dictionary", "lists"])
@pytest.mark.parametrize("kind", VALUES, ids=str)
@settings(max_examples=25)
@given(data=st.data())
def test_any_slices_and_chunks_read_as_pyarrow_reads_them(kind, layout, data):
    chunks = data.draw(st.lists(arrays(kind, layout), min_size=1, max_size=3))
    for container in chunks[0], pa.chunked_array(chunks):
        expected = container.to_pylist()
        assert read_column(container).tolist() == expected
        if layout != "lists":
            assert hashed.many(container).tolist() == list(map(hashed, expected))


def test_long_runs_between_nulls():
    values = [None if i % 700 == 699 else str(i) for i in range(3000)]
    assert hashed.many(pa.array(values)).tolist() == list(map(hashed, values))


def test_a_column_keeps_its_buffers_alive():
    column = read_column(
        pa.array([f"a string that is long {i}" for i in range(9)], pa.string_view())
    )
    _litter = [pa.array(["x" * 25] * 9, pa.string_view()) for _ in range(100)]
    assert column[8] == "a string that is long 8"


@pytest.mark.parametrize(
    "array",
    [
        pa.array([uuid.UUID(int=5).bytes, None, bytes(16)], pa.uuid()),
        pa.array([[1], None, [2, None]], pa.list_view(pa.int8())),
        pa.array([[True], [], [None, False]], pa.large_list_view(pa.bool_())),
        pa.array([[], None, []], pa.list_(pa.int8(), 0)),
        pa.array([[1, 2], None, [3, None]], pa.list_(pa.date32(), 2)),
        pa.array([{"a": [{"b": "x"}]}, None, {"a": [None, {"b": None}]}]),
        pa.array([{}, None, {}], pa.struct([])),
        pa.array([[[("k", 1)]], None, [[("k", 2), ("k", 3)]]], pa.list_(pa.map_("string", "int8"))),
        pa.UnionArray.from_sparse(KINDS, [pa.array([1, 2, None]), pa.array(["a", "b", "c"])]),
        pa.UnionArray.from_dense(KINDS, pa.array([0, 0, 1], "int32"), [pa.array([1, 2]), KINDS]),
        pyarrow.compute.run_end_encode(pa.array(["a", "a", None, "b", "b"])),
    ],
    ids=lambda array: str(array.type),
)
def test_the_other_layouts_need_no_library(array):
    for rows in array, array[1:], array[:0]:
        assert read_column(ArrowOnly(rows)).tolist() == rows.to_pylist()


def test_an_extension_type_is_read_only_by_its_library():
    flags = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([2, 0], pa.int8()))
    assert read_column(flags).tolist() == [True, False]
    times = pa.array([1], pa.time64("ns"))
    opaque = pa.ExtensionArray.from_storage(pa.opaque(times.type, "clock", "maker"), times)
    for container in ArrowOnly(flags), nanoarrow.Array(flags), opaque:
        with pytest.raises(TypeError, match=r"cannot read this \w+ of the Arrow type 'arrow\."):
            read_column(container)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (pa.StructArray.from_arrays([[1], [2]], ["a", "a"]), "distinct names"),
        (pa.array([[("k", 1), ("k", 2)]], pa.map_("string", "int8")), "repeat a key"),
        (pa.array([1], pa.date64()), "whole day"),
        (pa.array([0, 86_400], pa.time32("s")), r"time of day \(row 1\)"),
        (pa.array([0, 2**50], pa.timestamp("s", "UTC")), r"years 1 to 9999.*\(row 1\)"),
        (pa.array([-(2**63)], pa.duration("ns")), "NaT"),
        (pa.array([0], pa.timestamp("s", "Mars/Olympus")), "time zone 'Mars/Olympus'"),
    ],
)
def test_what_would_be_cut_or_guessed_is_refused(array, cause):
    with pytest.raises(ValueError, match=cause):
        read_column(array)


def test_a_negative_decimal_keeps_its_sign():
    prices = [decimal.Decimal("-1.75"), decimal.Decimal("-9.50")]
    column = read_column(nanoarrow.c_array(pa.array(prices, pa.decimal128(9, 2))))
    assert list(map(repr, column)) == list(map(repr, prices))


def int32s(*numbers):
    return pa.py_buffer(np.array(numbers, np.int32))


@pytest.mark.parametrize(
    "make",
    [
        lambda: pa.Array.from_buffers(pa.string(), 2, [None, int32s(0, 10**9, 2), int32s(0)]),
        lambda: pa.Array.from_buffers(pa.string_view(), 1, [None, int32s(99, 0, 0, 0), int32s(0)]),
        lambda: pa.Array.from_buffers(pa.string_view(), 1, [None, int32s(13, 0, 5, 0), int32s(0)]),
        lambda: pa.Array.from_buffers(pa.string_view(), 1, [None, int32s(-1, 0, 0, 0), int32s(0)]),
        lambda: pa.DictionaryArray.from_arrays([0, -1], ["a"], safe=False),
        lambda: pa.Array.from_buffers(
            pa.list_(pa.int8()), 2, [None, int32s(0, 10**9, 1)], children=[pa.array([1], pa.int8())]
        ),
    ],
)
def test_an_offset_outside_the_data_is_refused(make):
    with pytest.raises(ValueError, match="damaged"):
        read_column(make()).tolist()
