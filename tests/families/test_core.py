"""The six core families compute their formulas, and refuse keys outside their domains."""

import enum
import ipaddress
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.families import core_formulas
from tests.families.formulas import EDGE_INTS, P61, SIZES, WORD
from tests.support import Proxy
from unihash._base.primes import is_prime
from unihash._base.seeds import SeedStream
from unihash.families import AnyKey, BitMatrix, ByValue, IPTuple, Polynomial, Tabulation

sizes, seeds = st.sampled_from(SIZES), st.integers(-(2**70), 2**70)
words = st.sampled_from(EDGE_INTS) | st.integers(-(2**63), WORD - 1)
strings = st.text(st.characters()) | st.binary(max_size=40) | st.just("\ud800")
scalars = st.one_of(
    strings,
    words,
    st.none(),
    st.integers(-(2**200), 2**200),
    st.floats(allow_nan=False),
    st.fractions(max_denominator=10**30),
    st.decimals(-(10**30), 10**30, places=5),
    st.complex_numbers(allow_nan=False),
)
values = st.recursive(scalars, lambda inner: st.lists(inner, max_size=4).map(tuple), max_leaves=8)
octet_tuples = st.sampled_from([4, 6, 16]).flatmap(lambda n: st.tuples(*[st.integers(0, 255)] * n))
addresses = st.ip_addresses() | st.ip_addresses().map(str) | octet_tuples


def assert_same(function, formula, keys):
    assert [function(key) for key in keys] == function.many(keys).tolist() == [*map(formula, keys)]


def test_textbook_answers():
    assert IPTuple().member((87, 23, 125, 4), 257)("128.32.168.80") == 39
    assert IPTuple().member((87, 23, 125, 4, 17, 231), 257)((128, 32, 168, 24, 7, 80)) == 167
    matrix = BitMatrix().member([[1, 0, 0, 0], [0, 1, 1, 1], [1, 1, 1, 0]])
    assert (matrix(0b1010), matrix.buckets) == (0b110, 8)
    assert pickle.loads(pickle.dumps(matrix))(0b1010) == 0b110


def test_the_stream_is_splitmix64():
    mix, gamma = core_formulas.mix, core_formulas.GAMMA
    assert mix(gamma) == 0xE220A8397B1DCDAF  # the generator's published first output
    state = mix((1 + gamma) ^ 42)
    assert SeedStream(42).words(3).tolist() == [mix((state + i * gamma) % WORD) for i in (1, 2, 3)]


def test_primes_agree_with_trial_division():
    for number in range(3000):
        assert is_prime(number) == (number > 1 and all(number % d for d in range(2, number)))
    assert not is_prime(3825123056546413051)  # a strong pseudoprime to the first nine bases


@given(sizes, seeds, st.lists(words))
def test_int_families(buckets, seed, keys):
    assert_same(Tabulation().draw(buckets, seed), core_formulas.tabulation(buckets, seed), keys)
    assert_same(BitMatrix().draw(buckets, seed), core_formulas.bit_matrix(buckets, seed), keys)


@given(sizes, st.sampled_from([1, 9, 63, 65, 200]), st.lists(st.integers(0, 2**200)))
def test_bit_matrix_of_other_widths(buckets, key_bits, numbers):
    keys = [number % 2**key_bits for number in numbers]
    function = BitMatrix(key_bits).draw(buckets, 1)
    assert_same(function, core_formulas.bit_matrix(buckets, 1, key_bits), keys)
    for outside in [2**key_bits], np.array([0, -1]):
        with pytest.raises(ValueError, match="BitMatrix takes ints from 0"):
            function.many(outside)


@given(sizes, seeds, st.lists(strings))
def test_polynomial(buckets, seed, keys):
    assert_same(Polynomial().draw(buckets, seed), core_formulas.polynomial(buckets, seed), keys)


@given(sizes, seeds, st.lists(addresses))
def test_ip_tuple(buckets, seed, keys):
    formula = core_formulas.ip_tuple(buckets, seed, buckets > 255 and is_prime(buckets))
    assert_same(IPTuple().draw(buckets, seed), formula, keys)


@given(sizes, seeds, st.lists(values))
def test_by_value(buckets, seed, keys):
    assert_same(ByValue().draw(buckets, seed), core_formulas.by_value(buckets, seed), keys)


@given(seeds, strings, words)
def test_any_key_is_by_value_with_strings_as_their_hash(seed, text, number):
    keys = [text, number, (text, (number, 2**80))]
    stand_ins = [hash(text), number, (hash(text), (number, 2**80))]
    by_value = ByValue().draw(WORD, seed)
    assert AnyKey().draw(WORD, seed).many(keys).tolist() == by_value.many(stand_ins).tolist()


@pytest.mark.parametrize("family", [AnyKey(), ByValue()])
def test_equal_numbers_hash_alike_and_others_do_not(family):
    big = enum.IntEnum("Big", {"BIG": 2**70}).BIG
    groups = [
        [1, 1.0, True, Fraction(1), Decimal(1), 1 + 0j, np.uint8(1), np.float16(1), np.True_],
        [-1, -1.0, np.int64(-1), Decimal("-1.0")],
        [-2],
        [0.5, Fraction(1, 2), Decimal("0.5"), np.float32(0.5)],
        [2.0**-62, Fraction(1, 2**62), Decimal(2.0**-62)],
        [Fraction(1, 10), Decimal("0.1")],
        [2**60 + 1, Fraction(2**60 + 1), Decimal(2**60 + 1)],
        [-(2**63), -(2.0**63), np.int64(-(2**63))],
        [2**70, 2.0**70, Decimal(2**70), big],
        [WORD - 1, np.uint64(WORD - 1)],
        [10**400, Decimal("1e400"), Fraction(10**400)],
        [float("inf"), Decimal("inf"), np.float32("inf")],
        [Decimal("1e999999999")],
        [1 + 2j, np.complex64(1 + 2j)],
        *([Fraction(i * P61, 7)] for i in range(1, 7)),
    ]
    function = family.draw(WORD, 0)
    buckets = [set(map(function, group)) for group in groups]
    assert all(len(group) == 1 for group in buckets)
    assert len(set.union(*buckets)) == len(groups)


def test_any_key_follows_the_rules_of_other_types():
    class Unordered(tuple):
        def __hash__(self):
            return hash(tuple(sorted(self)))

        def __eq__(self, other):
            return sorted(self) == sorted(other)

    class Modular(int):
        def __hash__(self):
            return self % 7

    function = AnyKey().draw(WORD, 0)
    for value in "k", b"k", 5, -1, -2, 2**60, 1.5, None, frozenset({1}), np.timedelta64(1, "s"):
        assert function(Proxy(value)) == function(value)
    assert function(Unordered((1, 2))) == function(Unordered((2, 1)))
    assert function(Modular(2**80)) == function(Modular(2**80 + 7))


@pytest.mark.parametrize("family", [AnyKey(), ByValue(), Tabulation(), BitMatrix()])
def test_many_takes_any_array_of_ints(family):
    function, numbers = family.draw(1000, 0), np.arange(-50, 50)
    frozen = numbers.copy()
    frozen.flags.writeable = False
    batches = [frozen, numbers[::-3], numbers[:0], pd.Series(numbers), range(9), numbers > 0]
    batches += [numbers.astype(dtype) for dtype in ("int8", "int32", "uint64", ">i8", object)]
    for batch in batches:
        buckets = function.many(batch)
        assert buckets.dtype == np.uint64
        assert buckets.tolist() == [function(int(key)) for key in batch]
    with pytest.raises(TypeError, match="collection"):
        function.many("123")
    with pytest.raises(ValueError, match="one dimension"):
        function.many(numbers.reshape(10, 10))


@pytest.mark.parametrize(
    ("family", "keys"),
    [
        (Tabulation(), [1.0, "1", None, WORD, -(2**63) - 1, 10**5000]),
        (Polynomial(), [1, bytearray(b"k"), ("k",)]),
        (ByValue(), [object(), [1], (1, frozenset())]),
        (IPTuple(), [1, b"1234", "", "1.2.3", "01.2.3.4", "1.2.3.4\0", "1.2.3.256", "fe80::1%a"]),
        (IPTuple(), [(1, 2, 3), (1, 2, 3, 256), (1, 2, 3, 4.0), ipaddress.ip_interface("::1/64")]),
    ],
    ids=["Tabulation", "Polynomial", "ByValue", "IPTuple-text", "IPTuple-tuples"],
)
def test_a_key_outside_the_domain_is_refused(family, keys):
    for key in keys:
        with pytest.raises((TypeError, ValueError), match=type(family).__name__):
            family.draw(10, 0)(key)


def test_nesting_has_a_limit():
    function, key = AnyKey().draw(10, 0), 0
    for _ in range(1000):
        key = (key,)
    assert function(key) < 10
    with pytest.raises(ValueError, match="nested at most 1000"):
        function((key,))


@pytest.mark.parametrize(
    "call",
    [
        lambda: Tabulation().draw(0),
        lambda: Tabulation().draw(WORD + 1),
        lambda: Tabulation().collision_bound(0),
        lambda: BitMatrix(0),
        lambda: BitMatrix().member([[1, 0], [1]]),
        lambda: BitMatrix().member([[2]]),
        lambda: BitMatrix().member([[1]])(2),
        lambda: IPTuple().member((1, 2, 3, 4), 256),
        lambda: IPTuple().member((1, 2, 3), 257),
        lambda: IPTuple().member((1, 2, 3, 4), 257)("::1"),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(ValueError, match=r"must|takes"):
        call()
