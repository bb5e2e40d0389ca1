"""KIndependent and MixedTabulation: their formulas, and their bounds over whole small families."""

import collections
import functools
import itertools
import operator
import random
from fractions import Fraction

import numpy as np
import pytest

from tests.families.core_formulas import draw_tables
from unihash._base.primes import P89
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import scaled_bound
from unihash.families import KIndependent, MixedTabulation
from unihash.families._universal.carter_wegman_c import CarterWegmanFunction

WORD = 2**64
KEYS = [0, 1, WORD - 1, 2**63, *(random.Random(i).getrandbits(64) for i in range(300))]


def polynomial(coefficients, key, prime):
    return sum(a * key**power for power, a in enumerate(coefficients[::-1])) % prime


def mixed(of_key, deriving, of_derived, characters, split):
    def tabulated(tables, parts):
        return int(functools.reduce(operator.xor, map(operator.getitem, tables, parts)))

    derived = split(tabulated(deriving, characters))
    return tabulated(of_key, characters) ^ tabulated(of_derived, derived)


@pytest.mark.parametrize("k", [2, 5, 32])
@pytest.mark.parametrize("buckets", [1, 1000, 2**61 - 1, WORD])
def test_k_independent_is_its_formula(k, buckets):
    stream = SeedStream(3)
    drawn = [stream.below(P89) for _ in range(k)]
    for function, coefficients in [
        (KIndependent(k).draw(buckets, 3), drawn),
        (CarterWegmanFunction("the largest", buckets, *[P89 - 1] * k), [P89 - 1] * k),
    ]:
        expected = [polynomial(coefficients, key, P89) % buckets for key in KEYS]
        assert function.many(np.array(KEYS, np.uint64)).tolist() == expected
    with pytest.raises(ValueError, match="k must be from 2 to 32"):
        KIndependent(k + 31)


@pytest.mark.parametrize(("prime", "k"), [(7, 2), (7, 3), (5, 5)])
def test_any_k_keys_are_independent_and_the_bound_is_exact(prime, k):
    members = itertools.product(range(prime), repeat=k)
    values = np.array([[polynomial(member, x, prime) for x in range(prime)] for member in members])
    for keys in itertools.combinations(range(prime), k):
        assert len(np.unique(values[:, keys], axis=0)) == prime**k
    for m, (x, y) in itertools.product(range(1, 9), itertools.combinations(range(prime), 2)):
        share = Fraction(int((values[:, x] % m == values[:, y] % m).sum()), len(values))
        assert float(share) == scaled_bound(m, hashes=prime)


def test_mixed_tabulation_is_its_formula():
    stream = SeedStream(3)
    tables = [np.array(draw_tables(stream), np.uint64).reshape(8, 256) for _ in range(3)]

    def split(word):
        return word.to_bytes(8, "little")

    expected = [mixed(*tables, split(key), split) * 1000 >> 64 for key in KEYS]
    function = MixedTabulation().draw(1000, 3)
    assert list(map(function, KEYS)) == expected
    assert function.many(np.array(KEYS, np.uint64)).tolist() == expected


def test_all_mixed_tabulations_of_two_bits():
    """Keys of two characters of one bit, onto one bit. Each pair collides in just half."""
    keys = list(itertools.product((0, 1), repeat=2))

    def all_tables(values):
        return [(t[:2], t[2:]) for t in itertools.product(range(values), repeat=4)]

    outcomes = collections.Counter(
        tuple(mixed(*tables, key, lambda word: divmod(word, 2)) for key in keys)
        for tables in itertools.product(all_tables(2), all_tables(4), all_tables(2))
    )
    for x, y in itertools.combinations(range(4), 2):
        assert 2 * sum(n for bits, n in outcomes.items() if bits[x] == bits[y]) == outcomes.total()
