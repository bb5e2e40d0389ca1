"""Arrow's layouts, against pyarrow's own reading of them."""

import datetime
import decimal
import uuid

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.containers import ArrowOnly
from unihash._inputs.column import read_column
from unihash.families import ByValue

hashed = ByValue().draw(2**64, 0)
VALUES = {
    **dict.fromkeys([pa.string(), pa.large_string(), pa.string_view()], st.text(max_size=20)),
    **dict.fromkeys([pa.binary(), pa.large_binary(), pa.binary_view()], st.binary(max_size=20)),
    pa.binary(3): st.binary(min_size=3, max_size=3),
    pa.int8(): st.integers(-128, 127),
    pa.int64(): st.integers(-(2**63), 2**63 - 1),
    pa.uint32(): st.integers(0, 2**32 - 1),
    pa.uint64(): st.integers(0, 2**64 - 1),
    pa.float32(): st.floats(allow_nan=False, width=32),
    pa.bool_(): st.booleans(),
    pa.date32(): st.dates(),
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


def test_other_types_become_their_python_values():
    ids = [uuid.UUID(int=5), None]
    assert read_column(pa.array([ids[0].bytes, None], pa.uuid())).tolist() == ids
    for values in [decimal.Decimal("1.5")], [datetime.datetime(2020, 1, 1)]:
        assert read_column(ArrowOnly(pa.array(values))).tolist() == values
    with pytest.raises(TypeError, match="cannot read this ArrowOnly of the Arrow type"):
        read_column(ArrowOnly(pa.array([ids[0].bytes], pa.uuid())))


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
