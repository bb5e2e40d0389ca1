"""factorize, isin and join, against DuckDB and pandas."""

import os

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.support import interrupted
from tests.tables.int_support import refused
from unihash import InputError, factorize, isin, join

COLUMNS = {
    "int": lambda picks: pa.array(picks * 10**12),
    "small": lambda picks: pa.array(picks % 5, pa.int8()),
    "float": lambda picks: pa.array(picks / 2),
    "time": lambda picks: pa.array(picks.astype("M8[s]")),
    "text": lambda picks: pa.array([f"key {pick}" * (pick % 4) for pick in picks], pa.string()),
}
every_shape = pytest.mark.parametrize(
    "names", ["int", "float", "time", "text", "int small", "text int", "small text time float"]
)


def frame(names, length, seed):
    rng = np.random.default_rng(seed)
    picks, columns = rng.integers(0, 700, length), {}
    for name in names.split():
        nulls = pa.array(rng.random(length) < 0.03)
        columns[name] = pa.compute.if_else(nulls, None, COLUMNS[name](picks))
    return pa.table(columns)


def keys_of(table):
    return table if table.num_columns > 1 else table[0]


@every_shape
def test_factorize_and_isin_against_pandas(names):
    table, among = frame(names, 5000, 0), frame(names, 300, 1)
    rows = table.to_pandas(types_mapper=pd.ArrowDtype)
    codes, uniques = factorize(keys_of(table))
    expected = rows.groupby(names.split(), sort=False).ngroup().fillna(-1)
    assert codes.tolist() == expected.tolist()
    assert factorize(uniques)[0].tolist() == list(range(codes.max() + 1))
    assert join(keys_of(table), uniques, "left")[1].tolist() == codes.tolist()
    others = among.to_pandas(types_mapper=pd.ArrowDtype).dropna().drop_duplicates()
    found = rows.merge(others, how="left", indicator=True)["_merge"] == "both"
    assert isin(keys_of(table), keys_of(among)).tolist() == found.tolist()


@every_shape
@pytest.mark.parametrize("how", ["inner", "left", "outer"])
@pytest.mark.parametrize("lengths", [(3000, 900), (200, 3000), (0, 5), (5, 0)])
def test_join_against_duckdb(names, how, lengths):
    sides = [frame(names, length, seed) for seed, length in enumerate(lengths)]
    database = duckdb.connect()
    for name, side in zip("ab", sides, strict=True):
        database.register(name, side.append_column("row", pa.array(np.arange(len(side)))))
    condition = " and ".join(f'a."{name}" = b."{name}"' for name in names.split())
    expected = database.sql(
        f"select coalesce(a.row, -1), coalesce(b.row, -1) from a {how.replace('outer', 'full')} "
        f"join b on {condition} order by a.row nulls last, b.row"
    ).fetchall()
    left, right = join(*map(keys_of, sides), how)
    assert list(zip(left.tolist(), right.tolist(), strict=True)) == expected


def test_isin_goes_by_name_and_join_by_position():
    ours, theirs = {"a": [1, 2], "b": [2, 1]}, {"b": [1], "a": [2]}
    assert isin(ours, theirs).tolist() == [False, True]
    assert [rows.tolist() for rows in join(ours, theirs)] == [[0], [0]]
    refused(InputError, isin, {"a": [1], "c": [1]}, theirs, words="column 'b'")
    refused(InputError, join, ours, [1], words="one column, not 2")
    refused(TypeError, join, ours, {"a": [1], "b": ["x"]}, words="column 1 of the left.*row 0")
    refused(ValueError, join, ours, ours, "right", words="how must be")


@pytest.mark.parametrize(
    ("keys", "codes", "uniques"),
    [
        (np.array([0.5, 1, 0.5]), [0, 1, 0], [0.5, 1]),
        ([2**63 + 5, 1, None], [0, 1, -1], [2**63 + 5, 1]),
        ([np.True_, np.False_, np.True_], [0, 1, 0], [1, 0]),
        (["a", b"a"], [0, 1], ["a", b"a"]),
        ((5, 6, 5), [0, 1, 0], [5, 6]),
        ([(1, "a"), None, (1, None), (1, "a")], [0, -1, -1, 0], [(1, "a")]),
        (np.array([[1, 2], [2, 1], [1, 2]]), [0, 1, 0], [[1, 2], [2, 1]]),
        (np.ma.array([[1, 2], [2, 1]], mask=[[0, 1], [0, 0]]), [-1, 0], [(2, 1)]),
        (pd.MultiIndex.from_tuples([(1, "a"), (1, "a")]), [0, 0], [(1, "a")]),
        ({"a": [None, None], "b": [1, 2]}, [-1, -1], []),
        ([], [], []),
    ],
)
def test_what_factorize_reads(keys, codes, uniques):
    assert [column.tolist() for column in factorize(keys)] == [codes, uniques]


def test_a_join_that_cannot_fit_is_refused_before_it_allocates(monkeypatch):
    monkeypatch.setattr(os, "sysconf", lambda name: 2**15)  # a machine of 1 GiB
    same = np.zeros(10**6, np.int64)
    refused(MemoryError, join, same, same, words="result of this join needs 14,901")


def test_ctrl_c_stops_a_long_call():
    pairs = np.random.default_rng(0).integers(0, 2**40, (6_000_000, 2))
    with interrupted(0.02):
        factorize(pairs)
