"""Each fast path of a family gives what its formula gives, on both sides of every boundary."""

import itertools
import random
import socket
import sys

import numpy as np
import pyarrow as pa
import pytest

from tests.families import core_formulas
from tests.families.formulas import P61, WORD
from unihash._base.seeds import SeedStream
from unihash.families import AnyKey, ByValue, IPTuple, Polynomial, Tabulation


def test_tabulation_is_the_same_computed_and_stored(instruction_set):
    function, formula = Tabulation().draw(WORD, 1), core_formulas.tabulation(WORD, 1)
    keys = [0, WORD - 1, *np.random.default_rng(0).integers(0, WORD, 300, np.uint64).tolist()]
    lean = sys.getsizeof(function)
    assert list(map(function, keys)) == list(map(formula, keys))
    assert function.many(np.array(keys[:9], np.uint64)).tolist() == list(map(formula, keys[:9]))
    assert sys.getsizeof(function) == lean < 1000
    assert function.many(np.array(keys, np.uint64)).tolist() == list(map(formula, keys))
    assert list(map(function, keys)) == list(map(formula, keys))
    assert sys.getsizeof(function) == lean + 8 * 2048


@pytest.mark.parametrize("name", ["polynomial", "by_value"])
def test_strings_of_every_length(name, instruction_set):
    family = Polynomial() if name == "polynomial" else ByValue()
    function, formula = family.draw(WORD, 2), getattr(core_formulas, name)(WORD, 2)
    rng = random.Random(0)
    for size in *range(350), *range(1780, 1830), 4096, 65_536:
        for key in rng.randbytes(size), b"\xff" * size, "a" * size, "é🙂\ud800" * (size // 3):
            assert function(key) == formula(key)


@pytest.mark.parametrize("name", ["polynomial", "by_value"])
def test_columns_of_strings_of_every_length(name, instruction_set):
    family = Polynomial() if name == "polynomial" else ByValue()
    rng = random.Random(1)
    keys = [key for size in range(300) for key in (rng.randbytes(size), b"\xff" * size)]
    keys += [rng.randbytes(rng.randrange(18)) for _ in range(500)]
    for seed in range(4):
        function, formula = family.draw(WORD, seed), getattr(core_formulas, name)(WORD, seed)
        assert function.many(pa.array(keys)).tolist() == list(map(formula, keys))
        texts = [key.hex()[: len(key)] for key in keys]
        assert function.many(pa.array(texts, pa.string_view())).tolist() == [*map(formula, texts)]
        rng.shuffle(keys)


def test_a_plain_tuple_is_hashed_as_any_other():
    class Subclass(tuple):
        pass

    function = AnyKey().draw(WORD, 3)
    parts = [0, -1, 2**63 - 1, -(2**63), 2**32, "", "text"]
    for key in itertools.chain(*(itertools.product(parts, repeat=size) for size in range(4))):
        assert function(key) == function(Subclass(key))


@pytest.mark.parametrize("prime", [257, 65_537, 2**31 - 1, 2**50 - 27, 2**50 + 55, P61, WORD - 59])
def test_the_remainder_of_an_address_is_exact(prime):
    rng = random.Random(prime)
    for _ in range(300):
        length = rng.choice([4, 6, 16])
        weights = [rng.choice([0, 1, prime - 1, rng.randrange(prime)]) for _ in range(length)]
        octets = tuple(rng.choice([0, 1, 255, rng.randrange(256)]) for _ in range(length))
        total = sum(weight * octet for weight, octet in zip(weights, octets, strict=True))
        assert IPTuple().member(weights, prime)(octets) == total % prime


def near_addresses():
    octets = [
        "",
        "a",
        "00",
        "07",
        *map(str, (0, 7, 10, 99, 100, 199, 255, 256, 299, 512, 767, 1000)),
    ]
    yield from map(".".join, itertools.product(octets, repeat=4))
    for count in range(2, 11):
        yield from map(":".join, itertools.product(["", "0aF9"], repeat=count))
    rng = random.Random(0)
    models = "1.2.3.4 192.168.100.200 10.20.3.44 ::1 fe80:: 1:22:333:4444:a:Bb:cCc:FFFF ::f:1.2.3.4"
    for _ in range(60_000):
        text = rng.choice(models.split())
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(text) + 1)
            added = rng.choice(["", *"0259afAFgG@`/.:;,- \0\x10\x1a\x7fé"])
            text = text[:at] + added + text[at + rng.randrange(2) :]
        yield text


def test_text_is_an_address_just_where_the_system_says_so():
    function, accepted = IPTuple().draw(P61, 0), 0
    for text in near_addresses():
        try:
            octets = socket.inet_pton(socket.AF_INET6 if ":" in text else socket.AF_INET, text)
        except (OSError, ValueError):
            with pytest.raises(ValueError, match="IPTuple takes"):
                function(text)
        else:
            assert function(text) == function(tuple(octets)), text
            accepted += 1
    assert accepted > 20_000


@pytest.mark.parametrize("seed", [0, 1, 127, 128, 255, 2**63 - 1, 2**63, WORD - 1, WORD, -1, -128])
def test_a_seed_is_absorbed_as_its_signed_bytes(seed):
    digits = seed.to_bytes(seed.bit_length() // 8 + 1, "little", signed=True)
    state = len(digits)
    for byte in digits + b"why":
        state = core_formulas.mix((state + core_formulas.GAMMA) % WORD ^ byte)
    assert SeedStream(seed, "why").word() == core_formulas.mix((state + core_formulas.GAMMA) % WORD)


@pytest.mark.parametrize("limit", [2, 3, 257, P61, 2**63 + 1, WORD])
def test_ints_below_a_limit_are_the_top_bits_of_words(limit):
    tops = (word >> 64 - (limit - 1).bit_length() for word in SeedStream(0).words(99).tolist())
    wanted, stream = [top for top in tops if top < limit][:9], SeedStream(0)
    assert [stream.below(limit), *stream.several_below(limit, 8)] == wanted
