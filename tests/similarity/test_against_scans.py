"""The calls of all four indexes, against plain scans of what `index[id]` gives."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import unihash
from benchmarks.suite import neighbours
from tests.similarity.oracles import KINDS, bits_apart, groups_in
from tests.support import interrupted, machine_settings
from unihash import CosineIndex, EuclideanIndex, MinHashIndex, SimHashIndex

DISTANCES = {
    "SimHashIndex": bits_apart,
    "MinHashIndex": lambda a, b: np.mean(a != b),
    "CosineIndex": lambda a, b: 1 - np.dot(a, b) / np.linalg.norm(a) / np.linalg.norm(b),
    "EuclideanIndex": lambda a, b: np.linalg.norm(a - b),
}
ITEMS = {name: make_items(120) for name, (_, make_items) in KINDS.items()}

every_kind = pytest.mark.parametrize("name", KINDS)
ids, picks = st.integers(0, 90) | st.sampled_from("ab"), st.integers(0, 119)


def filled(name, items):
    index = KINDS[name][0]()
    index.add_many(range(len(items)), items)
    return index


def assert_nearest(hits, distances, k):
    """`distances` is by id, oldest first. Rounding may reorder those that are all but equal."""
    expected = sorted(distances.items(), key=lambda hit: round(hit[1], 6))[:k]
    assert [id for id, _ in hits] == [id for id, _ in expected]
    assert [apart for _, apart in hits] == pytest.approx([d for _, d in expected], abs=1e-6)


class AnyIndex(RuleBasedStateMachine):
    """Which of the 120 items are near each other is learnt once, from an index built in one go."""

    @initialize(name=st.sampled_from(list(KINDS)))
    def start(self, name):
        self.items, self.distance, self.model = ITEMS[name], DISTANCES[name], {}
        self.index, self.whole = KINDS[name][0](), filled(name, ITEMS[name])
        self.near = list(map(dict, self.whole.query_many(self.items)))

    def hits(self, pick):
        found = [(id, self.near[pick][p]) for id, p in self.model.items() if p in self.near[pick]]
        return sorted(found, key=lambda hit: hit[1])

    def enter(self, id, pick):
        self.model.pop(id, None)
        self.model[id] = pick

    @rule(id=ids, pick=picks)
    def add(self, id, pick):
        self.index.add(id, self.items[pick])
        self.enter(id, pick)

    @rule(first=st.integers(0, 50), count=st.sampled_from([2, 20, 70]))
    def add_many(self, first, count):
        self.index.add_many(range(count), self.items[first : first + count])
        for id in range(count):
            self.enter(id, first + id)

    @rule(id=ids, pick=picks)
    def add_if_new(self, id, pick):
        hits = self.hits(pick)
        assert self.index.add_if_new(id, self.items[pick]) == (hits[0] if hits else None)
        if not hits:
            self.enter(id, pick)

    @rule(step=st.integers(1, 9))
    def remove_many(self, step):
        gone = list(self.model)[::step]
        self.index.remove_many(gone + gone)
        self.model = {id: pick for id, pick in self.model.items() if id not in gone}

    @rule(count=st.sampled_from([1, 9, 80]), threads=st.integers(1, 3))
    def query_many(self, count, threads):
        found = self.index.query_many(self.items[:count], threads=threads)
        assert found == list(map(self.hits, range(count)))

    @rule(first=st.integers(0, 110), count=st.sampled_from([1, 9]), k=st.integers(0, 9))
    def nearest(self, first, count, k):
        found = self.index.nearest_many(self.items[first : first + count], k)
        assert found[0] == self.index.nearest(self.items[first], k)
        for pick, hits in enumerate(found, first):
            query = self.whole[pick]
            distances = {id: self.distance(query, self.whole[p]) for id, p in self.model.items()}
            assert_nearest(hits, distances, k)

    @rule()
    def groups(self):
        pairs = [(id, *hit) for id, pick in self.model.items() for hit in self.hits(pick)]
        assert self.index.groups() == groups_in(self.model, pairs)

    @rule()
    def reload(self):
        self.index = pickle.loads(pickle.dumps(self.index))

    @invariant()
    def agrees(self):
        assert list(self.index) == list(self.model) == list(reversed(self.index))[::-1]
        for id, pick in list(self.model.items())[-2:]:
            assert np.array_equal(self.index[id], self.whole[pick])
            assert self.index.query(self.items[pick]) == self.hits(pick)


AnyIndex.TestCase.settings = machine_settings(60, steps=20)
TestAnyIndex = AnyIndex.TestCase


@every_kind
@pytest.mark.parametrize("threads", [1, 2])
def test_nearest_among_thousands(name, threads):
    items = KINDS[name][1](2500)
    index = filled(name, items)
    stored = [index[id] for id in index]
    found = index.nearest_many(items[:300], 7, threads=threads)
    for i in 0, 257, 299:
        distances = dict(enumerate(DISTANCES[name](stored[i], each) for each in stored))
        assert_nearest(found[i], distances, 7)
    assert len(index.nearest(items[0], 10**18)) == 2500


def test_nearest_is_exact_where_a_matrix_product_is_not():
    points = 1e9 + np.random.default_rng(0).normal(size=(500, 3))
    index = EuclideanIndex(3, 1)
    index.add_many(range(500), points)
    for query, hits in zip(points[:20], index.nearest_many(points[:20], 4), strict=True):
        assert_nearest(hits, dict(enumerate(np.linalg.norm(points - query, axis=1))), 4)


def test_nearest_reaches_the_opposite_vector():
    index = CosineIndex(2, 0.99)
    index.add_many(["abc", "up"], [[-1, 0], [0, 5]])
    assert index.nearest([1, 0], 5) == [("up", 1), ("abc", 2)]


@pytest.mark.parametrize("kind", [SimHashIndex, MinHashIndex])
def test_items_without_features_are_near_to_nothing(kind):
    index = kind()
    assert index.add_if_new("a", "") is index.add_if_new("b", "") is None
    index.add("c", "text")
    assert [match.id for match in index.nearest("other", 9)] == ["c"]
    assert (index.nearest("", 9), index.groups()) == ([], [])


@every_kind
def test_bad_calls_change_nothing(name):
    index, item = filled(name, ITEMS[name]), ITEMS[name][0]
    with pytest.raises(KeyError, match="120"):
        index.remove_many([0, 120])
    with pytest.raises(KeyError):
        index.remove_many([0, "0"])
    with pytest.raises(TypeError, match="not one str"):
        index.remove_many("ab")
    for absent in 120, "0", None, slice(2):
        with pytest.raises(KeyError):
            index[absent]
    with pytest.raises(ValueError, match="k must be"):
        index.nearest(item, -1)
    with pytest.raises(ValueError, match="threads"):
        index.query_many([item], threads=0)
    with pytest.raises(TypeError, match="an id must be"):
        index.add_if_new(1.5, item)
    assert list(index) == list(range(120))
    assert KINDS[name][0]().nearest_many([item] * 5, 3) == [[]] * 5


@pytest.mark.parametrize("name", list(KINDS)[1:])
def test_a_stored_item_is_handed_out_as_a_copy(name):
    index = filled(name, ITEMS[name])
    index[0][:] = 1
    assert index.nearest(index[0], 1) == index.query(ITEMS[name][0], 1) == [(0, 0)]


@every_kind
def test_a_mapped_index_answers_the_same(name, tmp_path):
    index, items = filled(name, ITEMS[name]), ITEMS[name]
    index.save(tmp_path / "index")
    mapped = unihash.load(tmp_path / "index", mmap=True)
    assert mapped.nearest_many(items, 3, threads=2) == index.nearest_many(items, 3)
    assert mapped.groups() == index.groups() != []
    assert np.array_equal(mapped[7], index[7])
    for change in lambda: mapped.add_if_new(0, items[0]), lambda: mapped.remove_many([0]):
        with pytest.raises(TypeError, match="read-only"):
            change()


@every_kind
def test_a_long_stream_of_single_calls(name):
    items, index = KINDS[name][1](2000), KINDS[name][0]()
    earlier = {}
    for first, second, distance in filled(name, items).pairs():
        earlier.setdefault(second, []).append((distance, first))
    for id, item in enumerate(items):
        nearest = min((hit for hit in earlier.get(id, ()) if hit[1] in index), default=None)
        assert index.add_if_new(id, item) == (nearest and nearest[::-1])


@every_kind
def test_of_threads_that_offer_one_item_only_one_adds_it(name):
    index, items, barrier = KINDS[name][0](), ITEMS[name], threading.Barrier(4)

    def offer(thread):
        barrier.wait()
        return sum(index.add_if_new((thread, i), item) is None for i, item in enumerate(items))

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(offer, range(4))) == len(index)
    assert index.pairs() == []


def test_a_search_sees_one_moment_and_blocks_no_other_thread():
    index = SimHashIndex(20)
    index.add_many(range(200_000), np.random.default_rng(0).integers(0, 2**64, 200_000, np.uint64))
    queries, changes = [index[0]] * 3000, 0
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(index.query_many, queries, 1)
        while not search.done():
            index.add(0, queries[0])  # which removes the entry, and adds it again at the end
            changes += 1
    assert search.result() == [[(0, 0)]] * 3000
    assert changes > 0


@every_kind
def test_the_groups_of_many_copies_take_linear_time(name):
    index = filled(name, ITEMS[name])
    expected = [group for group in index.groups() if 0 not in group]
    _, rows = index._present()
    index._add(np.arange(120, 200_000), rows.take(np.zeros(199_880, int)))
    first, *others = index.groups()
    assert first[-199_880:] == list(range(120, 200_000))
    assert others == expected


def test_ctrl_c_stops_all_the_threads_of_a_search():
    fingerprints = np.random.default_rng(0).integers(0, 2**64, 2_000_000, np.uint64)
    index = SimHashIndex(18)
    index.add_many(range(len(fingerprints)), fingerprints)
    with interrupted(0.1):
        index.nearest_many(fingerprints, 1, threads=2)
    assert index.nearest(fingerprints[7], 1) == [(7, 0)]


@every_kind
def test_an_item_that_changes_between_a_query_and_its_add(name):
    index, first, second = KINDS[name][0](), list("abcdefghijkl"), list("mnopqrstuvwx")
    if name in ("CosineIndex", "EuclideanIndex"):
        first, second = list(range(12)), list(range(0, -12, -1))
    item = list(first)
    assert index.query(item) == []
    item[:] = second
    index.add("changed", item)
    assert (index.query(first), index.query(second)) == ([], [("changed", 0)])


@pytest.mark.parametrize("dimensions", [32, 100, 300])
@pytest.mark.parametrize("threshold", [0.9, 0.9999, 1])
def test_coarse_vectors_rule_out_no_match(instruction_set, dimensions, threshold):
    rng = np.random.default_rng(dimensions)
    stored = rng.standard_cauchy((300, dimensions)) * (np.arange(300)[:, None] % 2)
    stored += rng.normal(size=stored.shape)
    stored /= np.linalg.norm(stored, axis=1, keepdims=True)
    queries = neighbours.at_cosine(rng, stored, threshold - 1e-5)
    bucketed, chained = CosineIndex(dimensions, threshold), CosineIndex(dimensions, threshold)
    bucketed.add_many(range(300), stored)
    for id, (query, hits) in enumerate(zip(queries, bucketed.query_many(queries), strict=True)):
        chained.add(0, stored[id])
        assert bool(chained.query(query)) == (id in dict(hits))
    assert len(bucketed.query_many(queries).to_arrays()[0]) > 270
