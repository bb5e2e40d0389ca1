"""UUIDs, dates, paths, enums and addresses: one value everywhere, and saved."""

import copy
import datetime as dt
import enum
import ipaddress
import itertools
import json
import pickle
import uuid
from pathlib import Path, PurePosixPath, PureWindowsPath

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import unihash
from tests.storage.everyday import HOLDERS, INDEXES, KEYS, OSLO, bloom_of
from tests.support import ROOT, run_elsewhere
from unihash import FormatError, InvertedIndex, MinimalPerfectHash, PerfectMap, SimHashIndex
from unihash._base.everyday import spelling
from unihash.families import ByValue

STORED = ROOT / "tests" / "stored" / "everyday"
every_holder = pytest.mark.parametrize("name", HOLDERS)
hashed = ByValue().draw(2**64, 0)


class Colour(enum.Enum):
    RED, GREEN = 1, 2


class Access(enum.Flag):
    READ, WRITE = 1, 2


def reloaded(saveable, folder, mmap=False):
    saveable.save(folder / "saved")
    return unihash.load(folder / "saved", mmap=mmap)


def revision(path):
    data = path.read_bytes()
    return json.loads(data[24 : 24 + int.from_bytes(data[12:16], "little")])["revision"]


@every_holder
def test_they_are_found_after_every_way_of_storing(name, tmp_path):
    make, knows = HOLDERS[name]
    keys = [*KEYS, Colour.RED, Access.READ | Access.WRITE, Access(0)]
    keys = [key for key in keys if copy.copy(key) == key]  # Python 3.10 drops an IPv6 scope there
    made = make(keys)
    again = reloaded(reloaded(made, tmp_path, mmap=True), tmp_path)
    for holder in made, again, pickle.loads(pickle.dumps(made)), copy.deepcopy(again):
        assert all(knows(holder, keys))


@every_holder
def test_the_stored_samples_open(name):
    knows = HOLDERS[name][1]
    assert all(knows(unihash.load(STORED / f"{name}.unihash"), KEYS))
    assert all(knows(pickle.loads((STORED / f"{name}.pickle").read_bytes()), KEYS))


@every_holder
def test_only_files_that_need_it_have_revision_2(name, tmp_path):
    for keys, due in ([1, "a"], 1), (KEYS, 1 if name in ("bloom", "perfect_hash") else 2):
        reloaded(HOLDERS[name][0](keys), tmp_path).save(tmp_path / "again")
        assert revision(tmp_path / "saved") == revision(tmp_path / "again") == due


@pytest.mark.parametrize("zone", ["UTC", "Asia/Kathmandu"])
def test_the_values_are_those_of_every_process_and_time_zone(zone, monkeypatch):
    monkeypatch.setenv("TZ", zone)
    code = (
        "from tests.storage.everyday import KEYS\n"
        "print(unihash.families.ByValue().draw(2**64, 0).many(KEYS).tolist())"
    )
    pinned = json.loads((STORED / "by_value.json").read_text())
    assert json.loads(run_elsewhere(code, len(zone))) == pinned


def test_no_key_collides_with_another_or_with_its_own_parts():
    lookalikes = [spelling(key) for key in KEYS if spelling(key)]
    lookalikes += [str(key) for key in KEYS[:2]] + [KEYS[0].int, KEYS[0].bytes, "a/b", 1, "RED"]
    keys = [*KEYS, *lookalikes, *Colour]
    keys += itertools.product(keys, repeat=2)
    assert len(set(hashed.many(keys))) == len(set(keys))


@pytest.mark.parametrize(
    "alike",
    [
        [dt.date(2020, 1, 1), np.datetime64("2020-01-01"), np.datetime64("2020")],
        [
            dt.datetime(2020, 1, 1, 5),
            np.datetime64("2020-01-01T05", "ns"),
            pd.Timestamp(2020, 1, 1, 5),
        ],
        [pd.Timestamp(1), np.datetime64(1, "ns")],
        [dt.datetime(2020, 1, 1, 1, tzinfo=OSLO), pd.Timestamp("2020-01-01", tz="UTC")],
        [dt.timedelta(-7), np.timedelta64(-1, "W"), pd.Timedelta(days=-7)],
        [dt.time(5, tzinfo=dt.timezone.utc), dt.time(6, tzinfo=dt.timezone(dt.timedelta(hours=1)))],
        [Path("a//b/"), PurePosixPath("a/./b")],
        [PureWindowsPath("C:/A"), PureWindowsPath("c:\\a")],
        [ipaddress.ip_address("::1"), ipaddress.ip_address("0::01")],
        [enum.IntEnum("Level", "LOW").LOW, 1],
    ],
    ids=lambda alike: str(alike[0]),
)
def test_one_value_in_several_forms_is_one_key(alike):
    assert len(set(map(hashed, alike))) == 1
    for stored, asked in itertools.permutations(alike, 2):
        assert PerfectMap({(stored, 0): 1, 2: 2}).get((asked, 0)) == 1


@pytest.mark.parametrize("name", ["bloom", "perfect_map", "simhash_index"])
@pytest.mark.parametrize("zone", [None, "Europe/Oslo"])
def test_columns_of_times_agree_through_a_repeated_hour(name, zone, tmp_path):
    hours = pd.date_range("2024-10-26 22:00", periods=6, freq="h", tz=zone).as_unit("ns")
    columns = [hours, pd.Series(hours), pa.array(hours), pl.Series(pa.array(hours))]
    columns += [hours.tz_convert("UTC") if zone else hours.to_numpy()]
    for stored in columns:
        if name == "perfect_map":
            made = PerfectMap(zip(stored, range(6), strict=True))
        else:
            made = HOLDERS[name][0](stored)
        loaded = reloaded(made, tmp_path)
        for asked in columns:
            assert len(MinimalPerfectHash(asked)) == 6
            cells = asked.to_pylist() if isinstance(asked, pa.Array) else list(asked)
            assert all(cell in made and cell in loaded for cell in cells)


def test_nanoseconds_are_never_cut_off():
    assert hashed(np.datetime64(1000, "ps")) == hashed(pd.Timestamp(1)) != hashed(pd.Timestamp(0))
    times = np.array([1, 2], "M8[ns]")
    for column in times, pd.Series(times), pl.Series(times), pa.array(times):
        assert bloom_of(column) == bloom_of(list(times)) != bloom_of(times[:1])
    zoned = pl.Series(times).dt.replace_time_zone("UTC")
    assert bloom_of(zoned) == bloom_of([pd.Timestamp(tick, tz="UTC") for tick in (1, 2)])
    with pytest.raises(TypeError, match="whole microseconds"):
        SimHashIndex().add(times[0], 1)


def test_a_file_keeps_types_and_zones_and_a_pickle_keeps_subclasses(tmp_path):
    values = [*KEYS, dt.datetime(2024, 10, 27, 2, 30, fold=1, tzinfo=OSLO), [Colour.RED]]
    loaded = reloaded(PerfectMap(enumerate(values)), tmp_path)
    assert [repr(loaded[i]) for i in range(len(values))] == list(map(repr, values))
    stamped = PerfectMap({1: pd.Timestamp(2020, 1, 1)})
    assert type(reloaded(stamped, tmp_path)[1]) is dt.datetime
    assert type(pickle.loads(pickle.dumps(stamped))[1]) is pd.Timestamp


def test_a_file_imports_no_enum_but_a_pickle_does(tmp_path):
    mapping = PerfectMap({Colour.GREEN: 1})
    mapping.save(tmp_path / "colours")
    with pytest.raises(AssertionError, match=r"FormatError.*enum 'Colour'.*import it first"):
        run_elsewhere(f"unihash.load({str(tmp_path / 'colours')!r})", 0)
    code = "print(*pickle.load(sys.stdin.buffer))"
    assert run_elsewhere(code, 0, pickle.dumps(mapping)) == b"Colour.GREEN\n"


def test_an_enum_is_found_where_it_has_moved(tmp_path):
    mapping = PerfectMap({enum.Enum("Moved", "HERE THERE", module="gone").THERE: 1})
    assert reloaded(mapping, tmp_path) == mapping
    _namesake = enum.Enum("Moved", "HERE")
    with pytest.raises(FormatError, match="has 2 enums of that name"):
        unihash.load(tmp_path / "saved")


@pytest.mark.parametrize("make", INDEXES.values(), ids=INDEXES)
def test_ids_come_back_in_every_answer(make):
    pairs = [(1, 2), (3, 4)]  # which NumPy would take for a matrix
    index = make(pairs)
    index.merge(make(KEYS[:1]))
    assert [pair[:2] for pair in index.pairs()] == list(
        itertools.combinations([*pairs, KEYS[0]], 2)
    )
    index.remove((1, 2))
    assert list(index) == [(3, 4), KEYS[0]] and [1] not in index and object() not in index


def test_the_inverted_index_sorts_ids_of_every_type():
    days = [dt.date(2020, month, 1) for month in (1, 2, 10)]
    ids = [-1, 2**70, "a", b"a", (1, None), (1, 2), (1, "a"), uuid.UUID(int=9), *days]
    assert InvertedIndex((id, ["t"]) for id in reversed(ids)).postings("t") == ids
