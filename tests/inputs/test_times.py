"""Times keep their nanoseconds, and are one key in every type and unit."""

import copy
import datetime as dt
import itertools
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest

from tests.support import run_elsewhere
from unihash import (
    CosineIndex,
    CuckooTable,
    FeatureHasher,
    MinHash,
    PerfectMap,
    SimHash,
    SimHashIndex,
    find_duplicates,
    jaccard,
)
from unihash._inputs.column import read_cells
from unihash.cli import main
from unihash.families import ByValue

TICKS = pl.Series([0, 1, 999])
NANOSECONDS = TICKS.cast(pl.Datetime("ns"))
FINE_COLUMNS = {
    "time": TICKS.cast(pl.Time),
    "datetime": NANOSECONDS,
    "instant": NANOSECONDS.dt.replace_time_zone("UTC"),
    "duration": TICKS.cast(pl.Duration("ns")),
    "list": NANOSECONDS.reshape((3, 1)).arr.to_list(),
    "struct": pl.DataFrame({"ObjectId": NANOSECONDS, "t": TICKS.cast(pl.Time)}).to_struct(),
}
every_fine_column = pytest.mark.parametrize("column", FINE_COLUMNS.values(), ids=FINE_COLUMNS)


@pytest.mark.parametrize("holder", [PerfectMap, CuckooTable])
@pytest.mark.parametrize(
    ("kind", "zero"),
    [
        ("time", dt.time(0)),
        ("datetime", dt.datetime(1970, 1, 1)),
        ("instant", dt.datetime(1970, 1, 1, tzinfo=dt.timezone.utc)),
        ("duration", dt.timedelta(0)),
    ],
)
def test_no_row_is_cut_and_none_changes_another(holder, kind, zero):
    assert holder({zero: 1}).contains_many(FINE_COLUMNS[kind]).tolist() == [True, False, False]


@pytest.mark.parametrize(
    "array",
    [
        *(np.array([5000, 10**6 + 1], f"{kind}8[ns]") for kind in "Mm"),
        *(np.array([-5, 7], f"{kind}8[{unit}]") for kind in "Mm" for unit in ("D", "s", "us")),
        *(np.array([1, 5000], dtype) for dtype in ("M8[M]", "M8[3h]", "M8[ps]", "m8[Y]", ">M8[s]")),
        *(np.array([2**50, 1], dtype) for dtype in ("M8[s]", "M8[D]", "m8[s]")),
    ],
    ids=lambda array: str(array.dtype),
)
def test_an_array_and_its_scalars_find_each_other(array):
    singly, at_once = CuckooTable(zip(array, range(2), strict=True)), CuckooTable()
    at_once.set_many(array, range(2))
    for table in singly, at_once, pickle.loads(pickle.dumps(at_once)), copy.deepcopy(at_once):
        assert table.get_many(array) == [table[scalar] for scalar in array] == [0, 1]
        table.set_many(array, 5)
        assert list(table.values()) == [5, 5]


@pytest.mark.parametrize("dtype", ["M8[ns]", "m8[ns]", "M8[D]"])
def test_what_one_library_stores_every_other_finds(dtype):
    array = np.array([19_723_000, 1] if "ns" in dtype else [19_723, 1], dtype)
    columns = [array, pl.Series(array), pa.array(array), pd.Series(pa.array(array).to_pylist())]
    for stored, asked in itertools.product(columns, repeat=2):
        table = CuckooTable()
        table.set_many(stored, [0, 1])
        assert table.get_many(asked) == [0, 1] and jaccard(stored, asked) == 1
        assert CuckooTable(zip(array, [0, 1], strict=True)).get_many(asked) == [0, 1]
        assert find_duplicates(stored, against=asked, method="exact").keep == []


def test_a_missing_key_is_shown_with_its_nanoseconds():
    with pytest.raises(KeyError, match=r"00:00:00\.000000001") as caught:
        CuckooTable().get_many(NANOSECONDS[1:])
    key = caught.value.args[0]
    assert isinstance(key, dt.datetime) and pickle.loads(pickle.dumps(key)) == pd.Timestamp(1)


def test_a_stored_key_compares_with_its_array():
    array = np.array([1000, 2000], "M8[ns]")
    first, second = CuckooTable.fromkeys(array)
    assert (array == first).tolist() == (array < second).tolist() == [True, False]


def test_the_passes_of_a_repeated_hour_are_two_keys():
    hours = pd.date_range("2024-10-26 22:00", periods=6, freq="h", tz="Europe/Oslo", unit="us")
    for column in hours, pa.array(hours), list(pa.array(hours)), pl.Series(pa.array(hours)):
        table = CuckooTable()
        table.set_many(column, range(6))
        assert table.get_many(column) == [table[hour] for hour in hours] == list(range(6))


def test_values_keep_the_types_of_their_library():
    array = np.array([1000], "M8[ns]")
    for column, kind in (array, np.datetime64), (pd.Series(array), pd.Timestamp):
        assert type(read_cells(column, "values")[0]) is kind
    assert type(read_cells(pl.Series(array), "values")[0]) is dt.datetime


def test_nanoseconds_need_no_pandas():
    code = """
import pickle, polars as pl
for kind in pl.Time, pl.Datetime("ns"), pl.Datetime("ns", "UTC"), pl.Duration("ns"):
    column = pl.Series([1001, 1, 1000]).cast(kind)
    table = unihash.CuckooTable()
    table.set_many(column, [3, 1, 2])
    table = pickle.loads(pickle.dumps(table))
    assert table.get_many(column) == [3, 1, 2] and [table[k] for k in sorted(table)] == [1, 2, 3]
    print(min(table))
assert "pandas" not in sys.modules
"""
    assert run_elsewhere(code, 0).decode().splitlines() == [
        "00:00:00.000000001",
        "1970-01-01 00:00:00.000000001",
        "1970-01-01 00:00:00.000000001+00:00",
        "0:00:00.000000001",
    ]


@every_fine_column
def test_records_a_nanosecond_apart_are_distinct(column):
    assert find_duplicates(column.to_frame(), method="exact").keep == [0, 1, 2]


@every_fine_column
def test_rows_of_parquet_a_nanosecond_apart_are_distinct(column, tmp_path):
    pl.DataFrame({"at": pl.concat([column, column[1:2]])}).write_parquet(tmp_path / "in.parquet")
    assert [row["group"] for row in deduplicated(tmp_path)] == ["2", "1", "3", "1"]


def test_a_time_beyond_python_changes_no_other_row_of_parquet(tmp_path):
    column = pa.array([0, 2**48, 0], pa.timestamp("ms", "UTC"))
    pyarrow.parquet.write_table(pa.table({"at": column}), tmp_path / "in.parquet")
    first, _beyond, last = deduplicated(tmp_path)
    assert first == last == {"at": "1970-01-01 00:00:00+00:00", "group": "1"}


def deduplicated(folder):
    source, result = folder / "in.parquet", folder / "out.json"
    assert not main(["dedupe", str(source), "--method=exact", "-o", str(result)])
    return json.loads(result.read_text())


def test_lists_a_nanosecond_apart_have_other_signatures():
    signatures = MinHash().signatures(FINE_COLUMNS["list"])
    assert (signatures == MinHash().signatures([[each] for each in NANOSECONDS.to_numpy()])).all()
    assert len(np.unique(signatures, axis=0)) == 3


def test_the_fields_of_a_key_keep_their_values():
    hashed = ByValue().draw(2**64, 0)
    structured = np.array([(1, 1000)], [("n", "i8"), ("at", "M8[ns]")])
    moment = dt.datetime(1970, 1, 1, microsecond=1)
    assert CuckooTable({(1, moment): 5}).get_many(structured) == [5]
    assert read_cells(np.array([([1000],)], [("at", "M8[ns]", 1)]), "keys") == [([moment],)]
    levels = pd.MultiIndex.from_arrays([pd.array([2**53 + 1, None], object), [moment, moment]])
    assert hashed.many(levels).tolist() == [hashed((2**53 + 1, moment)), hashed((None, moment))]


def test_a_duration_is_no_number():
    durations = np.array([1000], "m8[ns]")
    with pytest.raises(TypeError, match="real numbers"):
        CosineIndex(1, 0.5).query_many([list(durations)])
    for call in SimHash().to_hex, SimHashIndex().query_many:
        with pytest.raises(TypeError, match="timedelta64"):
            call(durations)
    frames = np.rec.fromarrays([durations], names="a"), pl.DataFrame({"a": durations})
    first, second = (FeatureHasher().fit_transform(frame) for frame in frames)
    assert first.nnz == 1 and (first != second).nnz == 0
