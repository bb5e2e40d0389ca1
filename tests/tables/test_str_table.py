"""StrTable's keys, families, memory and files."""

import collections
import copy
import pickle
import sys
import tracemalloc

import numpy as np
import pyarrow as pa
import pytest

import unihash
from tests.support import STORED, run_elsewhere
from tests.tables.int_support import LEAST, random_keys, refused, rewritten, snapshot
from tests.tables.support import Answers, FiveLines
from unihash import FormatError, IntTable, StrTable, families
from unihash.testing import check_table

ODD = ["", b"", "\0", "\0\0", b"\0", "a", b"a", "\ud83d\ude42", "🙂", "\udc80", b"\xff", "é" * 200]
ITEMS = {key: -i for i, key in enumerate([*ODD, *(f"word {i}" for i in range(40))])}


def words(count):
    return [f"{i:x}." * (1 + i % 5) for i in range(count)]


def test_keys_of_every_size_that_differ_in_one_byte(instruction_set):
    keys = [b"k" * size for size in (*range(300), 2**16 - 1, 2**16)]
    keys += [b"k" * at + b"j" + b"k" * (size - at - 1) for size in range(40) for at in range(size)]
    table = StrTable.from_arrays(pa.array(keys), range(len(keys)))
    table.check()
    assert table.to_dict() == dict(zip(keys, range(len(keys)), strict=True))
    assert table.get_many(keys).tolist() == [table[key] for key in keys] == list(range(len(keys)))


@pytest.mark.parametrize("spelling", ["{:06}", "{:06} and a long ending"])
def test_keys_with_one_tag_and_one_home_are_told_apart(spelling, instruction_set):
    keys = [spelling.format(i) for i in range(60_000)]
    hashes = families.ByValue().draw(2**64, 0).many(keys)
    buckets = StrTable(seed=0).stats().buckets
    marks = (hashes ^ hashes >> np.uint64(32)) % 2**22 * buckets
    marks += families.ByValue().draw(buckets, 0).many(keys)
    order = np.argsort(marks)
    twins = np.flatnonzero(np.diff(marks[order]) == 0)
    assert len(twins)
    for one, other in ((keys[order[at]], keys[order[at + 1]]) for at in twins):
        table = StrTable({one: 7}, seed=0)
        assert other not in table and table.get_many([other, one], -1).tolist() == [-1, 7]
        assert table.factorize([other, one, other]).tolist() == [1, 7, 1]
        assert table.get_many([other, one]).tolist() == [table[other], table[one]] == [1, 7]
        assert StrTable(seed=0).factorize([one, other, other, one]).tolist() == [0, 1, 1, 0]


def test_it_passes_the_checks_for_any_table():
    check_table(StrTable)


def test_what_equals_a_string_finds_it():
    table = StrTable({np.str_("a"): 1, np.bytes_(b"b"): 2})
    assert [type(key) for key in sorted(table, key=table.get)] == [str, bytes]
    assert (table[collections.UserString("a")], table[memoryview(b"b")]) == (1, 2)
    assert not any(key in table for key in (b"a", "b", 1, None, ("a",)))
    table.update(c=3)
    assert table == {"a": 1, b"b": 2, "c": 3}
    assert StrTable() == IntTable() != table != IntTable({1: 1, 2: 2, 3: 3})


def test_what_is_no_string_is_refused():
    table = StrTable(ITEMS)
    for key in ["a"], bytearray(b"a"), np.array(["a"]), pa.scalar("a"):
        refused(TypeError, table.get, key)
    refused(TypeError, table.__setitem__, 1, 1, words="str or bytes, not int 1")
    refused(TypeError, table.home, None, words="str or bytes")
    refused(TypeError, table.get_many, "word", words="not one str")
    refused(TypeError, table.get_many, ["a", 1.5], words=r"float 1\.5 \(row 1\)")
    refused(TypeError, table.contains_many, np.arange(3), words="str or bytes, not int")
    refused(TypeError, table.set_many, pa.array(["new", None]), 0, words=r"None \(row 1\)")
    refused(ValueError, table.set_many, ["new"], [1, 2], words="1 keys, but 2 values")
    refused(TypeError, table._start, IntTable._codec, IntTable()._slot_array())
    assert refused(KeyError, table.get_many, pa.array(["a", "zz", None])).args == ("zz",)
    assert table == ITEMS


@pytest.mark.parametrize(
    "text",
    [b"\x80", b"\xc3", b"\xc0\x80", b"\xe0\x80\x80", b"\xf4\x90\x80\x80", b"\xf8\x88\x80\x80"],
)
def test_a_column_of_text_that_is_not_utf8_is_refused(text):
    table = StrTable(ITEMS)
    for padded in text, b"eight or more " + text + b" of plain bytes":
        column = pa.array([b"new", padded]).view(pa.string())
        refused(ValueError, table.factorize, column, words="not UTF-8")
    table.check()
    assert table == ITEMS


STRING_FAMILIES = ["ByValue", "AnyKey", "Polynomial", "FNV1a", "Cryptographic"]


@pytest.mark.parametrize(
    "family", [FiveLines(), *(getattr(families, n)() for n in STRING_FAMILIES)]
)
def test_the_family_places_the_keys(family):
    keys = words(3000)
    table = StrTable(family=family, seed=5, capacity=100_000)
    table.set_many(keys, 0)
    function = family.draw(table.stats().buckets, 5)
    assert table.stats().rehashes == 0
    assert list(map(table.home, keys)) == list(map(function, keys))


def test_a_family_of_addresses_finds_no_other_text():
    table = StrTable({"10.0.0.1": 1, "::1": 2, "0::1": 3}, family=families.IPTuple())
    assert table.get_many(["::1", "tea", b"::1", "0::1", None], -1).tolist() == [2, -1, -1, 3, -1]
    assert "tea" not in table and table.delete_many(["tea", "::1"]) == 1
    refused(ValueError, table.increment_many, ["10.0.0.2", "tea"], words="tea")
    refused(TypeError, StrTable(family=families.MultiplyShift()).update, {"a": 1}, words="ints")
    assert table == {"10.0.0.1": 1, "0::1": 3}


def test_a_family_with_one_answer_is_slow_but_right():
    keys, table = words(5000), StrTable(family=Answers())
    assert table.factorize(keys + keys).tolist() == [*range(5000)] * 2
    assert table.stats().overflow == 5000 - 4 and table.delete_many(keys[::2]) == 2500
    table.shrink()
    table.check()
    assert table == {key: i for i, key in enumerate(keys) if i % 2}


def test_a_table_built_from_arrays_takes_the_bytes_and_24_more():
    keys = pa.array(words(100_000))
    tracemalloc.start()
    table = StrTable.from_arrays(keys, 0)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert table.nbytes < sys.getsizeof(table) < held < keys.buffers()[2].size + 24 * len(keys)


@pytest.mark.parametrize("in_batches", [False, True])
def test_removed_keys_give_their_room_back(in_batches):
    table = StrTable.from_arrays(words(500), 0)
    sizes = []
    for turn in range(60):
        passing = [f"{turn} {i} " * 20 for i in range(100)]
        table.set_many(passing, 1)
        table.delete_many(passing) if in_batches else list(map(table.pop, passing))
        sizes.append(table.nbytes)
    assert max(sizes[30:]) <= 1.5 * max(sizes[:5])
    table.shrink()
    assert table.nbytes == StrTable.from_arrays(words(500), 0).nbytes
    assert table == dict.fromkeys(words(500), 0)


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize("family", [None, families.FNV1a(), families.StringHash(base=1)])
def test_a_file_keeps_the_layout_and_no_removed_key(family, mapped, tmp_path):
    table = StrTable(ITEMS | {"a secret": 1}, family=family, seed=3)
    assert (table.stats().overflow > 0) == (family == families.StringHash(base=1))
    del table["a secret"]
    table.save(tmp_path / "table")
    assert b"a secret" not in (tmp_path / "table").read_bytes()
    loaded = unihash.load(tmp_path / "table", mmap=mapped)
    assert snapshot(loaded) == snapshot(table)
    if mapped:
        refused(TypeError, loaded.factorize, ["a"], words="read-only")
    for writable in loaded.copy() if mapped else loaded, table:
        writable.save(tmp_path / "again")
        assert writable.factorize(["new", "a"]).tolist() == [len(ITEMS), ITEMS["a"]]
        writable.check()


class Labelled(StrTable):
    label = None


def test_pickles(tmp_path):
    table = Labelled(ITEMS, family=FiveLines())
    table.label = table
    refused(TypeError, table.save, tmp_path / "table", words="FiveLines.*pickle")
    for twin in pickle.loads(pickle.dumps(table)), copy.deepcopy(table):
        assert twin.label is twin and (twin, twin.seed, type(twin)) == (ITEMS, table.seed, Labelled)
    table = StrTable(ITEMS, family=families.AnyKey())
    refused(TypeError, table.save, tmp_path / "table", words="differently in each process")
    code = "print(pickle.load(sys.stdin.buffer)['word 3'])"
    assert int(run_elsewhere(code, 5, pickle.dumps(table))) == ITEMS["word 3"]


@pytest.mark.parametrize("read", [list, repr, StrTable.to_arrays, StrTable.copy, pickle.dumps])
def test_a_mapped_key_that_is_not_utf8_is_a_format_error(read, tmp_path):
    StrTable({"some key": 1}).save(tmp_path / "table")
    damaged = (tmp_path / "table").read_bytes().replace(b"some key", b"some\xffkey")
    (tmp_path / "table").write_bytes(damaged)
    refused(unihash.FormatError, read, unihash.load(tmp_path / "table", mmap=True), words="UTF-8")


def test_stored_tables_open():
    *pickled, keys = pickle.loads((STORED / "str_tables.pickle").read_bytes())
    for name, table in zip(("ByValue", "FNV1a"), pickled, strict=True):
        loaded = unihash.load(STORED / f"str_table_{name.lower()}.unihash")
        assert (loaded.family, loaded.seed) == (table.family, 7) == (getattr(families, name)(), 7)
        assert loaded == table == ITEMS
    assert keys == list(ITEMS)
    # In this file the fixed function had no second choice, which left keys in overflow.
    assert loaded.stats().overflow
    loaded.increment_many(list(ITEMS))
    loaded.check()
    assert loaded == {key: value + 1 for key, value in ITEMS.items()}


def test_damage_that_the_checksums_miss_is_found_and_does_no_harm(tmp_path):
    table = StrTable(ITEMS, seed=0)
    slots, arena = (table._saved_state()[name] for name in ("slots", "arena"))
    is_used = slots[:, :1] != LEAST
    for arrays in [
        {"arena": arena[:-1]},
        {"arena": arena[:0]},
        {"arena": np.append(arena, np.uint8(0))},
        {"arena": np.full_like(arena, 255)},
        {"arena": np.full_like(arena, 254)},
        {"arena": np.frombuffer(arena.tobytes().replace(b"word 1", b"word 2"), np.uint8)},
        {"slots": np.where(is_used, slots ^ 2**50, slots)},
        {"slots": np.where(is_used, slots + 2**39, slots)},
        {"slots": random_keys(slots.size).reshape(slots.shape)},
    ]:
        path = rewritten(table, tmp_path, **arrays)
        refused(FormatError, unihash.load, path, words="damaged")
        mapped = unihash.load(path, mmap=True)
        assert len(mapped.get_many(list(ITEMS), 0)) >= len(mapped.to_arrays()[0])
        refused(AssertionError, mapped.check)
