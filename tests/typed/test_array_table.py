"""Typed values, and the calls that all three unboxed tables have."""

import collections
import datetime as dt
import gzip
import io
import pickle
import threading

import dask.base
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pydantic
import pytest

import unihash
from tests.support import run_elsewhere
from tests.tables.int_support import every_scheme, refused
from tests.typed.support import every_kind
from unihash import ArraySet, ArrayTable, CuckooTable, FormatError, InputError, IntTable, StrTable
from unihash.testing import check_table

# Users keep parts on disk, so these must never change.
PINNED = [[0, 3, 5, 6], [1, 2, 7, 8, 10], [4, 9, 11]]

every_table = pytest.mark.parametrize(
    ("make", "key_of"),
    [(IntTable, int), (StrTable, str), (ArrayTable, lambda i: (i, str(i)))],
    ids=["IntTable", "StrTable", "ArrayTable"],
)


@every_scheme
def test_it_conforms(scheme):
    check_table(ArrayTable, scheme=scheme, key_dtype=int, value_dtype=int)


@pytest.mark.parametrize("op", ["sum", "min", "max", "first", "last"])
@pytest.mark.parametrize(
    "dtype", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8", "m8[s]"]
)
def test_aggregates_against_pandas(op, dtype):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"a": rng.integers(0, 60, 20_000), "b": rng.integers(0, 60, 20_000)})
    values, table = rng.integers(0, 6, 20_000).astype(dtype), ArrayTable(value_dtype=dtype)
    for part in slice(9000), slice(9000, 9010), slice(9010, None):
        table.aggregate_many(frame[part], values[part], op)
    expected = frame.assign(value=values).groupby(["a", "b"], sort=False)["value"].agg(op)
    assert list(table) == list(expected.index) and np.array_equal(table.to_arrays()[1], expected)


def test_an_op_for_each_column():
    table, day = ArrayTable(), np.datetime64("2024-01-01")
    values = {"n": [1, 2, 3], "seen": day + np.array([5, 0, 1]), "size": [0.5, np.nan, 2]}
    ops = {"seen": "min", "n": "sum", "size": "max"}
    table.aggregate_many(["a", "b", "a"], values, ops)
    assert table["a"] == (4, day + 1, 2.0) and table.most_common(1, by="n")[0][0] == "a"
    assert [key for key, _ in table.most_common(by="size")] == ["a", "b"]
    assert pl.DataFrame(table.to_arrow()).row(0) == ("a", 4, dt.date(2024, 1, 2), 2.0)
    refused(TypeError, table.aggregate_many, ["a"] * 3, values, "sum", words="column 'seen'")
    refused(ValueError, table.merge, table, {"n": "sum"}, words="must name the columns")
    refused(ValueError, table.merge, table, "mean", words="op must be one of")
    refused(ValueError, table.most_common, words="by must be")


def test_vectors():
    vectors = np.random.default_rng(0).random((50, 8), np.float32)
    table = ArrayTable.from_arrays(np.arange(50), vectors)
    assert table.value_dtype == np.dtype((np.float32, (8,))) and table == table.copy()
    for column in vectors, list(vectors), vectors.tolist(), pl.Series(vectors):
        assert table == ArrayTable.from_arrays(range(50), column, value_dtype=table.value_dtype)
    assert np.array_equal(table.get_many([3, 99], default=0), [vectors[3], np.zeros(8)])
    table[3][:] = 0  # a copy
    assert np.array_equal(table.increment(3, np.ones(8)), vectors[3] + 1)
    assert np.array_equal(pl.DataFrame(table.to_arrow())["value"].to_numpy(), table.to_arrays()[1])
    refused(InputError, table.set_many, [1], np.zeros((1, 7)), words="8 columns, not 7")
    too_large = np.repeat([[0], [0], [1e300]], 8, axis=1)
    refused(ValueError, table.set_many, [1, 2, 3], too_large, words="does not fit float32.*row 2")


@pytest.mark.parametrize("size", [2, 50])
@pytest.mark.parametrize(("dtype", "large"), [("u1", 200), ("i8", 2**62), ("f4", 3e38)])
def test_a_sum_that_overflows_changes_nothing(size, dtype, large):
    table = ArrayTable.fromkeys(range(size), (1, large), value_dtype={"n": int, "total": dtype})
    before = table.copy()
    values = {"n": [1, 1, 1], "total": [1, 1, large]}
    refused(OverflowError, table.increment_many, [99, 0, 1], values, words="'total'.*row 2")
    assert list(table.items()) == list(before.items())
    table.check()


def test_values_keep_their_bits_and_counts_are_wide():
    assert np.signbit(ArrayTable({1: -0.0})[1]) and ArrayTable({1: np.nan}) == {1: np.nan}
    assert ArrayTable({1: 0.1}, value_dtype="f4") != {1: 0.1}
    counts = ArrayTable()
    counts.increment_many(np.zeros(300, np.uint8), np.ones(300, np.bool_))
    assert counts == {0: 300}
    refused(ValueError, counts.increment, 0, 0.5, words="does not fit")
    refused(TypeError, ArrayTable, {1: "a"}, words="fixed width")
    assert refused(KeyError, counts.get_many, [0, 300]).args == (300,)


@every_table
@pytest.mark.parametrize("op", ["sum", "min", "max", "first", "last"])
def test_merge(make, key_of, op):
    ours, theirs = (
        {key_of(i): i % 7 for i in range(200)},
        {key_of(i): i % 5 for i in range(100, 300)},
    )
    expected = pd.concat(map(pd.Series, (list(ours.values()), list(theirs.values()))))
    expected = expected.groupby([*range(200), *range(100, 300)]).agg(op)
    overriding = type("Sub", (make,), {"__setitem__": lambda *item: make.__setitem__(*item)})
    for table, other in (
        (make(ours), make(theirs)),
        (make(ours), theirs),
        (overriding(ours), theirs),
    ):
        table.merge(other, op)
        assert table == {key_of(i): value for i, value in expected.items()}


@every_table
def test_most_common_agrees_with_counter(make, key_of):
    table = make({key_of(i): i % 9 - 4 for i in range(100)} | {key_of(100): -(2**63)})
    for n in None, 0, 1, 15, 1000:
        assert table.most_common(n) == collections.Counter(table.to_dict()).most_common(n)


@every_table
def test_increment_loses_no_update(make, key_of):
    table, seen = make(), []

    def count():
        seen.extend([table.increment(key_of(1)) for _ in range(3000)])

    threads = [threading.Thread(target=count) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(seen) == list(range(1, 12_001))
    refused(OverflowError, table.increment, key_of(1), 2**63 - 1)


@every_table
def test_partition_is_even_and_the_same_in_every_process(make, key_of):
    table = make({key_of(i): i for i in range(4000)}, seed=0)
    parts = table.partition(5)
    assert all(700 < len(part) < 900 and part.stats().rehashes == 0 for part in parts)
    assert {key: value for part in parts for key, value in part.items()} == table
    code = "print(sorted(pickle.load(sys.stdin.buffer).partition(5)[2].values()))"
    elsewhere = run_elsewhere(code, 7, pickle.dumps(make(table, seed=9)))
    assert elsewhere.decode().strip() == str(sorted(parts[2].values()))
    assert table.partition(5, seed=1)[2] != parts[2]


def test_a_part_depends_on_the_value_and_not_on_the_dtype():
    def parts(keys, make=ArrayTable):
        return [sorted(part.values()) for part in make.from_arrays(keys, range(12)).partition(3)]

    keys = np.arange(12)
    assert parts(keys, IntTable) == parts(keys.astype("u1")) == parts(keys.astype("f4")) == PINNED
    assert parts(keys.astype("M8[D]")) == parts(keys.astype("M8[D]").astype("M8[ns]"))
    assert parts(keys.astype(str)) == parts(keys.astype(str), StrTable)
    assert parts({"a": keys, "b": -keys}) == parts(np.column_stack([keys, -keys]).astype("i2"))


@every_kind
def test_every_kind_of_key_is_partitioned_and_has_a_token(dtype, key_of):
    items = [(key_of(i), i) for i in range(60)]
    table, twin = (ArrayTable(each, key_dtype=dtype) for each in (items, items[::-1]))
    assert table.partition(4) == twin.partition(4) and min(map(len, table.partition(2))) > 15
    assert dask.base.tokenize(table) == dask.base.tokenize(twin)


@pytest.mark.parametrize("make", [IntTable, ArrayTable, CuckooTable])
def test_equal_tables_have_equal_dask_tokens(make):
    tables = [make({1: 2, 3: 4}), make({3: 4, 1: 2}), make({1: 2, 3: 4}).copy()]
    assert len(set(map(dask.base.tokenize, tables))) == 1
    tables = [make(items) for items in ({1: 2, 3: 4}, {1: 4, 3: 2}, {2: 1, 4: 3}, {1: 2}, {})]
    assert len(set(map(dask.base.tokenize, tables))) == len(tables)


@every_table
def test_frames(make, key_of):
    table = make({key_of(1): 5})
    assert pa.RecordBatchReader.from_stream(table).read_all() == table.to_arrow()
    assert (
        table.to_arrow().column_names[-1] == "value"
        and pl.DataFrame(table.to_arrow()).row(0)[-1] == 5
    )
    assert make().to_arrow().num_rows == 0


def test_pydantic():
    class Model(pydantic.BaseModel):
        ints: IntTable
        words: StrTable
        objects: CuckooTable[str, float]
        typed: ArrayTable[int, float]
        members: ArraySet[tuple[int, str]]

    plain = {"ints": {1: 2}, "words": {"a": 1}, "objects": {"b": 0.5}, "typed": {3: 1.5}}
    model = Model(**plain, members=[(1, "a")])
    assert type(model.ints) is IntTable and model.model_dump() == plain | {"members": [(1, "a")]}
    assert Model.model_validate_json(model.model_dump_json()) == model
    assert Model.model_json_schema()["properties"]["ints"]["type"] == "object"
    assert Model(**dict(model)).ints is model.ints
    with pytest.raises(pydantic.ValidationError, match="ints"):
        Model(**plain | {"ints": {2**70: 1}}, members=[])


@every_table
def test_files_may_be_objects(make, key_of, tmp_path):
    table = make({key_of(i): i for i in range(50)})
    for opener in open, gzip.open, lambda path, mode: open(path, mode, buffering=0):  # noqa: SIM115
        with opener(tmp_path / "table", "wb") as file:
            table.save(file)
        with opener(tmp_path / "table", "rb") as file:
            assert unihash.load(file) == table and not file.closed
    with open(tmp_path / "table", "rb") as file:
        assert unihash.load(file, mmap=True) == table
    (buffer := io.BytesIO()).write(b"head")
    table.save(buffer)
    buffer.seek(4)
    assert unihash.load(buffer) == table
    with pytest.raises(ValueError, match="mmap=True needs"):
        unihash.load(buffer, mmap=True)
    refused(FormatError, unihash.load, io.BytesIO(buffer.getvalue()[4:-1]), words="cut short")
    refused(TypeError, table.save, io.StringIO(), words="binary")


def test_an_endless_stream_of_something_else_is_refused():
    endless = type("Zeros", (), {"read": lambda self, size: bytes(size)})()
    refused(FormatError, unihash.load, endless, words="not a unihash file")


@every_kind
def test_a_damaged_mapped_file_gives_answers_or_a_format_error(dtype, key_of, tmp_path):
    keys, rng = list(map(key_of, range(25))), np.random.default_rng(0)
    ArrayTable.from_arrays(keys, range(25), key_dtype=dtype, seed=1).save(tmp_path / "whole")
    whole, answered = np.fromfile(tmp_path / "whole", np.uint8), 0
    for trial in range(60):
        damaged = whole.copy()
        damaged[rng.integers(len(whole) // 2, len(whole), 4)] = rng.integers(0, 256, 4)
        damaged.tofile(tmp_path / str(trial))
        for read in lambda t: t.get_many(keys, 0), lambda t: list(t.items()), ArrayTable.to_dict:
            try:
                answered += len(read(unihash.load(tmp_path / str(trial), mmap=True))) > 0
            except FormatError:
                continue
    assert answered > 60


def test_mistakes_point_to_the_right_call():
    table = StrTable({"x": 3})
    with pytest.warns(UserWarning, match="merge"):
        table.increment_many(collections.Counter(x=100))
    assert table == {"x": 4}
    frame = pd.DataFrame({"a": [1], "b": [2]})
    refused(InputError, IntTable().increment_many, frame, words="ArrayTable")
    for make in IntTable, ArrayTable:
        refused(TypeError, make.fromkeys, [1, 2], words="needs a value.*ArraySet")
