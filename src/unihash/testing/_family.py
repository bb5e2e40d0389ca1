"""The contract of a HashFamily, as a check."""

import copy
import itertools
import math
import numbers
import pickle
from collections.abc import Iterable
from typing import Any

import numpy as np

from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.family import check_family_argument, rounded_buckets
from unihash._hashing.function import draw_compiled
from unihash._inputs.column import read_cells
from unihash.families import AnyKey, HashFamily, HashFunction
from unihash.testing._failure import during, expect

_SIZES = (1, 2, 3, 10, 256, 257, 65_537, 2**32, 2**61 - 1, 2**64 - 1, 2**64)
_BOUND_SIZES = (8, 257, 2**32)
_MAX_KEYS = 1000
_SCREENING_DRAWS = 30
_SUSPECTS = 8
_TRIAL_DRAWS = 1000
_FALSE_ALARM = 1e-9


@exported("unihash.testing")
def check_family(family: HashFamily, keys: Iterable[Any]) -> None:
    """Checks that `family` follows the `HashFamily` contract on `keys`.

    For numbers of buckets from 1 to 2**64, each hash must be an int in `range(buckets)` that
    depends only on the seed and the key's value. `round_buckets(n)` must return at least n, and at
    most 4n or 2**20, whichever is larger.

    If the family states a `collision_bound`, that is tested on the pairs of keys that collide most
    often. A correct bound fails with a probability below 1e-9. If it states none, the quality of
    its hashes is not tested.

    Args:
        family: The family to check.
        keys: At least two distinct hashable keys that the family accepts. Do not include two
            spellings of one key, such as "::1" and "0::01" for `IPTuple`. If there are more than
            1,000, a sample is used.

    Raises:
        AssertionError: The family breaks the contract. The message says how.
    """
    if family is None:
        raise TypeError("family must be a HashFamily, not None")
    check_family_argument(family, family)
    sample = _sample(read_cells(keys, "keys"))
    if len(set(sample)) < 2:
        raise ValueError("keys must hold at least two different keys")

    name = type(family).__name__
    for at_least in (1, 2, 3, 8, 100, 1000, 10**6 + 1):
        with during(f"{name}.round_buckets({at_least})"):
            rounded_buckets(family, at_least)
    for buckets, seed in zip(_SIZES, itertools.cycle([1, *_seeds("members", 2), 0])):
        with during(f"{name}.draw({buckets}, {seed})"):
            _check_member(family, buckets, seed, sample)
        with during(f"{name}.collision_bound({buckets})"):
            _stated_bound(family, buckets)
    with during(f"{name}.draw(257)"):
        _answers(family.draw(257), 257, sample)
    for buckets in _BOUND_SIZES:
        with during(f"{name}.collision_bound({buckets})"):
            _check_bound(family, buckets, _distinct(sample, family))


def _sample(keys: list[Any]) -> list[Any]:
    """Neighbours from the front, since near keys collide in their own ways, and some from afar."""
    if len(keys) <= _MAX_KEYS:
        return keys
    half = _MAX_KEYS // 2
    return keys[:half] + keys[half :: len(keys) // half - 1][:half]


def _distinct(keys: list[Any], family: HashFamily) -> list[Any]:
    """The keys that the bound must tell apart. NaNs and repeats are not among them."""
    unequal = dict.fromkeys(key for key in keys if key == key)
    return list({_as_bound_sees(key, family): key for key in unequal}.values())


def _as_bound_sees(key: Any, family: HashFamily) -> Any:
    """Bounds count a negative int as its 64-bit word, and AnyKey's counts text as its hash()."""
    if isinstance(key, tuple):
        return tuple(_as_bound_sees(part, family) for part in key)
    if not isinstance(key, numbers.Integral):
        return _as_bound_sees(hash(key), family) if isinstance(family, AnyKey) else key
    number = int(key)
    return number + 2**64 if -(2**63) <= number < 0 else number


def _seeds(purpose: str, count: int) -> list[int]:
    seeds: list[int] = SeedStream(0, purpose).words(count).tolist()
    return seeds


def _answers(function: Any, buckets: int, keys: list[Any]) -> list[int]:
    expect(callable(function), f"returned {show(function)}, which is not callable")
    answers = [function(key) for key in keys]
    for key, answer in zip(keys, answers, strict=True):
        if not (isinstance(answer, numbers.Integral) and 0 <= int(answer) < buckets):
            raise AssertionError(
                f"{show(key)} hashes to {show(answer)}, which is not an int in range({buckets})"
            )
    return [int(answer) for answer in answers]


def _check_member(family: HashFamily, buckets: int, seed: int, keys: list[Any]) -> None:
    function = family.draw(buckets, seed)
    answers = _answers(function, buckets, keys)

    def expect_same(others: Iterable[int], when: str) -> None:
        for key, answer, other in zip(keys, answers, others, strict=True):
            if answer != other:
                raise AssertionError(f"{show(key)} hashes to {answer}, but to {other} {when}")

    expect_same(_answers(function, buckets, keys), "when it is hashed again")
    by_value = dict(zip(keys, answers, strict=True))
    expect_same((by_value[key] for key in keys), "as an equal key")
    expect_same(_answers(function, buckets, list(map(_twin, keys))), "as an equal copy")
    again = _answers(family.draw(buckets, seed), buckets, keys[::-1])[::-1]
    expect_same(again, "in another draw with the same seed")
    family.draw(3, seed + 1)
    expect_same(_answers(function, buckets, keys), "after a later draw")

    if hasattr(function, "many"):
        are_ints = all(type(key) is int and -(2**63) <= key < 2**63 for key in keys)
        batch = np.array(keys, np.int64) if are_ints else keys
        expect_same(draw_compiled(family, buckets, seed).many(batch), "in many()")
        if not are_ints or type(function).__module__.startswith("unihash"):
            expect_same(function.many(keys), "in many() of a list")
    if isinstance(function, HashFunction):
        expect(function.buckets in (buckets, None), f"the function has {function.buckets} buckets")
        # Copying goes through __reduce__ as pickling does, and takes a local class too.
        expect_same(copy.copy(function).many(keys), "once the function is copied")


def _twin(key: Any) -> Any:
    """An equal object at another address, where there can be one."""
    try:
        twin = pickle.loads(pickle.dumps(key))
    except (AttributeError, TypeError, pickle.PicklingError):
        return key
    return twin if twin == key else key


def _stated_bound(family: HashFamily, buckets: int) -> float | None:
    bound: Any = family.collision_bound(buckets)
    if bound is None:
        return None
    expect(isinstance(bound, numbers.Real), f"{show(bound)} is neither a number nor None")
    expect(bound >= 0, f"{show(bound)} is not a probability")
    return float(bound)


def _check_bound(family: HashFamily, buckets: int, keys: list[Any]) -> None:
    """Finds the worst pairs on some seeds, and judges them on others.

    Pairs are judged one by one, as only the draws are independent: under a linear family, many
    pairs collide at once.
    """
    bound = _stated_bound(family, buckets)
    if bound is None or bound >= 1 or len(keys) < 2:
        return
    together = np.zeros((len(keys), len(keys)), np.int8)
    for seed in _seeds("screening", _SCREENING_DRAWS):
        answers = draw_compiled(family, buckets, seed).many(keys)
        together += answers[:, None] == answers
    first, second = np.triu_indices(len(keys), 1)
    worst = np.argsort(-together[first, second], kind="stable")[:_SUSPECTS]
    suspects = [keys[side[pair]] for pair in worst for side in (first, second)]

    collisions = np.zeros(len(worst), np.int64)
    for seed in _seeds("trial", _TRIAL_DRAWS):
        answers = draw_compiled(family, buckets, seed).many(suspects)
        collisions += answers[::2] == answers[1::2]
    pair, most = int(collisions.argmax()), int(collisions.max())
    expect(
        _tail(most, _TRIAL_DRAWS, bound) > _FALSE_ALARM / (_SUSPECTS * len(_BOUND_SIZES)),
        f"{show(suspects[2 * pair])} and {show(suspects[2 * pair + 1])} collide in {most} of "
        f"{_TRIAL_DRAWS} draws, though the bound is {bound:.3g}",
    )


def _tail(hits: int, draws: int, chance: float) -> float:
    """Chernoff's bound on the probability of at least `hits` in `draws`."""
    share = hits / draws
    if share <= chance:
        return 1.0
    if chance == 0:
        return 0.0
    misses = (draws - hits) * math.log((1 - share) / (1 - chance)) if hits < draws else 0.0
    return math.exp(-hits * math.log(share / chance) - misses)
