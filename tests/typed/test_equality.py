"""Keys are equal by value, whatever their type, unit, container, slice or chunks."""

import datetime as dt
import ipaddress
import itertools
import math
import uuid
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.tables.int_support import refused
from unihash import ArraySet, factorize, isin

NUMBER_TYPES = [
    "?",
    "i1",
    "u1",
    "i2",
    "i4",
    "u4",
    "i8",
    "u8",
    "f2",
    "f4",
    "f8",
    "g",
    "c8",
    "c16",
    ">i4",
    ">f8",
]
EDGES = [0, 1, 2, 127, 128, 255, 256, 2049, 2**24 + 1, 2**31, 2**53, 2**53 + 1, 2**63 - 1, 2**63]
NUMBERS = [*EDGES, *(-each for each in EDGES), 2**64 - 1, 2.0**64, 0.5, 0.1, -0.0, 1e300, math.inf]


def exactly(number):
    """The oracle: a number as a fraction."""
    number = number.real if isinstance(number, np.complexfloating) else number
    if isinstance(number, float | np.floating):
        return Fraction(*number.as_integer_ratio()) if np.isfinite(number) else float(number)
    return Fraction(int(number))


def samples(dtype):
    if np.dtype(dtype).kind in "biu":
        low, high = (0, 1) if dtype == "?" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        return np.array([n for n in NUMBERS if type(n) is int and low <= n <= high], dtype)
    with np.errstate(over="ignore"):
        return np.array(list(map(float, NUMBERS))).astype(dtype)


@pytest.mark.parametrize(("stored", "asked"), list(itertools.product(NUMBER_TYPES, repeat=2)))
def test_numbers_compare_exactly(stored, asked):
    among, keys = samples(stored), samples(asked)
    expected = [exactly(key) in set(map(exactly, among)) for key in keys]
    members = ArraySet(among)
    assert len(members) == len(set(map(exactly, among)))
    assert members.contains_many(keys).tolist() == isin(keys, among).tolist() == expected
    assert (
        [key in members for key in keys] == members.contains_many(list(keys)).tolist() == expected
    )


@pytest.mark.parametrize("dtype", ["i8", "u8", "f8", "f4"])
def test_pythons_numbers_compare_exactly(dtype):
    members, held = ArraySet(samples(dtype)), set(map(exactly, samples(dtype)))
    keys = [
        *NUMBERS,
        2**64,
        10**400,
        Fraction(1, 2),
        Fraction(1, 3),
        Decimal("0.1"),
        Decimal(2**53 + 1),
    ]
    keys += [Decimal("1e999999999"), 1 + 0j, 1 + 1j, True]
    expected = [key in held for key in keys]
    assert [key in members for key in keys] == members.contains_many(keys).tolist() == expected


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", "g", "c16"])
def test_the_zeros_are_one_key_and_so_are_the_nans(dtype):
    nans = np.array([0x7FF8000000000001, 0xFFF8000000000000], np.uint64).view(float)
    column = np.array([0.0, -0.0, *nans], dtype)
    assert factorize(column)[0].tolist() == [0, 0, 1, 1]
    assert factorize({"a": column, "b": column[::-1]})[0].tolist() == [0, 0, 1, 1]
    assert -0.0 in ArraySet(column) and -math.nan in ArraySet(column)


UNITS = {"W": 604_800 * 10**9, "D": 86_400 * 10**9, "h": 3600 * 10**9, "15m": 900 * 10**9}
UNITS |= {"s": 10**9, "ms": 10**6, "us": 1000, "ns": 1, "ps": Fraction(1, 1000)}


@pytest.mark.parametrize("kind", "Mm")
@pytest.mark.parametrize(("stored", "asked"), list(itertools.product(UNITS, repeat=2)))
def test_times_compare_as_instants(kind, stored, asked):
    def column(unit):
        whole = {int(size // UNITS[unit]) * sign for size in UNITS.values() for sign in (1, -1, 3)}
        ticks = [tick for tick in {*whole, 1, 7, 2**62, 1 - 2**63} if abs(tick) < 2**63]
        return np.array(ticks).view(f"{kind}8[{unit}]"), [tick * UNITS[unit] for tick in ticks]

    (among, held), (keys, wanted) = column(stored), column(asked)
    expected, members = [instant in held for instant in wanted], ArraySet(among)
    assert members.contains_many(keys).tolist() == isin(keys, among).tolist() == expected
    assert [key in members for key in keys] == expected


def test_every_spelling_of_an_instant():
    for dtype in "M8[Y]", "M8[M]", "M8[D]", "M8[ns]":
        members = ArraySet([dt.date(2024, 1, 1)], dtype=dtype)
        same = [dt.datetime(2024, 1, 1), pd.Timestamp("2024"), np.datetime64("2024-01")]
        others = [pd.Timestamp("2024") + pd.Timedelta(1), dt.date(2024, 1, 2), dt.datetime.max]
        others += [pd.Timestamp("2024", tz="UTC"), pd.NaT, np.datetime64(2**62, "Y")]
        expected = [True] * len(same) + [False] * len(others)
        assert members.contains_many(same + others).tolist() == expected
        assert [key in members for key in same + others] == expected


def test_a_time_with_a_zone_equals_only_such_times():
    repeated = dt.datetime(2024, 10, 27, 2, 30, tzinfo=ZoneInfo("Europe/Berlin"))
    members = ArraySet([repeated, repeated.replace(fold=1)])
    utc = pd.Series(pd.to_datetime(["2024-10-27 01:30", "2024-10-27 00:30"], utc=True))
    assert members.index_many(utc.dt.tz_convert("Asia/Tokyo")).tolist() == [1, 0]
    assert members.index_many(members.to_array()).tolist() == [0, 1]
    assert not members.contains_many(utc.dt.tz_localize(None)).any()
    refused(ValueError, members.add_many, utc.dt.tz_localize(None), words="time zone.*row 0")


def test_every_spelling_of_an_address():
    members = ArraySet(["10.0.0.1", "::ffff:10.0.0.1", "2001:db8::1"], dtype="ip")
    keys = [
        "::FFFF:a00:1",
        "2001:0DB8:0:0:0:0:0:0001",
        "10.0.0.1",
        "::10.0.0.1",
        "10.0.0.01",
        "",
        None,
    ]
    for column in keys, pa.array(keys), pl.Series(keys):
        assert members.index_many(column).tolist() == [1, 2, 0, -1, -1, -1, -1]
    assert members.index_many(np.array([0x0A000001, 1], np.uint32)).tolist() == [0, -1]
    assert members.index_many(np.array([0x10A000001, -1])).tolist() == [-1, -1]
    assert members.index_many([ipaddress.ip_address("2001:db8::1"), "10.0.0.1"]).tolist() == [2, 0]
    assert ipaddress.ip_interface("10.0.0.1/8") not in members and "fe80::1%eth0" not in members
    assert type(members.family).__name__ == "IPTuple"
    refused(ValueError, members.add_many, ["::1", "10.0.0"], words=r"'10\.0\.0'.*row 1")


def test_every_spelling_of_a_uuid():
    ids = [uuid.UUID(int=i << 64) for i in range(3)]  # whose bytes end in zeros
    members, raw = ArraySet(ids), [each.bytes for each in ids]
    columns = [raw, np.array(raw, "V16"), pa.array(raw, pa.binary(16)), pa.array(raw, pa.uuid())]
    for column in [*columns, list(map(str, ids)), [each.hex.upper() for each in ids]]:
        assert members.index_many(column).tolist() == [0, 1, 2]
    assert factorize(columns[3])[1] == ids == members.to_arrow().to_pylist()


def test_strings_do_not_run_into_each_other():
    rows = [("ab", "c"), ("a", "bc"), ("", "abc"), ("abc", ""), ("a\0", "bc")]
    assert factorize(rows * 2)[0].tolist() == [0, 1, 2, 3, 4] * 2
    padded = ArraySet(["ab"], dtype="U3")
    assert padded.contains_many(["ab", "ab\0", "abcd"]).tolist() == [True, False, False]


class Capsule:
    """A stream that can be read once, of no known library."""

    def __init__(self, column):
        self.capsule = column.__arrow_c_stream__()

    def __arrow_c_stream__(self, requested_schema=None):
        capsule, self.capsule = self.capsule, None
        return capsule


def seconds(count):
    return dt.datetime(2020, 1, 1) + dt.timedelta(seconds=count)


TYPES = [
    (int, [pa.int8(), pa.uint64(), pa.float32()]),
    (lambda i: i / 2, [pa.float32(), pa.float64()]),
    (lambda i: i > 2, [pa.bool_()]),
    (lambda i: "é" * 7 * i, [pa.string(), pa.large_string(), pa.string_view()]),
    (seconds, [pa.timestamp(unit) for unit in ("ms", "us", "ns")]),
    (
        lambda i: seconds(i).replace(tzinfo=dt.timezone.utc),
        [pa.timestamp("ms", "UTC"), pa.timestamp("ns", "Asia/Tokyo")],
    ),
    (lambda i: dt.date(2020, 1, 1 + i), [pa.date32()]),
    (lambda i: dt.timedelta(seconds=-i), [pa.duration("ms"), pa.duration("ns")]),
]


def containers_of(column):
    is_table = isinstance(column, pa.Table)
    polars = pl.from_arrow(column)
    yield from (column, Capsule(column), polars, nw.from_native(polars, allow_series=True))
    yield column.to_pandas(types_mapper=pd.ArrowDtype)
    yield column.to_pylist()
    if is_table:
        yield dict(zip(column.column_names, column.columns, strict=True))
    elif not column.null_count:
        yield column.to_pandas()
        if getattr(column.type, "tz", None) is None:
            yield column.to_numpy()


@given(st.data(), st.lists(st.sampled_from(TYPES), min_size=1, max_size=3), st.integers(0, 20))
def test_the_same_values_give_the_same_answers_in_any_container(data, kinds, length):
    cells = st.lists(st.integers(0, 4) | st.none(), min_size=length, max_size=length)
    columns = [[i if i is None else make(i) for i in data.draw(cells)] for make, _ in kinds]
    rows = [None if None in row else row for row in zip(*columns, strict=True)]
    positions = {}
    codes = [-1 if row is None else positions.setdefault(row, len(positions)) for row in rows]

    def in_arrow():
        arrays = []
        for values, (make, types) in zip(columns, kinds, strict=True):
            array = pa.array([make(1), *values], data.draw(st.sampled_from(types)))[1:]
            cut = data.draw(st.integers(0, length))
            arrays.append(pa.chunked_array([array[:cut], array[cut:]]))
        return arrays[0] if len(arrays) == 1 else pa.table(arrays, list("abc")[: len(arrays)])

    for container in containers_of(in_arrow()):
        assert factorize(container)[0].tolist() == codes
    members = ArraySet()
    members.factorize(in_arrow())
    for container in containers_of(in_arrow()):
        assert members.index_many(container).tolist() == codes
