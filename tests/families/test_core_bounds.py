"""Over all members, no pair of keys collides more often than the bound says.

Where a family has no small members, its formula is enumerated with a small word or prime, and
test_core.py shows that the compiled code is that formula at full size.
"""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from tests.families import core_formulas as formulas
from tests.families.formulas import P61, SIZES
from unihash.families import AnyKey, BitMatrix, ByValue, IPTuple, Polynomial, Tabulation


def worst_rate(buckets_by_member):
    """The greatest share of the members (rows) under which two keys (columns) collide."""
    table = np.array(buckets_by_member)
    pairs = itertools.combinations(table.T, 2)
    return Fraction(max(int((x == y).sum()) for x, y in pairs), len(table))


def chance_of_scaling_alike(buckets, bits):
    words = 2**bits
    each, larger = divmod(words, buckets)
    return Fraction(larger * (each + 1) ** 2 + (buckets - larger) * each**2, words**2)


@pytest.mark.parametrize(("rows", "columns"), [(1, 5), (2, 4), (3, 4)])
def test_every_bit_matrix(rows, columns):
    matrices = itertools.product(itertools.product((0, 1), repeat=columns), repeat=rows)
    answers = [BitMatrix().member(matrix).many(np.arange(2**columns)) for matrix in matrices]
    assert worst_rate(answers) == BitMatrix().collision_bound(2**rows)


def test_every_ip_member_of_257_buckets():
    # The keys differ in two octets only, so the other coefficients cannot matter.
    keys = [(9, x, 9, y) for x in (0, 1, 128, 255) for y in (0, 2, 255)]
    members = (IPTuple().member((5, a, 7, b), 257) for a in range(257) for b in range(257))
    assert float(worst_rate([h.many(keys) for h in members])) == IPTuple().collision_bound(257)


@pytest.mark.parametrize("buckets", range(1, 9))
def test_every_small_scaled_matrix(buckets):
    answers = [
        [formulas.scale(formulas.matrix_product(columns, key), buckets, 3) for key in range(8)]
        for columns in itertools.product(range(8), repeat=3)
    ]
    assert worst_rate(answers) == Fraction(-(-8 // buckets), 8)


@pytest.mark.parametrize("buckets", range(1, 9))
def test_every_small_tabulation(buckets):
    answers = [
        [formulas.scale(formulas.tabulate(tables, key, 1), buckets, 3) for key in range(4)]
        for tables in itertools.product(itertools.product(range(8), repeat=2), repeat=2)
    ]
    assert worst_rate(answers) == chance_of_scaling_alike(buckets, 3)


@pytest.mark.parametrize("buckets", [2, 3, 7, 16])
def test_every_small_polynomial(buckets):
    """Strings of up to two bytes, one to a coefficient, modulo 13, spread by 4-bit words."""
    strings = [bytes(s) for n in range(3) for s in itertools.product((0, 1, 12), repeat=n)]
    keys = [formulas.string_coefficients(data, kind, 1) for data in strings for kind in (1, 2)]
    values = np.array([[formulas.horner(key, point, 13) for key in keys] for point in range(13)])
    assert worst_rate(values) <= Fraction(2, 13)
    a, b = np.mgrid[:256, :256].reshape(2, -1, 1)
    spread = formulas.scale(formulas.spread(a, b, np.arange(13), 4), buckets, 4)
    assert worst_rate(spread) == chance_of_scaling_alike(buckets, 4)


def test_every_small_prime_and_point_of_by_value():
    """Ints of 13 bits modulo each prime of 7 bits, and tuples of them at each point modulo 101."""
    primes = [n for n in range(64, 128) if all(n % divisor for divisor in range(2, 12))]
    ints = [0, 1, 67, 67 * 71, 67 * 71 + 1, 83 * 97, 127 * 61, 2**13 - 1]
    by_prime = Fraction(13 // 6, len(primes))
    assert worst_rate([[key % prime for key in ints] for prime in primes]) == by_prime

    shapes = [(), ((),), ((), ()), (((),),), (0,), ((0,),), (0, 0), ((0,), 0), (0, (0,)), (0, ())]
    tuples = [*shapes, *((key,) for key in ints[1:]), *((0, key) for key in ints[1:])]
    digests, degree = [], 0
    for prime in primes:
        lists = [[1, *formulas.encoding(key, prime.__rmod__, 16, 64)] for key in tuples]
        digests += [[formulas.horner(each, point, 101) for each in lists] for point in range(101)]
        degree = max(map(len, lists)) - 1
    assert by_prime < worst_rate(digests) <= by_prime + Fraction(degree, 101)


@pytest.mark.parametrize("buckets", SIZES)
def test_the_stated_bounds_are_those_formulas_at_full_size(buckets):
    scaling = chance_of_scaling_alike(buckets, 64)

    def after(first_step):
        return pytest.approx(float(min(1, scaling + first_step)), rel=1e-15, abs=0)

    assert Tabulation().collision_bound(buckets) == float(scaling)
    assert BitMatrix().collision_bound(buckets) == float(Fraction(-(-(2**64) // buckets), 2**64))
    assert Polynomial().collision_bound(buckets, length=70) == after(Fraction(10, P61))
    assert ByValue().collision_bound(buckets) == after(Fraction(1, 2**45))
    assert AnyKey().collision_bound(buckets) == after(Fraction(1, 2**45))
    assert IPTuple().collision_bound(buckets) in (1 / buckets, after(Fraction(1, P61)))


@pytest.mark.parametrize(
    ("family", "keys"),
    [
        (IPTuple(), ["0.0.0.0", (0,) * 6, "::", "0.0.0.4"]),
        (Polynomial(), ["", "\0", "\0" * 7, "\0" * 8, b"", b"\0"]),
        (ByValue(), [0, None, "", b"", (), (0,), ((),), (0, 0), P61, 2**64, -1, 2**64 - 1, 1j]),
        (AnyKey(), [0, (), (0,), ((),), P61, 2 * P61, 2**64 * P61, (P61,), -1, -2]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_keys_that_padding_or_a_fixed_modulus_would_merge(family, keys):
    rate = worst_rate([family.draw(4, seed).many(keys) for seed in range(2000)])
    assert rate < family.collision_bound(4) + 0.045  # over four standard deviations
