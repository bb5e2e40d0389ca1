"""XXH3, SipHash, CRC32, DJB2, JavaString and Fibonacci, against others' answers."""

import math
import random
import sys

import numpy as np
import pyarrow as pa
import pytest
import siphash24
import xxhash

from unihash import CuckooTable, IntTable, StrTable, families
from unihash.experiments import key_set
from unihash.families import CRC32, DJB2, XXH3, Division, Fibonacci, JavaString, SipHash

WORD = 2**64
KEYS = [random.Random(size).randbytes(size) for size in (*range(70), 255, 256, 1000)]


def test_published_answers():
    # The example in the appendix of the SipHash paper, and the check value of CRC-32.
    key = int.from_bytes(bytes(range(16)), "little")
    assert SipHash().draw(WORD, key)(bytes(range(15))) == 0xA129CA6149BE45E5
    assert CRC32().draw(WORD)("123456789") == 0xCBF43926
    assert XXH3().draw(WORD, 0)("") == 0x2D06800538D394C2
    assert [DJB2().draw(WORD)(text) for text in ("", "hello")] == [5381, 261238937]
    java = JavaString().draw(WORD)
    assert (java("hello"), java("Aa"), java("BB")) == (99162322, 2112, 2112)
    assert java("polygenelubricants") == 2**31  # Integer.MIN_VALUE


@pytest.mark.parametrize("seed", [0, 7, WORD - 1])
def test_against_other_packages(seed):
    sip_key = (seed * WORD + 5).to_bytes(16, "little")
    for function, other in [
        (XXH3().draw(WORD, seed), lambda key: xxhash.xxh3_64(key, seed).intdigest()),
        (
            SipHash().draw(WORD, seed * WORD + 5),
            lambda key: int.from_bytes(siphash24.siphash24(key, key=sip_key).digest(), "little"),
        ),
    ]:
        assert function.many(pa.array(KEYS)).tolist() == list(map(other, KEYS))
        assert function("é\ud800") == other("é\ud800".encode("utf-8", "surrogatepass"))
        assert function(-2) == function.many(np.array([-2]))[0] == other(b"\xfe" + b"\xff" * 7)
        words = np.random.default_rng(0).integers(0, 2**64, 500, np.uint64)
        assert function.many(words).tolist() == [other(word.tobytes()) for word in words]


def test_the_simple_ones_against_their_formulas():
    for text in "", "naïve", "a🙂b\ud800", "long " * 50:
        units = np.frombuffer(text.encode("utf-16-le", "surrogatepass"), np.uint16).tolist()
        java = sum(unit * 31**i for i, unit in enumerate(units[::-1]))
        assert JavaString().draw(1009)(text) == java % 2**32 % 1009
        data = text.encode("utf-8", "surrogatepass")
        djb2 = 5381 * 33 ** len(data) + sum(byte * 33**i for i, byte in enumerate(data[::-1]))
        assert DJB2().draw(1009)(text) == djb2 % 2**32 % 1009
    golden = (math.isqrt(5 * WORD**2) - WORD) // 2
    for key in 0, 1, -1, 12345, 2**63:
        assert Fibonacci().draw(1024)(key) == key * golden % WORD >> 54


def test_without_xxhash_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "xxhash", None)
    with pytest.raises(ImportError, match=r"pip install .*xxhash"):
        XXH3().draw(5)


@pytest.mark.parametrize("name", ["FNV1a", "Jenkins", "Pearson", "CRC32", "Builtin"])
def test_a_good_fixed_function_gives_cuckoo_hashing_two_choices(name):
    keys, family = list(key_set("identifiers", 30_000)), getattr(families, name)()
    for table in (
        CuckooTable(family=family),
        CuckooTable(family=family, choices=3, bucket_size=1, split=True),
        StrTable(family=family),
    ):
        table.set_many(keys, 0)
        table.check()
        assert table.stats().overflow == 0 and table.stats().load_factor > 0.3
    assert table.home(keys[0]) == family.draw(table.stats().buckets)(keys[0])


def test_fibonacci_does_too_but_division_on_multiples_is_as_bad_as_ever():
    ints = np.random.default_rng(0).integers(0, 2**62, 30_000)
    assert IntTable.from_arrays(ints, 0, family=Fibonacci()).stats().load_factor > 0.4
    table = CuckooTable(family=Division(), capacity=500)
    multiple = math.prod(Division().round_buckets(n) for n in range(150, 1500))
    table.update((i * multiple, 0) for i in range(400))
    assert table.stats().overflow > 380
