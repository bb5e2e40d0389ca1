"""What every built-in family promises."""

import pickle
from pathlib import Path

import pytest

from unihash import families
from unihash._hashing.builtin import BuiltinFamily
from unihash.testing import check_family

STORED = Path(__file__).parents[1] / "stored" / "hash_functions.pickle"
INTS = [*range(-20, 40), *(i << 32 for i in range(1, 20)), 2**63 - 1, -(2**63), 2**62]
TEXTS = ["", "k", "k\0", b"k", "\ud800", "naïve", "ab" * 50, *(f"key {i}" for i in range(60))]
ADDRESSES = [*(f"10.0.{i}.{j}" for i in range(8) for j in range(8)), "::", "0.0.0.0", (0,) * 6]
VALUES = [*INTS, *TEXTS, None, 0.5, 1.0, True, (), (1, "a"), *(i * (2**61 - 1) for i in range(9))]
KEYS = {
    "AnyKey": [*VALUES, frozenset({1}), ("k",), (b"k",)],
    "DotProduct": [*INTS, (), (0,), (0, 0), (1, 2), (2, 1), (-1,), (2**64 - 1,)],
    **dict.fromkeys(["Builtin", "ByValue", "Cryptographic"], VALUES),
    **dict.fromkeys(["FirstByte", "IPTuple", "LastByte"], ADDRESSES),
    **dict.fromkeys(["BitMatrix", "CarterWegman", "MultiplyShift", "Tabulation"], INTS),
    **dict.fromkeys(["Fibonacci", "KIndependent", "MixedTabulation"], INTS),
    **dict.fromkeys(["CRC32", "SipHash", "XXH3"], INTS + TEXTS),
    **dict.fromkeys(["DJB2", "JavaString"], TEXTS),
    **dict.fromkeys(["Division", "Identity", "Scaled"], INTS),
    **dict.fromkeys(["DEK", "FNV1a", "Jenkins", "Murmur3", "Pearson"], TEXTS),
    **dict.fromkeys(["Polynomial", "StringHash"], TEXTS),
}
# A key, and its buckets of 1,009 and of 2**64 under the seed 2**40. These may never change.
PINNED = {
    "DEK": ("universal", 668, 376491102213190),
    "AnyKey": ((2**70, -5), 286, 5230785033675375536),
    "BitMatrix": (-123456789, 194, 3552304045193086580),
    "Builtin": (-123456789, 415, 18446744073586094827),
    "ByValue": ((2**70, "é", 0.5), 728, 13312382858572711071),
    "CarterWegman": (-123456789, 45, 18300467399447938654),
    "Cryptographic": ((2**70, "é", 0.5), 475, 8691097847344863921),
    "Division": (-123456789, 415, 18446744073586094827),
    "DotProduct": ((3, -4), 680, 10683976425534983593),
    "FNV1a": ("universal", 539, 18286388107936842026),
    "FirstByte": ("128.32.168.80", 128, 128),
    "IPTuple": ("128.32.168.80", 147, 1688661488885909876),
    "Identity": (-123456789, 415, 18446744073586094827),
    "Jenkins": ("universal", 935, 900877504),
    "LastByte": ("128.32.168.80", 80, 80),
    "MultiplyShift": (-123456789, 294, 5377141766709879345),
    "Murmur3": ("universal", 558, 224950198448893402),
    "Pearson": ("universal", 716, 4499772274212847123),
    "Polynomial": ("universal", 292, 5341952483758525608),
    "Scaled": (-123456789, 1008, 18446744073586094827),
    "StringHash": ("universal", 933, 10509260903670711404),
    "Tabulation": (-123456789, 40, 741055398809602452),
    "CRC32": ("universal", 843, 2763585249),
    "DJB2": ("universal", 693, 1619882590),
    "Fibonacci": (-123456789, 258, 4723765815232430407),
    "JavaString": ("universal", 420, 3885432395),
    "KIndependent": (-123456789, 712, 6293371230262936109),
    "MixedTabulation": (-123456789, 846, 15483321941690157739),
    "SipHash": ("universal", 674, 6816983250302869864),
    "XXH3": ("universal", 797, 14664434322707448601),
}


def test_every_family_is_listed_here():
    kinds = {name: getattr(families, name) for name in families.__all__}
    assert {name for name, kind in kinds.items() if issubclass(kind, BuiltinFamily)} == set(KEYS)
    assert set(PINNED) == set(KEYS)


@pytest.mark.parametrize("name", KEYS)
def test_it_passes_the_conformance_check(name):
    check_family(getattr(families, name)(), KEYS[name])


@pytest.mark.parametrize("name", KEYS)
def test_a_seed_gives_the_pinned_function(name):
    key, *answers = PINNED[name]
    assert [getattr(families, name)().draw(m, 2**40)(key) for m in (1009, 2**64)] == answers


def test_pickles_of_the_first_release_open():
    functions = pickle.loads(STORED.read_bytes())
    assert len(functions) == 22
    for name, function in functions.items():
        assert function(PINNED[name][0]) == PINNED[name][2]


@pytest.mark.parametrize("seed", [None, 7, -7])
@pytest.mark.parametrize("name", KEYS)
def test_families_are_values_and_their_functions_pickle(name, seed):
    family = getattr(families, name)()
    assert {family} == {pickle.loads(pickle.dumps(family))}
    function = family.draw(1009, seed)
    twin = pickle.loads(pickle.dumps(function))
    assert twin.many(KEYS[name]).tolist() == function.many(KEYS[name]).tolist()


@pytest.mark.parametrize("name", KEYS)
def test_bad_arguments_of_draw_are_named(name):
    family = getattr(families, name)()
    for buckets in (0, -1, 2**64 + 1, 2.0, None):
        with pytest.raises((TypeError, ValueError), match="buckets"):
            family.draw(buckets, 0)
    with pytest.raises(TypeError, match="seed"):
        family.draw(5, "seed")
