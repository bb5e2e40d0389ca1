import itertools
import math
import pickle
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from benchmarks.suite import neighbours
from tests.similarity.oracles import (
    PlainTable,
    clustered_fingerprints,
    flipped,
    scan,
    scan_groups,
    scan_pairs,
)
from tests.support import machine_settings
from unihash import IntTable, SimHash, SimHashIndex
from unihash.similarity._engine.band_layout import Blocks, block_layout, choose_blocks

ids = st.integers(0, 40) | st.sampled_from(["a", "b", -(2**63), 2**64])
seeds = st.integers(0, 2**32)
limits = st.none() | st.integers(0, 3)
threads = st.integers(1, 2)


class Bucketed(IntTable):
    """With a table of the user's own, even a few entries go in buckets."""


class AgainstAScan(RuleBasedStateMachine):
    @initialize(
        bits=st.sampled_from([8, 13, 32, 64, 65, 100, 128, 200, 256, 512]),
        table=st.sampled_from([None, Bucketed]),
        data=st.data(),
    )
    def start(self, bits, table, data):
        self.bits, self.distance = bits, data.draw(st.integers(0, 7) | st.integers(0, bits))
        self.empty = lambda: SimHashIndex(self.distance, bits=bits, table=table)
        self.index, self.model = self.empty(), {}
        self.centres = clustered_fingerprints(6, bits, bits)

    def near(self, rng):
        return flipped(rng, rng.choice(self.centres), rng.randint(0, self.distance + 1), self.bits)

    def fill(self, index, chosen, seed):
        rng = random.Random(seed)
        fingerprints = [self.near(rng) for _ in chosen]
        if len(chosen) == 1:
            index.add(chosen[0], fingerprints[0])
        else:
            index.add_many(chosen, fingerprints)
        for id, fingerprint in zip(chosen, fingerprints, strict=True):
            self.model.pop(id, None)
            self.model[id] = fingerprint

    @rule(chosen=st.lists(ids, max_size=8), seed=seeds)
    def add(self, chosen, seed):
        self.fill(self.index, chosen, seed)

    @rule(first=st.integers(0, 40), seed=seeds)
    def add_a_hundred(self, first, seed):
        self.fill(self.index, range(first, first + 100), seed)

    @rule(chosen=st.lists(ids, max_size=40), seed=seeds)
    def merge(self, chosen, seed):
        other = self.empty()
        self.fill(other, chosen, seed)
        self.index.merge(other)

    @rule(id=ids)
    def remove(self, id):
        if self.model.pop(id, None) is None:
            with pytest.raises(KeyError):
                self.index.remove(id)
        else:
            self.index.remove(id)

    @rule(chosen=st.lists(ids, max_size=6))
    def remove_many(self, chosen):
        if not set(chosen) <= set(self.model):
            with pytest.raises(KeyError):
                self.index.remove_many(chosen)
        present = [id for id in chosen if id in self.model]
        self.index.remove_many(present)
        self.model = {id: item for id, item in self.model.items() if id not in present}

    @rule(id=ids, seed=seeds)
    def add_if_new(self, id, seed):
        fingerprint = self.near(random.Random(seed))
        matches = scan(self.model, fingerprint, self.distance)
        assert self.index.add_if_new(id, fingerprint) == (matches[0] if matches else None)
        if not matches:
            self.model.pop(id, None)
            self.model[id] = fingerprint

    @rule(count=st.sampled_from([0, 3, 70]), k=st.integers(0, 12), threads=threads, seed=seeds)
    def nearest(self, count, k, threads, seed):
        rng = random.Random(seed)
        queries = [self.near(rng) for _ in range(count)]
        expected = [scan(self.model, query, self.bits)[:k] for query in queries]
        assert self.index.nearest_many(queries, k, threads=threads) == expected
        assert self.index.nearest(0, k) == scan(self.model, 0, self.bits)[:k]

    @rule()
    def groups(self):
        assert self.index.groups() == scan_groups(self.model, self.distance)

    @rule()
    def reload(self):
        self.index = pickle.loads(pickle.dumps(self.index))

    @rule(count=st.sampled_from([0, 3, 70]), limit=limits, threads=threads, seed=seeds)
    def query_many(self, count, limit, threads, seed):
        rng = random.Random(seed)
        queries = [self.near(rng) for _ in range(count)]
        expected = [scan(self.model, query, self.distance)[:limit] for query in queries]
        assert self.index.query_many(queries, limit, threads=threads) == expected

    @rule()
    def pairs(self):
        assert self.index.pairs() == scan_pairs(self.model, self.distance)

    @invariant()
    def agrees(self):
        assert (len(self.index), list(self.index)) == (len(self.model), list(self.model))
        assert {id: self.index[id] for id in self.index} == self.model
        query = self.centres[0]
        assert self.index.query(query) == scan(self.model, query, self.distance)


AgainstAScan.TestCase.settings = machine_settings(80, steps=25)
TestAgainstAScan = AgainstAScan.TestCase


@pytest.mark.parametrize("bits", [64, 128, 192, 256, 300, 512])
@pytest.mark.parametrize("table", [None, Bucketed])
def test_every_distance_with_every_kernel(instruction_set, bits, table):
    rng = random.Random(bits)
    centre = rng.getrandbits(bits)
    entries = {i: flipped(rng, centre, i % (bits + 1), bits) for i in range(300)}
    entries |= {i: flipped(rng, centre, rng.randrange(8), bits) for i in range(300, 500)}
    everything = scan(entries, centre, bits)
    for distance in range(0, bits + 1, 1 if bits <= 128 else 7):
        index = SimHashIndex(distance, simhash=SimHash(bits), table=table)
        index.add_many(entries, entries.values())
        assert index.query(centre) == [hit for hit in everything if hit[1] <= distance]


@given(st.integers(8, 512), st.integers(0, 40), st.integers(1, 29), st.booleans())
@settings(max_examples=200)
def test_blocks_obey_the_pigeonhole_principle(bits, distance, size_bits, shun_scan):
    layout = choose_blocks(bits, min(distance, bits), size_bits, shun_scan)
    if layout is not None:
        offsets, widths, radii, _ = layout.bands.T.astype(int)
        assert (offsets + widths <= [*offsets[1:], bits]).all()
        assert (radii + 1).sum() > min(distance, bits)
        assert len(set(layout.probes)) == len(layout.probes)


@pytest.mark.parametrize(("count", "stride"), [(2, 24), (3, 20), (4, 16), (5, 12), (6, 20), (7, 9)])
def test_every_spread_of_differing_bits_passes_some_band(count, stride):
    blocks = Blocks(count, stride, 8)
    reached = math.ceil((blocks.width + blocks.tag_bits) / stride)
    for distance in range(count - 1, 11):
        bands = block_layout(blocks, distance).bands.tolist()
        for places in itertools.combinations_with_replacement(range(count), distance):
            gaps = [places.count(block) for block in range(count)] * 3
            assert any(
                gaps[block] <= radius and sum(gaps[block : block + reached]) <= allowance
                for block, (_, _, radius, allowance) in enumerate(bands)
            )


@pytest.mark.parametrize(("bits", "distance"), [(64, 3), (64, 7), (100, 9), (256, 31), (512, 40)])
def test_a_large_index_misses_nothing_at_its_limit(instruction_set, bits, distance):
    rng = random.Random(distance)
    entries = [rng.getrandbits(bits) for _ in range(60_000)]
    index = SimHashIndex(distance, bits=bits, table=Bucketed)
    index.add_many(range(len(entries)), entries)
    queries = [flipped(rng, entry, distance, bits) for entry in entries[:1500]]
    assert all((i, distance) in hits for i, hits in enumerate(index.query_many(queries)))
    assert index.stats().candidates_per_query < len(entries) / 4


def test_nearest_widens_its_radius_before_it_scans(instruction_set):
    stored, queries = neighbours.clustered_fingerprints(400_000, 40)
    index = SimHashIndex(3)
    for part in np.split(np.arange(len(stored)), [390_000, 399_000, 399_990]):
        index.add_many(part, stored[part])
    gone = [match.id for match in index.nearest(queries[0], 2)]
    index.remove_many(gone)
    before = index.stats().candidates
    found = index.nearest_many(queries, 10)
    assert len(stored) < index.stats().candidates - before < 10 * len(stored)
    for query, hits in zip(queries, found, strict=True):
        apart = np.unpackbits((stored ^ query).view(np.uint8)).reshape(-1, 64).sum(axis=1)
        apart[gone] = 65
        assert hits == [(id, apart[id]) for id in np.argsort(apart, kind="stable")[:10]]


def test_a_query_scans_where_its_buckets_are_crowded(instruction_set):
    stored, queries = neighbours.skewed_fingerprints(20_000, 30)
    index, entries = SimHashIndex(6, table=Bucketed), dict(enumerate(stored.tolist()))
    index.add_many(range(len(stored)), stored)
    assert index.query(0) == scan(entries, 0, 6)
    assert index.stats().candidates == len(stored)
    assert index.query(2**64 - 1) == []
    assert index.stats().candidates < 1.01 * len(stored)
    assert index.query_many(queries) == [scan(entries, query, 6) for query in queries.tolist()]
    assert index.nearest_many(queries, 3) == [scan(entries, q, 64)[:3] for q in queries.tolist()]


@pytest.mark.parametrize("distance", [3, 6, 9])
def test_pairs_of_a_large_index_are_those_of_its_queries(distance):
    fingerprints = np.array(clustered_fingerprints(20_000, spread=distance), np.uint64)
    index = SimHashIndex(distance, table=Bucketed)
    index.add_many(range(len(fingerprints)), fingerprints)
    for i in range(0, 20_000, 4000):
        expected = scan(dict(enumerate(fingerprints.tolist())), int(fingerprints[i]), distance)
        assert index.query(fingerprints[i]) == expected
    columns = [column.tolist() for column in index.query_many(fingerprints).to_arrays()]
    hits = zip(*columns, strict=True)
    assert index.pairs() == sorted(hit for hit in hits if hit[0] < hit[1])


def test_four_blocks_of_16_bits_give_their_share_of_candidates():
    size, rng = 2**19, np.random.default_rng(0)
    index = SimHashIndex(3)
    index.add_many(range(size), rng.integers(0, 2**64, size, np.uint64))
    index.query_many(rng.integers(0, 2**64, 5000, np.uint64))
    stats = index.stats()
    assert (stats.bands, stats.rows, stats.segments) == (4, 16, 1)
    assert stats.candidates_per_query == pytest.approx(4 * size / 2**16, rel=0.02)
    assert stats.nbytes <= 96 * size


def test_an_entry_takes_at_most_96_bytes_while_the_index_grows():
    fingerprints = np.random.default_rng(0).integers(0, 2**64, (100, 1000), np.uint64)
    index = SimHashIndex()
    for batch in fingerprints:
        index.add_many(range(len(index), len(index) + 1000), batch)
        assert len(index) < 10_000 or index.stats().nbytes <= 96 * len(index)


def test_a_distance_that_blocks_cannot_help_is_scanned():
    entries = dict(enumerate(clustered_fingerprints(500)))
    index = SimHashIndex(30, table=PlainTable)
    index.add_many(entries, entries.values())
    assert index.query(0) == scan(entries, 0, 30) != []
    assert index.stats().buckets == 0


def test_thousands_that_share_one_block(instruction_set):
    entries = {i: f >> 16 << 16 for i, f in enumerate(clustered_fingerprints(3000))}
    index = SimHashIndex(3)
    index.add_many(entries, entries.values())
    assert index.stats().largest_bucket == 3000
    queries = list(entries.values())[::100]
    assert index.query_many(queries) == [scan(entries, query, 3) for query in queries]


@pytest.mark.parametrize("bits", [32, 64, 128, 300])
def test_items_and_their_fingerprints_mix(bits):
    simhash = SimHash(bits)
    items = ["a text", ["some", "features"], {"weighted": 300, "ones": 0.5}, np.arange(5)]
    index = SimHashIndex(0, simhash=simhash)
    index.add_many(range(4), items)
    array, ints = simhash.fingerprints(items), [simhash.fingerprint(item) for item in items]
    for queries in items, array, list(array), ints, [ints[0], items[1], array[2], items[3]]:
        assert index.query_many(queries) == [[(i, 0)] for i in range(4)]


def test_arrays_of_any_sort_give_the_same():
    values = np.array([0, 7, 2**31 - 1, 5], np.uint64)
    frozen = values.copy()
    frozen.flags.writeable = False
    index = SimHashIndex(2)
    index.add_many(np.arange(8, dtype=np.int16)[::2], frozen)
    expected = [index.query(int(value)) for value in values]
    strided, swapped = np.repeat(values, 2)[::2], values.astype(">u8")
    for queries in frozen, values.astype(np.int32), strided, swapped, pd.Series(values):
        assert index.query_many(queries) == expected


def test_a_signed_fingerprint_is_its_64_bit_word():
    index = SimHashIndex(0)
    index.add("ones", -1)
    assert index.query(2**64 - 1) == index.query_many(np.array([-1]))[0] == [("ones", 0)]


@pytest.mark.parametrize(
    ("bits", "fingerprints"),
    [
        (64, [2**64]),
        (64, [-(2**63) - 1]),
        (16, [2**16]),
        (16, np.array([-1])),
        (100, [2**100]),
        (100, np.array([[0, 2**36]], np.uint64)),
    ],
)
def test_a_fingerprint_is_never_cut_down(bits, fingerprints):
    with pytest.raises(ValueError, match=f"a fingerprint of {bits} bits"):
        SimHashIndex(simhash=SimHash(bits)).add_many([0], fingerprints)


def test_an_empty_text_is_not_the_fingerprint_zero():
    index = SimHashIndex()
    index.add_many(["empty", "zero"], ["", 0])
    assert (index.query(0), index.query(""), index.pairs()) == ([("zero", 0)], [], [])


def test_bad_arguments_are_named():
    for distance in -1, 65:
        with pytest.raises(ValueError, match="max_distance"):
            SimHashIndex(distance)
    with pytest.raises(TypeError, match="simhash must be a SimHash"):
        SimHashIndex(simhash=64)
    with pytest.raises(ValueError, match="bits is 256, but the simhash has 64"):
        SimHashIndex(bits=256, simhash=SimHash())
    with pytest.raises(ValueError, match="bits must be from 8 to 512"):
        SimHashIndex(bits=513)
    with pytest.raises(TypeError, match="float"):
        SimHashIndex().add_many([0], np.array([1.0]))
