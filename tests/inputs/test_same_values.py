"""The same values give the same answers in any container, unit, slice and chunking."""

import datetime as dt
import decimal
import math
import zoneinfo

import nanoarrow
import narwhals
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unihash import BloomFilter, CuckooTable, MinHash, PerfectMap, find_duplicates
from unihash._inputs.times import Time
from unihash.families import ByValue

hashed = ByValue().draw(2**64, 0)
OSLO = zoneinfo.ZoneInfo("Europe/Oslo")
REPEATED_HOUR = 1_729_990_800 * 10**9  # when its second pass begins there
NANOSECONDS_IN = {"s": 10**9, "ms": 10**6, "us": 1000, "ns": 1}


def ticks(low, high, *notable):
    """Nanoseconds that are often whole in a coarser unit, and often one apart."""
    rounded = st.builds(
        lambda tick, step: tick // step * step,
        st.integers(low, high) | st.sampled_from([0, 1, 999, 1000, *notable]),
        st.sampled_from(list(NANOSECONDS_IN.values())),
    )
    return rounded.filter(lambda tick: tick >= low)


def time_of(tick):
    plain = (dt.datetime.min + dt.timedelta(microseconds=tick // 1000)).time()
    if tick % 1000 == 0:
        return plain
    exact = Time.fromisoformat(plain.isoformat())
    exact.nanosecond = tick % 1000
    return exact


def timed(make_type):
    """The column in each unit that holds all its ticks."""

    def in_each_unit(values):
        for unit, step in NANOSECONDS_IN.items():
            if not any(tick and tick % step for tick in values):
                yield pa.array([tick and tick // step for tick in values], make_type(unit))

    return in_each_unit


def typed(*types):
    return lambda values: [pa.array(values, kind) for kind in types]


def same(value):
    return value


MOMENTS = ticks(-(2**61), 2**61, REPEATED_HOUR, REPEATED_HOUR - 3600 * 10**9)
# What is drawn, its Arrow arrays, and the plain value that it stands for.
KINDS = {
    "ints": (st.integers(-(2**31), 2**31 - 1), typed("int32", "int64"), same),
    "wide ints": (st.integers(2**53, 2**63 - 1), typed("int64", "uint64"), same),
    "floats": (st.floats(width=32, allow_nan=False), typed("float32", "float64"), same),
    "bools": (st.booleans(), typed("bool"), same),
    "strings": (st.text("aé🙂 ", max_size=14), typed("string", pa.string_view()), same),
    "dates": (st.dates(), typed(pa.date32()), same),
    "times": (
        ticks(0, 86_400 * 10**9 - 1),
        timed(lambda unit: (pa.time32 if unit in ("s", "ms") else pa.time64)(unit)),
        time_of,
    ),
    "datetimes": (MOMENTS, timed(pa.timestamp), pd.Timestamp),
    "instants": (
        MOMENTS.filter(lambda tick: tick >= 0),
        timed(lambda unit: pa.timestamp(unit, OSLO.key)),
        lambda tick: pd.Timestamp(tick, tz="UTC").tz_convert(OSLO),
    ),
    "durations": (ticks(-(2**61), 2**61), timed(pa.duration), pd.Timedelta),
    "decimals": (
        st.integers(-(10**8), 10**8).map(lambda cents: decimal.Decimal(cents).scaleb(-2)),
        typed(pa.decimal128(9, 2), pa.decimal128(38, 7)),
        same,
    ),
}


def as_numpy(array):
    """None where NumPy has no such type."""
    if pa.types.is_time(array.type) or getattr(array.type, "tz", None):
        return None
    is_valid = array.is_valid().to_numpy(zero_copy_only=False)
    present = pa.concat_arrays([array[:0], *(array[i : i + 1] for i in np.flatnonzero(is_valid))])
    values = present.to_numpy(zero_copy_only=False)
    column = np.ma.masked_all(len(array), values.dtype)
    column[is_valid] = values
    return column if array.null_count else values


def as_pandas(array):
    """In pandas' own types, where those keep the values and the nulls."""
    is_time = pa.types.is_timestamp(array.type) or pa.types.is_duration(array.type)
    nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
    return array.to_pandas(types_mapper=nullable.get) if is_time or array.type in nullable else None


def makers(array, cut):
    """Each gives a new container, as a stream can be read only once."""
    chunks = pa.chunked_array([array[:cut], array[:0], array[cut:]])
    in_pandas = pd.Series(pd.arrays.ArrowExtensionArray(chunks))
    natives = [chunks, pl.Series(chunks), in_pandas, as_pandas(array)]
    wrapped = [narwhals.from_native(each, series_only=True) for each in natives if each is not None]
    for container in array, as_numpy(array), list(array), *natives, *wrapped:
        if container is not None:
            yield lambda container=container: container
    yield lambda: nanoarrow.c_array(array)
    yield lambda: nanoarrow.ArrayStream(chunks)


def answers(make, plain, reference):
    known = list(dict.fromkeys(plain[::2]))
    bloom, table = BloomFilter(100), CuckooTable.fromkeys(known, -1)
    bloom.update(known)
    found = table.contains_many(make()).tolist()
    table.set_many(make(), range(len(plain)))
    return {
        "hashes": hashed.many(make()).tolist(),
        "bloom": bloom.contains_many(make()).tolist(),
        "perfect map": PerfectMap(zip(known, known, strict=True)).get_many(make(), "absent"),
        "table": (found, len(table), table.get_many(make()), table.get_many(reference)),
        "deleted": (table.delete_many(make()), len(table)),
        "minhash": MinHash().signature(make()).tolist(),
        "duplicates": find_duplicates(make(), method="exact").keep,
    }


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=12)
@given(data=st.data())
@pytest.mark.filterwarnings("ignore:the values of this Series")
def test_every_container_answers_as_the_plain_values_do(kind, data):
    drawn, arrays_of, plain_of = KINDS[kind]
    values = data.draw(st.lists(st.none() | drawn | drawn, min_size=2, max_size=12))
    start = data.draw(st.integers(0, len(values) // 2))
    cut = data.draw(st.integers(0, len(values) - start))
    plain = [None if value is None else plain_of(value) for value in values[start:]]
    arrays = list(arrays_of(values))
    reference = arrays[0][start:]
    expected = answers(lambda: plain, plain, reference)
    for array in arrays:
        for make in makers(array[start:], cut):
            assert answers(make, plain, reference) == expected, (array.type, type(make()))


def test_nan_is_a_number_through_narwhals():
    for floats in pd.Series([math.nan]), pl.Series([math.nan]):
        column = narwhals.from_native(floats, series_only=True)
        assert hashed.many(column).tolist() == [hashed(math.nan)] != [hashed(None)]
