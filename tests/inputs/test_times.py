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
from unihash.families import AnyKey, Builtin, ByValue, HashFamily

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
    array = spellings(dtype)[0]
    for stored, asked in itertools.product(spellings(dtype), repeat=2):
        table = CuckooTable()
        table.set_many(stored, [0, 1])
        assert table.get_many(asked) == [0, 1] and jaccard(stored, asked) == 1
        assert CuckooTable(zip(array, [0, 1], strict=True)).get_many(asked) == [0, 1]
        assert find_duplicates(stored, against=asked, method="exact").keep == []


class Overriding(CuckooTable):
    """Its batches are loops."""

    def __contains__(self, key):
        return super().__contains__(key)

    def __setitem__(self, key, value):
        super().__setitem__(key, value)


def spellings(dtype):
    array = np.array([19_723_000, 1] if "ns" in dtype else [19_723, 1], dtype)
    return [array, pl.Series(array), pa.array(array), pd.Series(pa.array(array).to_pylist())]


@pytest.mark.parametrize("dtype", ["M8[ns]", "m8[ns]", "M8[D]"])
@pytest.mark.parametrize("kind", [CuckooTable, Overriding])
@pytest.mark.parametrize("family", [AnyKey(), ByValue(), Builtin()], ids=repr)
def test_no_time_is_stored_twice(dtype, kind, family):
    for stored, asked in itertools.product(spellings(dtype), repeat=2):
        table = kind.fromkeys(stored, 0, family=family)
        keys = list(table)
        table.set_many(asked, [1, 2])
        assert list(table.items()) == list(zip(keys, [1, 2], strict=True))
        assert PerfectMap(table, family=family).get_many(asked) == [1, 2]
        assert table.delete_many(asked) == 2 and not table


@pytest.mark.parametrize("holder", [PerfectMap, CuckooTable])
def test_a_midnight_does_not_find_its_day(holder):
    midnights = pl.Series([dt.datetime(1970, 1, 2)])
    for day in np.datetime64(1, "D"), dt.date(1970, 1, 2):
        assert not holder({day: 1}).contains_many(midnights).any()


def test_single_keys_are_those_of_a_dict():
    day, fine = np.datetime64(1, "D"), np.datetime64(1, "ns")
    keys = [day, day.item(), pd.Timestamp(day), fine, pd.Timestamp(fine)]
    for stored, asked in itertools.product(keys, repeat=2):
        assert (asked in CuckooTable({stored: 1})) == (asked in {stored: 1})
    function = AnyKey().draw(2**64, 0)
    assert [function(key) for key in keys] == [function(hash(key)) for key in keys]


def test_a_family_of_the_users_gets_only_the_type_of_the_column():
    class ByTicks(HashFamily):
        def draw(self, buckets, seed=None):
            return lambda day: hashed((int(day.astype(np.int64)), seed)) % buckets

    hashed, table = ByValue().draw(2**64, 0), CuckooTable(family=ByTicks())
    days = np.arange(100).astype("M8[D]")
    table.set_many(days[:50], 1)
    assert table.contains_many(days).sum() == 50


def test_a_missing_key_is_shown_with_its_nanoseconds():
    with pytest.raises(KeyError, match=r"00:00:00\.000000001"):
        CuckooTable().get_many(NANOSECONDS[1:])


def test_the_passes_of_a_repeated_hour_are_two_keys():
    hours = pd.date_range("2024-10-26 22:00", periods=6, freq="h", tz="Europe/Oslo", unit="us")
    for column in hours, pa.array(hours), list(pa.array(hours)), pl.Series(pa.array(hours)):
        table = CuckooTable()
        table.set_many(column, range(6))
        assert table.get_many(column) == [table[hour] for hour in hours] == list(range(6))


def test_keys_and_values_keep_the_types_of_their_library():
    array = np.array([1000], "M8[ns]")
    for column, kind in [
        (array, np.datetime64),
        (pd.Series(array), pd.Timestamp),
        (pa.array(array), pd.Timestamp),
        (pa.array(array.astype("M8[us]")), dt.datetime),
        (pl.Series(array), dt.datetime),
        (pl.Series(array + 1), np.datetime64),
    ]:
        table = CuckooTable()
        table.set_many(column, column)
        assert set(map(type, [*table, *table.values(), *CuckooTable.fromkeys(column)])) == {kind}


def test_a_plain_array_does_not_import_masked_arrays():
    code = """
import numpy as np
before = "numpy.ma" in sys.modules  # as it is before NumPy 2
unihash.CuckooTable.fromkeys(np.arange(3)).get_many(np.arange(3, dtype=np.int32))
unihash.MinHash().signatures(np.eye(2, dtype=int))
unihash.SimHash().to_hex(np.ones(64, bool))
unihash.CosineIndex(2, 0.5).query_many(np.eye(2))
print(before == ("numpy.ma" in sys.modules))
"""
    assert run_elsewhere(code, 0).strip() == b"True"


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
        "1970-01-01T00:00:00.000000001",
        "1970-01-01 00:00:00.000000001+00:00",
        "1 nanoseconds",
    ]


@every_fine_column
def test_records_a_nanosecond_apart_are_distinct(column):
    assert find_duplicates(column.to_frame(), method="exact").keep == [0, 1, 2]


@every_fine_column
def test_rows_of_parquet_a_nanosecond_apart_are_distinct(column, tmp_path):
    pl.DataFrame({"at": pl.concat([column, column[1:2]])}).write_parquet(tmp_path / "in.parquet")
    assert [row["group"] for row in deduplicated(tmp_path)] == ["2", "1", "3", "1"]


@every_fine_column
def test_parquet_files_of_two_schemas_are_merged_to_the_nanosecond(column, tmp_path):
    *sources, result = (str(tmp_path / f"{name}.parquet") for name in ("a", "b", "out"))
    pl.DataFrame({"at": column[:1], "n": np.int8([1])}).write_parquet(sources[0])
    pl.DataFrame({"at": column[1:], "n": [1, 1]}).write_parquet(sources[1])
    assert not main(["dedupe", *sources, "--method=exact", "-o", result])
    assert pl.read_parquet(result)["at"].equals(column)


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
    nested = np.array([([1000],)], [("at", "M8[ns]", 1)])
    assert read_cells(nested, "keys") == [([np.datetime64(moment)],)]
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
