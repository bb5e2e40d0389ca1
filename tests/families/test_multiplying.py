"""CarterWegman, MultiplyShift and DotProduct: their formulas and their bounds."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.families import formulas
from tests.families.formulas import EDGE_INTS, P61, P89, SIZES, WORD
from unihash._base.primes import is_prime
from unihash._base.seeds import SeedStream
from unihash.families import CarterWegman, DotProduct, MultiplyShift
from unihash.families._universal.carter_wegman_c import CarterWegmanFunction
from unihash.families._universal.multiply_shift_c import MultiplyShiftFunction

FAMILIES = [CarterWegman(), MultiplyShift(), DotProduct()]
RANDOM_INTS = SeedStream(1).words(200).tolist()


def formula_of(family, buckets, seed):
    stream = SeedStream(seed)
    if family == MultiplyShift():
        return formulas.multiply_shift(buckets, stream.word() | 1)
    if family == CarterWegman():
        return formulas.carter_wegman(buckets, 1 + stream.below(P89 - 1), stream.below(P89))
    prime = buckets if buckets > 255 and is_prime(buckets) else P61
    return formulas.dot_product(buckets, prime, seed)


def worst_share(answers):
    """Of a row for each member and a column for each key: how often the worst pair collides."""
    pairs = itertools.combinations(np.array(answers).T, 2)
    return Fraction(max(int((x == y).sum()) for x, y in pairs), len(answers))


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_members_follow_the_formula_at_every_size(family):
    keys = EDGE_INTS + RANDOM_INTS
    words = np.array([key % WORD for key in keys], np.uint64)
    for seed, buckets in enumerate(SIZES):
        function = family.draw(buckets, seed)
        expected = list(map(formula_of(family, buckets, seed), keys))
        assert list(map(function, keys)) == expected
        assert function.many(words).tolist() == expected
        assert function.many(words.view(np.int64)).tolist() == expected


@given(st.lists(st.integers(-(2**63), WORD - 1), max_size=40), st.sampled_from(SIZES))
def test_dot_product_of_a_tuple_follows_the_formula(words, buckets):
    key = tuple(words)
    assert DotProduct().draw(buckets, 5)(key) == formula_of(DotProduct(), buckets, 5)(key)


def test_carter_wegman_reduces_the_sums_at_and_around_its_prime():
    parameters = [0, 1, 2, 2**25, WORD - 1, WORD, 2**88, P89 - WORD, P89 - 2, P89 - 1]
    for a, b, buckets in itertools.product(parameters, parameters, SIZES):
        expected = map(formulas.carter_wegman(buckets, a, b), EDGE_INTS)
        assert CarterWegmanFunction("", buckets, a, b).many(EDGE_INTS).tolist() == list(expected)


def test_multiply_shift_meets_its_bound_over_every_member():
    # Of these keys' products, only the multiplier's low seven bits matter.
    keys = np.arange(128, dtype=np.uint64) << np.uint64(57)
    for buckets in [*range(1, 20), 31, 32, 33, 63, 64, 100, 128]:
        members = [MultiplyShiftFunction("", buckets, a) for a in range(1, 128, 2)]
        answers = np.array([member.many(keys) for member in members])
        shares = (answers[:, :, None] == answers[:, None, :]).mean(axis=0) - np.eye(128)
        assert shares.max() <= MultiplyShift().collision_bound(buckets)
        if buckets == 8:
            assert shares.max() == 2 / buckets


@pytest.mark.parametrize("buckets", range(1, 18))
def test_carter_wegman_meets_its_bound_over_every_member_of_a_small_prime(buckets):
    members = itertools.product(range(1, 17), range(17))
    answers = [list(map(formulas.carter_wegman(buckets, a, b, 17), range(16))) for a, b in members]
    assert float(worst_share(answers)) <= CarterWegman().collision_bound(buckets) == 1 / buckets


def test_dot_product_meets_its_bound_over_every_coefficient():
    # The first seeds that give each of 257 coefficients, which is all that one-byte keys meet.
    members = {}
    for seed in range(4000):
        member = DotProduct().draw(257, seed)
        members.setdefault(member(1), member)
    assert len(members) == 257
    answers = [member.many(range(0, 256, 5)) for member in members.values()]
    assert worst_share(answers) == Fraction(1, 257)
    assert DotProduct().collision_bound(257) == 1 / 257


@pytest.mark.parametrize("buckets", [2, 16, 251, 257])
def test_dot_product_tells_apart_what_padding_or_a_small_prime_would_join(buckets):
    keys = [0, (), (0,), (0, 0), (0,) * 257, 1, (1,), (1, 0), (0, 1), buckets, 2**63, (buckets,)]
    answers = [DotProduct().draw(buckets, seed).many(keys) for seed in range(1500)]
    assert worst_share(answers) < 1 / buckets + 5 * (1 / buckets / 1500) ** 0.5


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_keys_outside_the_domain_are_refused(family):
    function, name = family.draw(257, 0), type(family).__name__
    for key in [WORD, -(2**63) - 1]:
        with pytest.raises(ValueError, match=name):
            function(key)
    for key in [1.0, "1", b"1", None, [1], (1.0,), ((1,),)]:
        with pytest.raises(TypeError, match=name):
            function(key)


def test_sizes_that_suit():
    assert [MultiplyShift().round_buckets(n) for n in (0, 1, 5, 8)] == [1, 1, 8, 8]
    assert [DotProduct().round_buckets(n) for n in (1, 258)] == [257, 263]
    assert CarterWegman().round_buckets(10) == 10
