import functools
import zlib
from collections import Counter
from ipaddress import ip_address, ip_network

import numpy as np
import pytest
from matplotlib.figure import Figure

from tests.experiments import plugins
from unihash import HashFamily, HopscotchTable, families
from unihash.experiments import (
    KEY_SETS,
    avalanche,
    cuckoo_failures,
    cuckoo_threshold,
    flood,
    key_set,
    probes_by_load,
)
from unihash.experiments._keys import draw_seeds
from unihash.tables._growth import seed_for


class TestKeySets:
    @pytest.mark.parametrize("name", KEY_SETS)
    @pytest.mark.parametrize("count", [1, 4321])
    def test_keys_are_distinct_and_repeatable(self, name, count):
        keys = key_set(name, count, seed=3)
        assert len(set(keys)) == len(keys) == count
        assert keys == key_set(name, count, seed=3)

    def test_each_has_its_structure(self):
        assert key_set("strided", 3) == [0, 4096, 8192]
        assert 1900 < max(key_set("dense", 1000)) < 2000
        assert 2**62 < max(key_set("random", 100)) < 2**63
        assert key_set("random", 5) != key_set("random", 5, seed=1)
        networks = Counter(ip_network((key, 24), strict=False) for key in key_set("subnets", 762))
        assert list(networks.values()) == [254] * 3
        assert {phone // 10**7 for phone in key_set("phones")} == {415}
        names = key_set("identifiers")
        assert all(map(str.isidentifier, names)) and "__init__" in names

    def test_what_cannot_be_made_is_refused(self):
        with pytest.raises(ValueError, match="name must be one of sequential"):
            key_set("words")
        with pytest.raises(ValueError, match="count must be from 1"):
            key_set("random", 10**12)
        with pytest.raises(ValueError, match="for identifiers, not"):
            key_set("identifiers", 10**7)


class TestProbesByLoad:
    @pytest.mark.parametrize(
        ("table", "at_three_quarters"),
        [("chaining", 1.375), ("hopscotch", 1.375), ("linearprobing", 2.5)],
    )
    def test_tabulation_follows_the_theory(self, table, at_three_quarters):
        curve = probes_by_load(table, "Tabulation", loads=[0.75, 0.25, 0.5])
        assert curve.loads == pytest.approx([0.25, 0.5, 0.75], abs=1e-3)
        assert curve.theory[-1] == pytest.approx(at_three_quarters, abs=1e-2)
        assert curve.probes == pytest.approx(curve.theory, rel=0.03)
        assert curve.least[-1] < curve.probes[-1] < curve.most[-1]

    def test_loads_are_reached_though_the_family_rounds_its_size_up(self):
        curve = probes_by_load("chaining", "Identity", range(3000), loads=[0.5, 1, 2], trials=1)
        assert (curve.loads, curve.probes) == ((0.5, 1, 2), (1, 1, 1.5))

    def test_the_curve_ends_where_the_table_gives_up(self):
        curve = probes_by_load(functools.partial(HopscotchTable, neighborhood=8), trials=1)
        assert 0.1 < curve.loads[-1] < 0.8
        assert probes_by_load("cuckoo", plugins.Constant, range(300), trials=1).loads == ()

    def test_what_cannot_be_measured_is_refused(self):
        with pytest.raises(ValueError, match=r"Lists\.stats\(\) must report its load_factor"):
            probes_by_load(plugins.Lists)
        with pytest.raises(ValueError, match="too few to fill"):
            probes_by_load("chaining", "IPTuple", key_set("subnets", 20))
        with pytest.raises(ValueError, match="max_load must be in"):
            probes_by_load("linearprobing", loads=[1.5])


def can_be_built(edges):
    """Textbook cuckoo hashing succeeds just if no component has more keys than cells."""
    parents = {}

    def root(cell):
        while parents.setdefault(cell, cell) != cell:
            cell = parents[cell]
        return cell

    for left, right in edges:
        parents[root((0, left))] = root((1, right))
    keys = Counter(root((0, left)) for left, _ in edges)
    return not keys - Counter(map(root, list(parents)))


class TestCuckoo:
    @pytest.mark.parametrize(
        ("choices", "bucket_size", "theory"),
        [(2, 1, 0.5), (2, 2, 0.897), (2, 4, 0.980), (3, 1, 0.918)],
    )
    def test_a_shape_fails_at_its_threshold(self, choices, bucket_size, theory):
        result = cuckoo_threshold(choices, bucket_size, trials=5)
        assert result.theory == pytest.approx(theory, abs=5e-4)
        assert result.load == pytest.approx(theory, abs=0.04 if theory == 0.5 else 0.012)

    def test_failures_are_the_draws_whose_graph_has_no_placement(self):
        keys, family = key_set("dense", 409), families.MultiplyShift()
        failed = 0
        for seed in draw_seeds(0, 60):
            lanes = [family.draw(512, seed_for(seed, 0, lane)).many(keys) for lane in (0, 1)]
            failed += not can_be_built(list(zip(*lanes, strict=True)))
        assert 0 < failed < 60
        assert cuckoo_failures(keys, [family], trials=60).shares == {"MultiplyShift": failed / 60}

    def test_linear_families_fail_on_dense_keys_where_tabulation_does_not(self):
        chosen = ["BitMatrix", "DotProduct", "Tabulation", "FNV1a", plugins.Constant]
        result = cuckoo_failures(key_set("dense", 3276), chosen, trials=50)
        assert result.shares["Tabulation"] < 0.1 < 0.2 < result.shares["DotProduct"]
        assert result.shares["BitMatrix"] > 0.5
        assert result.shares["Constant"] == 1
        assert result.loads["BitMatrix"] == pytest.approx(0.4, abs=1e-3)
        assert "FNV1a takes" in result.reasons["FNV1a"]


class TestAvalanche:
    def test_the_identity_moves_each_bit_alone(self):
        result = avalanche("Identity", range(256), bits=8)
        assert np.array_equal(result.matrix, np.eye(8))
        assert result.bias == 1

    def test_the_matrix_is_that_of_a_plain_loop(self):
        keys, function = key_set("random", 50), families.MultiplyShift().draw(2**5, 7)
        expected = [
            [
                np.mean([(function(k) ^ function(k ^ 1 << i)) >> j & 1 for k in keys])
                for j in range(5)
            ]
            for i in range(63)
        ]
        assert np.allclose(avalanche("MultiplyShift", keys, bits=5, seed=7).matrix, expected)

    @pytest.mark.parametrize(
        ("convert", "rows"),
        [
            (np.int64, 63),
            (str, 56),
            (lambda key: key.to_bytes(8, "big"), 64),
            (lambda k: (k, 1), 16),
        ],
    )
    def test_sampling_noise_is_not_taken_for_bias(self, convert, rows):
        result = avalanche("Cryptographic", map(convert, key_set("random", 25)), bits=64)
        assert result.matrix.shape == (rows, 64)
        assert result.bias < 0.08  # the noise alone is 0.2

    @pytest.mark.parametrize("convert", [str, ip_address])
    def test_an_address_is_flipped_in_its_octets(self, convert):
        result = avalanche("FirstByte", map(convert, key_set("subnets", 20)), bits=8)
        assert np.array_equal(result.matrix, np.eye(32, 8, -24))

    def test_flips_out_of_the_domain_are_left_out(self):
        class EvenOnly(HashFamily):
            def draw(self, buckets, seed=None):
                return lambda key: {0: key % buckets}[key % 2]

        matrix = avalanche(EvenOnly, range(0, 16, 2), bits=4).matrix
        assert np.isnan(matrix[0]).all() and np.array_equal(matrix[1:], np.eye(4)[1:])
        with pytest.raises(ValueError, match="flipping a bit of these keys never"):
            avalanche("AnyKey", [0.5, None])


class TestFlood:
    @pytest.mark.parametrize("name", ["Division", "FNV1a", "LastByte", "Murmur3", "Tabulation"])
    def test_the_keys_collide_under_the_known_function_alone(self, name):
        result = flood(name, count=200, buckets=211, seed=4)
        function = getattr(families, name)().draw(211, 4)
        assert len(set(result.keys)) == 200
        assert len(set(map(function, result.keys))) == 1
        assert (result.known.collision_rate, result.known.verdict) == (1, "collapses")
        assert result.drawn.collision_rate == pytest.approx(1 / 211, rel=0.1)

    def test_a_search_that_would_take_too_long_is_refused(self):
        with pytest.raises(ValueError, match="count, with 1,048,576 buckets, must be from 2 to 16"):
            flood("FNV1a", buckets=2**20)


@pytest.mark.parametrize(
    ("run", "name"),
    [
        (lambda: probes_by_load("chaining", "Tabulation", range(99)), "Tabulation"),
        (lambda: probes_by_load("fks", "Tabulation", range(99)), "FKSTable"),
        (lambda: cuckoo_threshold(2, 2, "Tabulation", range(99)), "Tabulation"),
        (lambda: cuckoo_failures(range(99), ["BitMatrix", "DEK"], trials=3), "BitMatrix"),
        (lambda: avalanche("Tabulation", samples=9), "Tabulation"),
        (lambda: flood("Division", count=9), "Division, known"),
    ],
)
def test_each_result_prints_and_plots(run, name, tmp_path):
    result = run()
    result.plot(Figure()).savefig(tmp_path / "plot.svg")
    assert name in str(result)
    assert name in (tmp_path / "plot.svg").read_text()


def test_a_plain_function_is_reported_under_its_own_name():
    keys = key_set("random", 200)
    assert avalanche(zlib.crc32, keys).family == "crc32"
    assert cuckoo_threshold(family=zlib.crc32, keys=keys, trials=1).family == "crc32"
    assert probes_by_load("chaining", zlib.crc32, keys=keys).family == "crc32"
    assert flood(zlib.crc32, count=5, buckets=8).known.family == "crc32, known"
