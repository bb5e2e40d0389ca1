"""check_family accepts what is right, and names each kind of fault."""

import random

import numpy as np
import pytest

from unihash import HashFamily
from unihash.families import IPTuple, MultiplyShift, Tabulation
from unihash.testing import check_family

PRIME = 2**89 - 1
KEYS = [*range(1000, 1100), 2**40, 2**41]


class Linear(HashFamily):
    def draw(self, buckets, seed=None):
        rng = random.Random(seed)
        a, b = rng.randrange(1, PRIME), rng.randrange(PRIME)
        return lambda key: (a * key + b) % PRIME % buckets


def family_with(**methods):
    return type("Mine", (Linear,), {name: staticmethod(f) for name, f in methods.items()})()


def universal(buckets):
    return 1 / buckets


def drawing(formula):
    return {"draw": lambda buckets, seed=None: lambda key: formula(key, buckets)}


def truncating(buckets, seed=None):
    function = Linear().draw(buckets, seed)
    return lambda key: function(key % 2**32)


def sharing_state(buckets, seed=None, latest={}):  # noqa: B006
    latest["function"] = Linear().draw(2**64, seed)
    return lambda key: latest["function"](key) % buckets


def with_wrong_many(buckets, seed=None):
    function = Linear().draw(buckets, seed)
    function.many = lambda keys: [0] * len(keys)
    return function


@pytest.mark.parametrize(
    "methods",
    [{}, {"collision_bound": universal}, drawing(lambda key, buckets: np.uint8(0))],
    ids=["draw alone", "a true bound", "poor, with no claim"],
)
def test_a_correct_family_passes(methods):
    check_family(family_with(**methods), KEYS)


def test_keys_may_be_many_an_array_or_one_word_twice():
    check_family(Tabulation(), np.arange(5000))
    check_family(Tabulation(), iter([-1, 2**64 - 1, 3, 3]))


@pytest.mark.parametrize(
    ("methods", "fault"),
    [
        (drawing(lambda key, buckets: buckets), r"hashes to 1, which is not an int in range\(1\)"),
        (drawing(lambda key, buckets: -3), "hashes to -3"),
        (drawing(lambda key, buckets: None), "hashes to None"),
        (drawing(lambda key, buckets: key % buckets / 1), "hashes to 0.0"),
        (drawing(lambda key, buckets: key % 256 if buckets > 9 else 0), r"range\(10\)"),
        (drawing(lambda key, buckets: key % (buckets - 1)), "ZeroDivisionError"),
        (drawing(lambda key, buckets: random.randrange(buckets)), "hashed again"),
        (drawing(lambda key, buckets: id(key) % buckets), "an equal copy"),
        ({"draw": lambda buckets, seed=None: 3}, "not callable"),
        ({"draw": lambda buckets, seed=None: Linear().draw(buckets)}, "the same seed"),
        ({"draw": lambda buckets, seed=None: Linear().draw(buckets, seed or None)}, "same seed"),
        ({"draw": lambda buckets, seed=None: Linear().draw(buckets, seed + 1)}, r"draw\(257\)"),
        ({"draw": sharing_state}, "after a later draw"),
        ({"draw": with_wrong_many}, r"in many\(\)"),
        ({"round_buckets": lambda at_least: at_least // 2}, "round_buckets"),
        ({"round_buckets": lambda at_least: 2**40}, "round_buckets"),
        ({"collision_bound": lambda buckets: "small"}, "neither a number"),
        ({"collision_bound": lambda buckets: float("nan")}, "not a probability"),
        ({"collision_bound": lambda buckets: 0}, "the bound is 0"),
        ({"collision_bound": lambda buckets: 0.5 / buckets}, "the bound is 0.0625"),
        ({"collision_bound": universal, "draw": truncating}, f"{2**40} and {2**41} collide"),
        ({"collision_bound": universal, **drawing(lambda key, m: key % m)}, "1000 of 1000 draws"),
    ],
)
def test_a_broken_family_fails(methods, fault):
    with pytest.raises(AssertionError, match=f"Mine.*{fault}"):
        check_family(family_with(**methods), KEYS)


def test_multiply_shift_is_caught_if_it_claims_to_be_universal():
    class Boastful(MultiplyShift):
        collision_bound = staticmethod(universal)

    keys = [i << 58 for i in range(64)]
    check_family(MultiplyShift(), keys)
    with pytest.raises(AssertionError, match="collide in"):
        check_family(Boastful(), keys)


def test_equal_keys_of_different_types_must_agree():
    with pytest.raises(AssertionError, match="as an equal key"):
        check_family(family_with(**drawing(lambda key, m: len(repr(key)) % m)), [1, 1.0, 2])


def test_keys_outside_the_domain_fail():
    with pytest.raises(AssertionError, match="IPTuple takes"):
        check_family(IPTuple(), ["one", "two"])


@pytest.mark.parametrize(
    ("family", "keys", "message"),
    [
        (Linear, KEYS, r"write Linear\(\)"),
        (None, KEYS, "must be a HashFamily"),
        (Linear(), "keys", "not one str"),
        (Linear(), [1, 1], "two different keys"),
    ],
)
def test_bad_arguments(family, keys, message):
    with pytest.raises((TypeError, ValueError), match=message):
        check_family(family, keys)
