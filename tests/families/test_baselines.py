"""The families with no bound, against their textbook and published answers."""

import hashlib
import ipaddress
import struct
from decimal import Decimal
from fractions import Fraction

import mmh3
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.families import formulas
from tests.families.formulas import EDGE_INTS, SIZES, WORD
from unihash import MinHash, Shingler, families
from unihash._base.seeds import SeedStream
from unihash.families import (
    DEK,
    Builtin,
    Cryptographic,
    Division,
    FirstByte,
    FNV1a,
    Identity,
    Jenkins,
    LastByte,
    Murmur3,
    Pearson,
    Scaled,
    StringHash,
)
from unihash.families._baselines.strings import _pearson_permutation

FIXED = {
    **dict.fromkeys(["Identity", "Division", "Scaled", "Builtin"], 2**63 - 12345),
    **dict.fromkeys(["FirstByte", "LastByte"], "10.20.30.40"),
    **dict.fromkeys(["DEK", "StringHash", "FNV1a", "Jenkins", "Pearson"], "key"),
}
INTS = EDGE_INTS + SeedStream(1).words(100).view(np.int64).tolist()
FOX = "The quick brown fox jumps over the lazy dog"
strings = st.binary(max_size=70) | st.text(st.characters(), max_size=70) | st.just("\ud800é")


@pytest.mark.parametrize(
    ("family", "buckets", "answers"),
    [
        (DEK(), WORD, {"algorismica": 291014770516511749}),
        (StringHash(), 257, {"hola": 182, "adeu": 245, "adeu hol adeu": 208, "a": 97}),
        (StringHash(), 5749, {"the": 589, "and": 4073, "to": 3915, "of": 4535}),
        (FNV1a(), 2**32, {"": 0x811C9DC5, "a": 0xE40C292C, "foobar": 0xBF9CF968}),
        (FNV1a(), WORD, {"a": 0xAF63DC4C8601EC8C, "foobar": 0x85944171F73967E8}),
        (Jenkins(), 2**32, {"a": 0xCA2E9442, FOX: 0x519E91F5}),
        (Murmur3(), 2**32, {"": 0, FOX: 0x2E4FF723}),
    ],
)
def test_published_answers(family, buckets, answers):
    function = family.draw(buckets, 0)
    assert {key: function(key) for key in answers} == answers


@given(strings, st.integers(1, WORD - 1))
def test_string_hashes_follow_their_formulas(key, base):
    for buckets in SIZES:
        expected = {
            DEK(): formulas.dek(key),
            StringHash(): formulas.string_hash(key, 1024),
            StringHash(base): formulas.string_hash(key, base),
            FNV1a(): formulas.fnv1a(key, 32 if buckets <= 2**32 else 64),
            Jenkins(): formulas.one_at_a_time(key),
            Pearson(): formulas.pearson(key, _pearson_permutation()),
        }
        for family, number in expected.items():
            assert family.draw(buckets)(key) == number % buckets, family


@pytest.mark.parametrize("seed", [0, 42, 2**32 - 1])
def test_murmur3_agrees_with_mmh3_at_every_length_of_tail(seed):
    data = SeedStream(seed).words(9).tobytes()
    for key in (data[:length] for length in range(len(data))):
        short, long = mmh3.hash(key, seed, False), mmh3.hash64(key, seed, signed=False)[0]
        for buckets in SIZES:
            expected = (short if buckets <= 2**32 else long) % buckets
            assert Murmur3().draw(buckets, seed)(key) == expected


def test_murmur3_does_not_cut_a_long_seed_down():
    assert len({Murmur3().draw(WORD, seed)("a") for seed in (1, 2**32 + 1, 1 - 2**32)}) == 3


@pytest.mark.parametrize("family", [FNV1a(), Jenkins(), Murmur3(), Pearson(), DEK()], ids=repr)
def test_unboxed_shingles_hash_as_their_strings_do(family):
    minhash, text = MinHash(16, family=family), "naïve 中文 text"
    assert minhash.signature(text).tolist() == minhash.signature(Shingler()(text)).tolist()


def test_pearson_uses_a_permutation():
    assert sorted(Pearson().draw(256).many(bytes([i]) for i in range(256))) == list(range(256))


def test_dek_takes_keys_up_to_its_limit():
    longest = "\U0010ffff" * 2**16
    assert DEK().draw(WORD - 59)(longest) == formulas.dek(longest) % (WORD - 59)
    with pytest.raises(ValueError, match="65,536 characters"):
        DEK().draw(7)(longest + "a")


@pytest.mark.parametrize(
    ("family", "formula"),
    [
        (Identity(), lambda key, buckets: key % buckets),
        (Division(), lambda key, buckets: key % buckets),
        (Builtin(), lambda key, buckets: hash(key) % buckets),
        (Scaled(), lambda key, buckets: key % WORD * buckets // WORD),
    ],
)
def test_int_baselines_follow_their_formulas(family, formula):
    signed, unsigned = [k for k in INTS if k < 2**63], [k for k in INTS if k >= 0]
    for buckets in SIZES:
        function = family.draw(buckets)
        for keys in (INTS, np.array(signed, np.int64), np.array(unsigned, np.uint64)):
            assert function.many(keys).tolist() == [formula(int(key), buckets) for key in keys]


def test_division_takes_ints_of_any_size():
    assert Division().draw(11).many([10**40, -(10**40), True]).tolist() == [1, 10, 1]


def test_even_numbers_fill_half_of_ten_buckets_and_all_of_eleven():
    assert len(set(Division().draw(10).many(range(0, 1000, 2)))) == 5
    assert len(set(Division().draw(11).many(range(0, 1000, 2)))) == 11


def test_phone_numbers_of_one_area_crowd_when_scaled():
    numbers = range(934_000_000, 935_000_000, 997)
    assert len(set(Scaled(10**9).draw(101).many(numbers))) == 1
    assert len(set(Scaled().draw(101).many(numbers))) == 1
    assert len(set(Division().draw(101).many(numbers))) == 101


@pytest.mark.parametrize("universe", [1, 1000, 2**63 + 5, WORD - 1])
def test_scaled_takes_its_universe_and_no_more(universe):
    keys = [0, universe // 3, universe - 1]
    for buckets in SIZES:
        function = Scaled(universe).draw(buckets)
        expected = [key * buckets // universe for key in keys]
        assert function.many(keys).tolist() == expected
        assert function.many(np.array(keys, np.uint64)).tolist() == expected
    for outside in ([universe], [-1], np.array([0, -(2**63)]), np.array([universe], np.uint64)):
        with pytest.raises(ValueError, match="Scaled takes ints from 0"):
            function.many(outside)


def test_octets_of_addresses():
    keys = ["128.32.168.80", ipaddress.ip_address("2001:db8::ff"), (9, 0, 0, 0, 0, 7)]
    assert FirstByte().draw(1000).many(keys).tolist() == [128, 0x20, 9]
    assert LastByte().draw(100).many(keys).tolist() == [80, 55, 7]


@pytest.mark.parametrize(("name", "key"), FIXED.items())
def test_fixed_families_ignore_the_seed_and_say_so(name, key):
    family = getattr(families, name)()
    assert len({family.draw(1009, seed)(key) for seed in (None, 0, 1, 2**70)}) == 1
    assert "ignores the seed" in family.__doc__
    assert family.collision_bound(1009) is None
    with pytest.raises(TypeError, match=name):
        family.draw(1009)([key])


def test_sizes_that_suit():
    assert [Division().round_buckets(n) for n in (0, 2, 4, 6, 90)] == [2, 2, 5, 7, 97]
    assert [Identity().round_buckets(n) for n in (0, 2, 5)] == [1, 2, 8]


@pytest.mark.parametrize("algorithm", sorted(hashlib.algorithms_guaranteed))
def test_cryptographic_is_the_salted_digest(algorithm):
    spelling = struct.pack("<cqcq2scq", b"t", 2, b"s", 2, "é".encode(), b"i", -7)
    state = hashlib.new(algorithm, SeedStream(3).words(2).tobytes() + spelling)
    digest = state.digest(8) if algorithm.startswith("shake") else state.digest()[:8]
    expected = int.from_bytes(digest, "little") * 1000 >> 64
    assert Cryptographic(algorithm).draw(1000, 3)(("é", -7)) == expected


def test_cryptographic_joins_equal_keys_and_no_others():
    groups = [
        [0, 0.0, -0.0, False, np.False_, 0j, Decimal("-0")],
        [1, 1.0, Fraction(1), np.uint8(1)],
        [0.5, Fraction(1, 2), Decimal("0.5"), np.float32(0.5)],
        [2**70, 2.0**70, Decimal(2**70)],
        [2**70 + 1, Fraction(2**70 + 1), Decimal(2**70 + 1)],
        [Fraction(1, 10), Decimal("0.1")],
        [float("nan"), -float("nan")],
        *([key] for key in [0.1, 1j, (0, 1), None, "", b"", (), ((),), "k", "k\0", b"k", -1]),
        *([key] for key in [WORD - 1, float("inf"), ("a", "b"), ("ab", ""), "\ud800"]),
    ]
    answers = [set(Cryptographic().draw(WORD, 1).many(group).tolist()) for group in groups]
    assert all(len(answer) == 1 for answer in answers)
    assert len(set.union(*answers)) == len(groups)


def test_cryptographic_refuses_what_it_cannot_spell():
    nested = ()
    for _ in range(1000):
        nested = (nested,)
    with pytest.raises(ValueError, match="1000 deep"):
        Cryptographic().draw(5)(nested)
    with pytest.raises(TypeError, match="Cryptographic takes"):
        Cryptographic().draw(5)((1, frozenset()))


@pytest.mark.parametrize(
    ("kind", "option", "name"),
    [
        (Cryptographic, "crc32", "algorithm"),
        (Cryptographic, hashlib.sha256, "algorithm"),
        (Scaled, 0, "universe"),
        (StringHash, WORD, "base"),
        (StringHash, 2.5, "base"),
    ],
)
def test_bad_options_are_named(kind, option, name):
    with pytest.raises((TypeError, ValueError), match=name):
        kind(option)
