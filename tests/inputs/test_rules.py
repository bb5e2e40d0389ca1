"""Nulls, refusals and warnings, and what reading a container may cost."""

import dataclasses
import itertools
import sys
import tracemalloc
import warnings

import dask.bag
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

from tests.inputs.calls import KEY_CALLS, RECORD_CALLS, VECTOR_CALLS
from tests.similarity.oracles import PlainTable
from tests.support import run_elsewhere
from unihash import (
    BloomFilter,
    CosineIndex,
    CuckooTable,
    FeatureHasher,
    IntTable,
    InvertedIndex,
    MinHash,
    MinHashIndex,
    MinimalPerfectHash,
    PerfectMap,
    SimHash,
    SimHashIndex,
    find_duplicates,
)
from unihash._base import limits
from unihash.dedupe import find_duplicates_dask
from unihash.families import ByValue, IPTuple, Polynomial, Tabulation

SHOPS = {
    "n": ["Harbour Inn", "Zeta Motors", "Harbour Inn", "Olive Deli"],
    "t": ["Ayr", "Rye", "Ayr", "Ely"],
}


class Unknown:
    def __str__(self):
        raise AssertionError("it was passed through str()")


def peak_memory(call, argument):
    call(argument)  # which may import
    tracemalloc.start()
    try:
        call(argument)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("frame", [pl.DataFrame, pa.table, pd.DataFrame])
def test_a_frame_is_deduplicated_by_row(frame):
    assert find_duplicates(frame(SHOPS)).keep == [0, 1, 3]
    reordered = frame(dict(reversed(SHOPS.items())))
    found = find_duplicates(frame(SHOPS), against=reordered, threshold=1)
    assert [(i, j) for i, j, _ in found.pairs] == [(0, 0), (0, 2), (1, 1), (2, 0), (2, 2), (3, 3)]


def test_records_are_read_by_their_fields():
    person = dataclasses.make_dataclass("CustomerAccountRecord", ["first_name", "last_name"])
    assert not find_duplicates([person("Ann", "Wu"), person("Bob", "Li")]).pairs
    one = {"name": "Ann Wu", "home": {"street": "High St", "town": "Ayr"}, "tags": {"x", "y", "z"}}
    other = {
        "tags": {"z", "y", "x"},
        "home": {"town": "Ayr", "street": "High St"},
        "name": "Ann Wu",
    }
    assert list(find_duplicates([one, {"name": "Bob"}, other]).pairs) == [(0, 2, 1.0)]
    bag = dask.bag.from_sequence(enumerate([one, {"name": "Bob"}, other]), npartitions=3)
    assert find_duplicates_dask(bag).compute(scheduler="sync") == [(0, 2, 1.0)]


def test_records_that_lack_some_fields_keep_their_order():
    records = [{"a": "Harbour", "c": "Ayr"}, {"a": "Harbour", "b": "Inn"}, {"c": "Ayr", "b": "Inn"}]
    texts = [" ".join(record.values()) for record in records]
    options = {"method": "cosine", "threshold": 0.1}
    assert find_duplicates(records, **options).pairs == find_duplicates(texts, **options).pairs


def test_a_null_is_none():
    gappy = pa.array([1, None, 2**53 + 1])
    bloom = BloomFilter(100)
    bloom.update([0, 1, 2**53 + 1])
    table = IntTable({0: 0, 1: 1, 2**53 + 1: 2})
    strict = BloomFilter(100, family=Tabulation())
    strict.update(table)
    for holder in bloom, table, strict:
        assert holder.contains_many(gappy).tolist() == [True, False, True]
    with pytest.raises(KeyError, match="None"):
        table.get_many(gappy)
    for store in strict.update, table.add_many, SimHashIndex().query_many:
        with pytest.raises(TypeError, match=r"None.*\(row 1\)"):
            store(gappy)
    assert table.delete_many(gappy) == 2 and dict(table) == {0: 0}
    assert not find_duplicates(pa.array(["Harbour Inn", None, "Zeta", None])).pairs


@pytest.mark.parametrize("call", VECTOR_CALLS.values(), ids=VECTOR_CALLS)
@pytest.mark.parametrize("gap", [None, [1.0, None, 1.0]])
def test_a_null_among_vectors_is_named(call, gap):
    rows = [[1.0, 2.0, 3.0]] * 2 + [gap] + [[1.0, 2.0, 3.0]] * 4
    filled = [row or [None] * 3 for row in rows]
    masked = np.ma.masked_invalid(np.array(filled, float))
    chunks = pa.chunked_array([rows[:1], rows[1:]])
    for container in rows, pl.Series(rows), chunks, masked, pl.DataFrame(filled, orient="row"):
        with pytest.raises(ValueError, match=r"no null.*\(row 2\)"):
            call(container)


@pytest.mark.parametrize(
    "call",
    [
        ByValue().draw(9).many,
        BloomFilter(9).update,
        MinimalPerfectHash,
        lambda cells: IntTable().contains_many([1, 2, cells[2]]),
        lambda cells: PerfectMap(zip(cells, cells, strict=True)),
        lambda cells: SimHashIndex().add_many(cells, [1, 2, 3]),
        lambda cells: SimHashIndex().query_many([1, *cells[1:]]),
        MinHash().signatures,
        lambda cells: SimHash().fingerprints([[cell] for cell in cells], threads=2),
        lambda cells: InvertedIndex((i, [cell]) for i, cell in enumerate(cells)),
        lambda cells: CosineIndex(1, 0.5).query_many([[1], [2], cells[2:]]),
        find_duplicates,
        lambda cells: find_duplicates([("shop", cell) for cell in cells]),
        lambda cells: find_duplicates(pd.DataFrame({"cell": cells})),
    ],
)
def test_an_unknown_value_is_named_with_its_row(call):
    with pytest.raises(TypeError, match=r"Unknown.*\(row 2\)$"):
        call(["a", "b", Unknown()])


def test_the_row_counts_from_the_start_of_a_stream():
    with pytest.raises(TypeError, match=r"\(row 70000\)"):
        BloomFilter(9).update(itertools.chain(range(70_000), [Unknown()]))


@pytest.mark.parametrize("name", [*KEY_CALLS, *RECORD_CALLS, *VECTOR_CALLS])
def test_an_unknown_or_lazy_container_is_named(name):
    call = (KEY_CALLS | RECORD_CALLS | VECTOR_CALLS)[name]
    for container in Unknown(), pl.LazyFrame(SHOPS):
        with pytest.raises(TypeError, match=type(container).__name__):
            call(container)


@pytest.mark.parametrize("frame", [pl.DataFrame, pa.table, pa.record_batch])
def test_a_frame_is_no_column_and_no_mapping(frame):
    square = frame({"a": [1, 2], "b": [3, 4]})
    for call in BloomFilter(9).contains_many, SimHash().fingerprints, CuckooTable, PerfectMap:
        with pytest.raises(TypeError, match=type(square).__name__):
            call(square)


def test_an_arrow_scalar_is_not_answered_as_absent():
    for holder in BloomFilter(9), PerfectMap({"a": 1}):
        for key in pa.scalar("a"), (1, pa.scalar("a")):
            with pytest.raises(TypeError, match="StringScalar"):
                key in holder  # noqa: B015
    index = SimHashIndex()
    index.add("a", 1)
    assert pa.scalar("a") in index


def test_a_trailing_nul_makes_another_key():
    assert len(MinimalPerfectHash(pl.Series(["k", "k\0"]))) == 2


def test_the_columns_of_a_sparse_matrix_are_its_features():
    minhash = MinHash()
    first, second = minhash.signatures(sparse.csr_array([[1, 1, 0, 0], [0, 0, 1, 1]]))
    assert minhash.jaccard(first, second) == 0
    untidy = sparse.csr_matrix(([1.0, 0.0, 2.0, -2.0, 0.5], [3, 1, 2, 2, 3], [0, 5]), (1, 4))
    assert (minhash.signatures(untidy) == minhash.signature([3])).all()
    assert SimHash().fingerprint(untidy) == SimHash().fingerprint({3: 1.5}) and untidy.nnz == 5
    weights = [0.1, 0.2, 0.3, 1e-20]  # whose sums need the exact sign
    exact = SimHash().fingerprint(dict(enumerate(weights)))
    assert SimHash().fingerprint(sparse.csr_array([weights])) == exact
    with pytest.raises(ValueError, match=r"weight of 1 must be finite.*\(row 0\)"):
        SimHash().fingerprints(sparse.csr_array([[1, np.nan]]))


WEIGHTS = {"tea": 2.6, "milk": 0.3}


@pytest.mark.parametrize(
    ("item", "features"),
    [
        (list(WEIGHTS.items()), list(WEIGHTS.items())),
        (WEIGHTS.items(), list(WEIGHTS.items())),
        ([("tea", 2)], [("tea", 2)]),
        (pd.Series(WEIGHTS), [2.6, 0.3]),
        (pd.Series([7, 7, 9]).value_counts(), [2, 1]),
    ],
)
def test_weights_that_are_read_as_features_draw_a_warning(item, features):
    with pytest.warns(UserWarning, match=r"pass dict\(") as caught:
        fingerprint = SimHash().fingerprint(item)
        FeatureHasher().transform([item])
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert fingerprint == SimHash().fingerprint(dict.fromkeys(features, 1))


@pytest.mark.parametrize(
    "item", [[("a", "b")], [(1, 2)], [(0.5, 1.5)], [("age", 31), "tea"], pd.Series([4, 9]), ()]
)
def test_ordinary_features_draw_none(item):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert SimHash().fingerprint(item) == SimHash().fingerprint(dict.fromkeys(item, 1))


def test_one_long_text_does_not_widen_the_others():
    texts = pl.Series(["short note"] * 20_000 + ["long page " * 20_000])
    assert peak_memory(MinHash().signatures, texts) < 20_000_000


@pytest.mark.parametrize(
    "make", [pa.array, pl.Series, np.array, lambda keys: pd.array(keys, "string[pyarrow]")]
)
@pytest.mark.parametrize("family", [ByValue(), Polynomial(), IPTuple()], ids=repr)
def test_buffers_are_read_with_no_object_for_a_key(make, family):
    column = make([f"10.0.{i // 256}.{i % 256}" for i in range(20_000)])
    blocks = []

    def count_blocks(frame, event, argument):
        blocks.append(sys.getallocatedblocks())

    function = family.draw(2**64, 0)
    function.many(column)
    sys.setprofile(count_blocks)
    try:
        function.many(column)
    finally:
        sys.setprofile(None)
    assert max(blocks) - blocks[0] < 1000


def test_what_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "memory_limit", lambda: 2**25)
    for endless in itertools.count(), range(10**12), range(10**30), np.broadcast_to(1, 10**12):
        with pytest.raises(MemoryError):
            Tabulation().draw(9).many(endless)


@pytest.mark.parametrize("library", ["polars", "pandas", "pyarrow", "numpy"])
def test_no_other_library_is_imported(library):
    column = {"polars": "Series", "pandas": "Series"}.get(library, "array")
    code = f"""
import {library}
column = {library}.{column}(["tea", "milk"])
before = set(sys.modules)
unihash.BloomFilter(9).update(column)
unihash.find_duplicates({library}.DataFrame(column) if "{column}" == "Series" else column)
print(*set(sys.modules) - before)
"""
    assert not {"polars", "pandas", "pyarrow", "scipy"} & set(
        run_elsewhere(code, 0).decode().split()
    )


def test_finished_sketches_come_back_from_a_list_column():
    wide = SimHash(128)
    for index, sketches in [
        (MinHashIndex(), MinHash().signatures(SHOPS["n"][1:])),
        (SimHashIndex(simhash=wide), wide.fingerprints(SHOPS["n"][1:])),
    ]:
        index.add_many(range(3), SHOPS["n"][1:])
        for column in pl.Series(sketches), pa.array(list(sketches)), pd.Series(list(sketches)):
            assert index.query_many(column) == [[(row, 0)] for row in range(3)]
        assert index.query(pl.Series(sketches[1])) == [(1, 0)]


def test_an_arrow_map_is_a_mapping_and_a_struct_is_no_pair():
    maps = pa.array([list(WEIGHTS.items())], pa.map_(pa.string(), pa.float64()))
    assert SimHash().fingerprints(maps).tolist() == [SimHash().fingerprint(WEIGHTS)]
    with pytest.raises(TypeError, match="column of structs"):
        CuckooTable(pa.array([WEIGHTS]))


def test_a_mapped_file_of_ints_may_be_larger_than_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "memory_limit", lambda: 2**24)
    bloom = BloomFilter(9)
    bloom.update(np.memmap(tmp_path / "zeros", np.int64, "w+", shape=2**22))
    assert 0 in bloom


def test_a_sparse_matrix_that_is_a_dict_stays_one_to_a_table():
    assert CuckooTable(sparse.dok_array([[0, 5]])) == {(0, 1): 5}


@pytest.mark.parametrize("table_class", [CuckooTable, PlainTable])
def test_update_reads_what_the_constructor_reads(table_class):
    for items in pa.array([[1, 2], [3, None]]), pd.Series([2, None], [1, 3], dtype="Int64"):
        table = table_class()
        table.update(items, name=4)
        assert dict(table) == {1: 2, 3: None, "name": 4}
    with pytest.raises(TypeError, match="not a column of structs"):
        table.update(pl.Series([{"a": 1, "b": 2}]))
