"""What all four indexes do alike."""

import copy
import enum
import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import unihash
from tests.similarity.oracles import KINDS
from tests.support import interrupted, run_elsewhere
from unihash import CosineIndex, EuclideanIndex, Match, MinHash, MinHashIndex, SimHash, SimHashIndex
from unihash.similarity import _index
from unihash.similarity._engine import stored_items

STORED = Path(__file__).parent.parent / "stored"


@pytest.fixture(params=KINDS)
def name(request):
    return request.param


@pytest.fixture
def make(name):
    return KINDS[name][0]


@pytest.fixture
def items(name):
    return KINDS[name][1](700)


@pytest.fixture
def index(make, items):
    index = make()
    index.add_many(range(len(items)), items)
    return index


def test_answers_do_not_depend_on_how_the_entries_came(make, items, index):
    grown = make()
    for id, item in enumerate(items):
        grown.add(id, items[0])
        grown.add("passing", item)
        grown.add(id, item)
        grown.remove("passing")
    assert [grown.query(item) for item in items[::5]] == index.query_many(items[::5])
    assert grown.pairs() == index.pairs()


def test_pairs_are_the_hits_of_the_entries_themselves(items, index):
    hits = [(i, j, apart) for i, found in enumerate(index.query_many(items)) for j, apart in found]
    assert [(i, i, 0) for i in range(700)] == [hit for hit in hits if hit[0] == hit[1]]
    assert index.pairs() == sorted(hit for hit in hits if hit[0] < hit[1])
    assert len(index.pairs()) > 300


def test_results_are_sequences_over_arrays(items, index):
    found, pairs = index.query_many(items), index.pairs()
    listed = list(found)
    assert (found[-1], found[5:1:-2], len(found)) == (listed[-1], listed[5:1:-2], 700)
    assert isinstance(found[0][0], Match)
    assert all(hits == sorted(hits, key=lambda hit: hit.distance) for hits in listed)
    flat = [(i, *match) for i, hits in enumerate(listed) for match in hits]
    assert list(zip(*found.to_arrays(), strict=True)) == flat
    assert list(zip(*pairs.to_arrays(), strict=True)) == list(pairs)
    assert pickle.loads(pickle.dumps(found)) == found != listed[::-1]
    assert "695 more" in repr(found)
    with pytest.raises(IndexError):
        found[700]
    for id in range(700):
        index.remove(id)
    assert found == listed


@pytest.mark.parametrize("limit", [0, 1, 2])
def test_limit_keeps_the_nearest(items, index, limit):
    assert index.query_many(items, limit) == [hits[:limit] for hits in index.query_many(items)]
    assert index.query(items[0], limit=limit) == index.query(items[0])[:limit]


def test_an_empty_index_and_an_empty_batch(make, items, index):
    empty = make()
    empty.add_many([], [])
    assert (len(empty), empty.query(items[0]), empty.pairs(), index.query_many([])) == (
        0,
        [],
        [],
        [],
    )
    assert empty.query_many(items) == [[]] * 700
    assert pickle.loads(pickle.dumps(empty)).stats().size == 0


def test_ids_come_back_as_plain_ints_and_strs(make, items):
    colour = enum.Enum("Colour", {"RED": "red"}, type=str)
    given = [np.int8(1), "1", np.str_("x"), colour.RED, "", "\ud800", 2**64, -(2**63), "a\0"]
    plain = [1, "1", "x", "red", "", "\ud800", 2**64, -(2**63), "a\0"]
    index = make()
    index.add(0, items[1])
    assert "1" not in index and 2**64 not in index
    index.remove(0)
    index.add_many(given, [items[0]] * len(given))
    for each in index, pickle.loads(pickle.dumps(index)):
        found = [match.id for match in each.query(items[0])]
        assert (found, list(map(type, found))) == (plain, list(map(type, plain)))
    assert not any(id in index for id in (1.5, None, [1], 0))
    index.add_many(np.array([2**64 - 1], np.uint64), items[:1])
    assert 2**64 - 1 in index and -1 not in index


def test_a_bad_batch_changes_nothing(items, index):
    before = index.pairs()
    with pytest.raises(TypeError, match="an id must be an int or a str"):
        index.add_many([0, 1.5], items[5:7])
    with pytest.raises(TypeError, match="not one str"):
        index.add_many("ab", items[5:7])
    with pytest.raises(ValueError, match="3 ids for 2 items"):
        index.add_many(range(3), items[5:7])
    with pytest.raises((TypeError, ValueError)):
        index.add_many(range(2), [items[5], None])
    with pytest.raises(KeyError):
        index.remove("absent")
    assert (list(index), index.pairs()) == (list(range(700)), before)


def test_ctrl_c_while_the_ids_are_entered_changes_nothing(items, index, monkeypatch):
    def enter_and_stop(table, ids, slots, enter=stored_items._set_many):
        enter(table, ids, slots)
        raise KeyboardInterrupt

    before = index.pairs()
    with monkeypatch.context() as patch:
        patch.setattr(stored_items, "_set_many", enter_and_stop)
        with pytest.raises(KeyboardInterrupt):
            index.add_many(range(500, 1200), items)
    assert (699 in index, 700 in index, len(index), index.pairs()) == (True, False, 700, before)


def test_ctrl_c_stops_a_long_search():
    fingerprints = np.random.default_rng(0).integers(0, 2**64, 2_000_000, np.uint64)
    index = SimHashIndex(18)
    index.add_many(range(len(fingerprints)), fingerprints)
    with interrupted(0.1):
        index.query_many(fingerprints)
    assert index.query(fingerprints[7], limit=1) == [(7, 0)]


UNDER_A_CAP = """
import resource
import numpy as np
batches = np.random.default_rng(0).integers(0, 2**64, (100, 20_000), np.uint64)
# A first call imports modules, and an import that runs out of memory can raise SystemError.
unihash.SimHashIndex().add_many(range(20_000), batches[0])
index = unihash.SimHashIndex()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for allowance in range(2, 40, 3):  # MiB, so that different allocations fail
    resource.setrlimit(resource.RLIMIT_AS, (used + allowance * 2**20, resource.RLIM_INFINITY))
    try:
        while size := len(index) + 20_000:
            index.add_many(range(len(index), size), batches[len(index) // 20_000])
    except MemoryError:
        assert len(index) == size - 20_000
resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
positions, ids, _ = index.query_many(batches.ravel()[:size]).to_arrays()
print(positions.tolist() == ids.tolist() == list(index) == list(range(size - 20_000)) != [])
"""


@pytest.mark.caps_memory
def test_running_out_of_memory_loses_nothing():
    assert run_elsewhere(UNDER_A_CAP, 0) == b"True\n"


def test_copies_cost_linear_time_and_their_pairs_are_refused(make, items):
    index, count = make(), 100_000
    index.add(0, items[0])
    _, row = index._present()
    index._add(np.arange(count), row.take(np.zeros(count, int)))
    assert len(index.query(items[0])) == count
    with pytest.raises(MemoryError, match="4,999,950,000 matches"):
        index.pairs()
    for id in range(count - 2):
        index.remove(id)
    assert index.pairs() == [(count - 2, count - 1, 0)]


def test_a_result_is_refused_when_it_outgrows_the_memory(monkeypatch):
    index = SimHashIndex(64)
    index.add_many(range(1000), range(1000))
    monkeypatch.setattr(os, "sysconf", lambda name: 4096)
    for search in index.pairs, lambda: index.query_many(range(1000)):
        with pytest.raises(MemoryError, match="matches or more"):
            search()
    assert index.query_many(range(1000), limit=1) == [[(i, 0)] for i in range(1000)]


def test_churn_keeps_memory_and_candidates_steady(items, index):
    before = index.stats().nbytes
    for _ in range(2000):
        index.add("churn", items[0])
        index.query(items[0])
    assert index.stats().nbytes < 2.5 * before
    assert index.stats().candidates_per_query < 2 * 700


def test_the_number_of_entries_is_limited(items, index, monkeypatch):
    monkeypatch.setattr(_index, "MAX_ENTRIES", 700)
    with pytest.raises(OverflowError, match="at most 700"):
        index.add(700, items[0])


def test_threads_share_an_index(make, items, index):
    shared = make()

    def work(part):
        for first in range(part * 50, 700, 200):
            shared.add_many(range(first, first + 50), items[first : first + 50])
            shared.add(f"own {part}", items[first])
            assert (first, 0) in shared.query_many(items[first : first + 40])[0]
            shared.remove(f"own {part}")
            shared.merge(shared)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert list(map(set, shared.query_many(items))) == list(map(set, index.query_many(items)))


def test_merge_adds_and_replaces(make, items, index):
    first, second = make(), make()
    first.add_many(range(500), items[:400] + items[:100])
    second.add_many(range(400, 700), items[400:])
    first.merge(second)
    assert (first.pairs(), len(second)) == (index.pairs(), 300)


@pytest.mark.parametrize(
    ("first", "second", "item", "named"),
    [
        (SimHashIndex(), SimHashIndex(simhash=SimHash(seed=1)), "text", "simhash"),
        (SimHashIndex(), SimHashIndex(simhash=SimHash(32)), "text", "simhash"),
        (SimHashIndex(), SimHashIndex(4), "text", "max_distance"),
        (SimHashIndex(), MinHashIndex(), "text", "kind"),
        (MinHashIndex(), MinHashIndex(minhash=MinHash(seed=1)), "text", "minhash"),
        (MinHashIndex(), MinHashIndex(bands=2, rows=7), "text", "bands"),
        (CosineIndex(2, 0.9), CosineIndex(2, 0.9, seed=1), [1, 2], "seed"),
        (EuclideanIndex(2, 1), EuclideanIndex(2, 2), [1, 2], "radius"),
    ],
)
def test_unlike_indexes_do_not_merge(first, second, item, named):
    first.add(1, item)
    second.add(2, item)
    with pytest.raises(ValueError, match=f"differ in {named}"):
        first.merge(second)
    assert (list(first), list(second)) == ([1], [2])


def test_a_copy_is_independent(items, index):
    twin = copy.copy(index)
    twin.remove(0)
    assert (0 in index, 0 in twin, repr(twin)) == (True, False, repr(index).replace("700", "699"))


@pytest.mark.parametrize("mmap", [False, True])
def test_a_loaded_index_answers_alike(items, index, mmap, tmp_path):
    index.remove(3)
    index.save(tmp_path / "index")
    loaded = unihash.load(tmp_path / "index", mmap=mmap)
    assert (loaded.query_many(items), loaded.pairs()) == (index.query_many(items), index.pairs())
    if mmap:
        for change in lambda: loaded.add(0, items[0]), lambda: loaded.remove(0):
            with pytest.raises(TypeError, match="read-only"):
                change()
        loaded = copy.copy(loaded)
    loaded.add(3, items[3])
    assert (3, 0) in loaded.query(items[3])


@pytest.mark.parametrize("kind", [SimHashIndex, MinHashIndex])
def test_another_process_finds_what_was_saved(kind, tmp_path):
    index, item, path = kind(), ["some", "features", ("of", "many"), b"types"], str(tmp_path / "i")
    index.add("id", item)
    index.save(path)
    assert run_elsewhere(f"print(unihash.load({path!r}).query({item})[0].id)", 12345) == b"id\n"


def test_a_file_with_an_id_twice_is_damaged(index, tmp_path):
    index._engine.entries.ids[1] = 0
    index.save(tmp_path / "index")
    with pytest.raises(unihash.FormatError, match="twice"):
        unihash.load(tmp_path / "index")


@pytest.mark.parametrize(
    ("stem", "query", "expected"),
    [
        ("simhash_index", "the quick brown fox jumps over the lazy dog", [("fox", 0)]),
        ("simhash_index_256", "the quick brown fox jumps over the lazy dog", [("fox", 0)]),
        ("minhash_index", "the quick brown fox jumps over the lazy dog", [("fox", 0)]),
        ("cosine_index", [3, 4, 0], [(1, 0), (2, pytest.approx(0.04))]),
        ("euclidean_index", [3, 4, 0], [(1, 0), (2, pytest.approx(2**0.5))]),
    ],
)
def test_what_was_stored_still_opens(stem, query, expected):
    assert unihash.load(STORED / f"{stem}.unihash").query(query) == expected
    assert pickle.loads((STORED / f"{stem}.pickle").read_bytes()).query(query) == expected
