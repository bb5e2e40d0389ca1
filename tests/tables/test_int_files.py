"""IntTable in files and pickles."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest

import unihash
from tests.tables.int_support import (
    GREATEST,
    LEAST,
    SCHEMES,
    every_scheme,
    random_keys,
    refused,
    rewritten,
    snapshot,
)
from tests.tables.support import FiveLines
from unihash import FormatError, IntTable
from unihash.families import MultiplyShift, Scaled

STORED = Path(__file__).parents[1] / "stored"
ITEMS = {LEAST: 1, GREATEST: 2} | {256 * i: -i for i in range(40)}


class Labelled(IntTable):
    label = None


def options_of(table):
    return table.scheme, table.family, table.seed


@every_scheme
@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize("family", [None, MultiplyShift(), Scaled()])
def test_a_file_keeps_the_very_layout(scheme, family, mapped, tmp_path):
    table = IntTable(ITEMS, scheme=scheme, family=family, seed=-(2**70))
    table.save(tmp_path / "table")
    loaded = unihash.load(tmp_path / "table", mmap=mapped)
    assert snapshot(loaded) == snapshot(table)
    assert (options_of(loaded), loaded.stats()) == (options_of(table), table.stats())
    writable = loaded.copy() if mapped else loaded
    writable.add_many(range(1, 200))
    assert writable == ITEMS | dict.fromkeys(range(1, 200), 1)


@pytest.mark.parametrize("mode", ["r+", "w+", "c", "no", 2])
def test_a_writable_mapping_is_refused(mode, tmp_path):
    IntTable(ITEMS).save(tmp_path / "table")
    with pytest.raises(ValueError, match="a mapped file is read-only"):
        unihash.load(tmp_path / "table", mmap=mode)
    assert unihash.load(tmp_path / "table", mmap="r") == ITEMS


def test_a_mapped_table_is_read_only(tmp_path):
    IntTable(ITEMS).save(tmp_path / "table")
    table = unihash.load(tmp_path / "table", mmap=True)
    for change, *arguments in [
        (table.__setitem__, 0, 0),
        (table.setdefault, 5, 0),
        (table.pop, 0),
        (table.update, {0: 0}),
        (table.add_many, [0]),
        (table.delete_many, [0]),
        (table.reserve, 99),
        (table.popitem,),
        (table.shrink,),
        (table.clear,),
    ]:
        refused(TypeError, change, *arguments, words="read-only")
    table.save(tmp_path / "table")
    assert unihash.load(tmp_path / "table") == pickle.loads(pickle.dumps(table)) == table == ITEMS


def test_a_users_family_pickles_and_save_says_so(tmp_path):
    table = Labelled(ITEMS, scheme="hopscotch", family=FiveLines())
    table.label = table
    refused(TypeError, table.save, tmp_path / "table", words="FiveLines.*pickle")
    for twin in pickle.loads(pickle.dumps(table)), copy.deepcopy(table):
        assert twin.label is twin
        assert (twin, twin.scheme, twin.seed) == (ITEMS, "hopscotch", table.seed)
        assert (type(twin), type(twin.family)) == (Labelled, FiveLines)


def test_stored_tables_open():
    pickled = pickle.loads((STORED / "int_tables.pickle").read_bytes())
    for scheme, table in zip(SCHEMES, pickled, strict=True):
        loaded = unihash.load(STORED / f"int_table_{scheme}.unihash")
        assert options_of(loaded) == options_of(table) == (scheme, unihash.families.ByValue(), 7)
        assert loaded == table == ITEMS


@pytest.mark.parametrize(
    "fields",
    [
        {"buckets": 2**31},
        {"buckets": 0},
        {"size": 10**9},
        {"size": 3},
        {"scheme": "linear"},
        {"draw": 1, "rehashes": 1},
        {"seed": "no"},
    ],
)
def test_fields_that_do_not_fit_the_arrays_are_refused(fields, tmp_path):
    path = rewritten(IntTable(ITEMS, seed=0), tmp_path, fields)
    refused(FormatError, unihash.load, path, words="damaged")


def test_a_stray_bit_in_a_bitmap_is_refused(tmp_path):
    table = IntTable(scheme="hopscotch")
    neighbors = np.ones(table.stats().buckets, np.uint32)
    path = rewritten(table, tmp_path, neighbors=neighbors)
    refused(FormatError, unihash.load, path, words="bitmap")


@every_scheme
@pytest.mark.parametrize("is_full", [False, True])
def test_lookups_survive_any_bytes_in_a_mapped_file(scheme, is_full, tmp_path):
    table = IntTable(ITEMS, scheme=scheme)
    arrays = {
        name: random_keys(array.size).astype(array.dtype).reshape(array.shape)
        for name, array in table._slot_array().arrays.items()
    }
    if not is_full:
        arrays["slots"][:] = LEAST
    path = rewritten(table, tmp_path, **arrays)
    refused(FormatError, unihash.load, path)
    mapped = unihash.load(path, mmap=True)
    assert not mapped.contains_many(range(3000)).any()
    assert 5 not in mapped
    assert len(mapped.to_arrays()[0]) <= len(mapped) == mapped.stats().size
    assert len(list(mapped)) == 1 + is_full * len(arrays["slots"])
    refused(AssertionError, mapped.check)
