"""FromFunction, on Python callables and on compiled functions of each kind."""

import copy
import ctypes
import pickle
import subprocess
import zlib
from ctypes import c_char_p, c_double, c_size_t, c_uint32, c_uint64, c_void_p

import cffi
import mmh3
import numpy as np
import pyarrow as pa
import pytest
import xxhash

import unihash
from unihash import BloomFilter, CuckooTable, MinHashIndex, MinimalPerfectHash, SimHashIndex
from unihash._catalog import TABLES
from unihash.experiments import avalanche, compare, probes_by_load, trace
from unihash.families import XXH3, FromFunction
from unihash.testing import check_family

WORD = 2**64
TEXTS = ["", "é\ud800", "k\0", *(f"key {i}" for i in range(300))]
INTS = [-1, 0, 2**63 - 1, *range(1000, 1300)]
SOURCE = """
#include <stddef.h>
#include <stdint.h>
uint64_t of_word_and_seed(uint64_t key, uint64_t seed) { return key * 0x9E3779B97F4A7C15 + seed; }
uint64_t of_word(uint64_t key) { return of_word_and_seed(key, 0); }
uint64_t of_bytes_and_seed(const uint8_t *data, size_t size, uint64_t seed) {
    while (size--) seed = of_word_and_seed(seed, *data++);
    return seed;
}
uint64_t of_bytes(const uint8_t *data, size_t size) { return of_bytes_and_seed(data, size, 0); }
"""
SIGNATURES = {
    "of_word": ("uint64_t", [c_uint64]),
    "of_word_and_seed": ("uint64_t, uint64_t", [c_uint64, c_uint64]),
    "of_bytes": ("const uint8_t *, size_t", [c_char_p, c_size_t]),
    "of_bytes_and_seed": (
        "void *, size_t, uint64_t",
        [ctypes.POINTER(ctypes.c_uint8), c_size_t, c_uint64],
    ),
}
NAMES_OF_CAPSULES = []  # which a capsule does not copy


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("hashes") / "hashes.so"
    subprocess.run(
        ["cc", "-xc", "-shared", "-fPIC", "-o", path, "-"], input=SOURCE.encode(), check=True
    )
    return str(path)


def through_ctypes(library, name):
    function = getattr(ctypes.CDLL(library), name)
    function.argtypes, function.restype = SIGNATURES[name][1], c_uint64
    return function


def through_cffi(library, name):
    address = ctypes.cast(through_ctypes(library, name), c_void_p).value
    return cffi.FFI().cast(f"uint64_t (*)({SIGNATURES[name][0]})", address)


def capsule_of(function, name):
    new = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, c_void_p)
    NAMES_OF_CAPSULES.append(name)
    return new(("PyCapsule_New", ctypes.pythonapi))(ctypes.cast(function, c_void_p), name, None)


def through_a_capsule(library, name):
    return capsule_of(through_ctypes(library, name), f"uint64_t ({SIGNATURES[name][0]})".encode())


def of_word(key, seed=0):
    return (key * 0x9E3779B97F4A7C15 + seed) % WORD


def of_bytes(data, seed=0):
    for byte in data:
        seed = of_word(seed, byte)
    return seed


@pytest.mark.parametrize("name", SIGNATURES)
@pytest.mark.parametrize("wrapped", [through_ctypes, through_cffi, through_a_capsule])
def test_a_compiled_function_answers_as_the_python_one(library, wrapped, name):
    options = {"takes": "int" if "word" in name else "bytes", "seeded": "seed" in name}
    family = FromFunction(wrapped(library, name), **options)
    model = FromFunction(of_word if "word" in name else of_bytes, **options)
    for buckets, seed in (1009, 5), (1024, -5), (WORD, WORD - 1):
        function, expected = family.draw(buckets, seed), model.draw(buckets, seed)
        for keys in [INTS] if "word" in name else [INTS, TEXTS[2:]]:
            assert function.many(pa.array(keys)).tolist() == list(map(expected, keys))
            assert list(map(function, keys)) == expected.many(keys).tolist()
    check_family(family, INTS if "word" in name else TEXTS)


def test_what_the_function_is_given():
    given = []
    function = FromFunction(
        lambda *arguments: given.append(arguments) or 2**70, seeded=True, bits=99
    )
    assert function.draw(1009, 7).many(["é", b"b", -2]).tolist() == [2**70 % 1009] * 3
    assert given == [("é".encode(), 7), (b"b", 7), (b"\xfe" + b"\xff" * 7, 7)]
    assert FromFunction(np.uint64, takes="int").draw(WORD)(-2) == WORD - 2
    narrow = FromFunction(lambda key, seed: mmh3.hash(key, seed, False), seeded=True, bits=32)
    assert len(CuckooTable.fromkeys(TEXTS, family=narrow)) == len(TEXTS)
    for family, key in (narrow, 0.5), (narrow, None), (FromFunction(abs, takes="int"), "1"):
        with pytest.raises(TypeError, match="takes"):
            family.draw(5)(key)


def test_a_wrong_signature_is_refused_at_once(library):
    untyped = ctypes.CDLL(library).of_word
    for function, options, words in [
        (5, {}, "must be callable"),
        (of_bytes, {"takes": "text"}, "takes must be"),
        (lambda key: 0, {"seeded": True}, "a key and a seed"),
        (lambda key, seed: 0, {}, "only a key"),
        (untyped, {"takes": "int"}, "argtypes"),
        (through_ctypes(library, "of_word"), {}, r"uint64\(const uint8\*, uint64\), not uint64\("),
        (through_cffi(library, "of_bytes"), {"seeded": True}, "must have the signature"),
        (ctypes.CFUNCTYPE(c_double, c_uint64)(float), {"takes": "int"}, "not c_double"),
        (ctypes.CFUNCTYPE(c_uint64, c_uint32)(int), {"takes": "int"}, r"\(c_uint\)"),
        (ctypes.CFUNCTYPE(c_uint64, c_uint64)(), {"takes": "int"}, "null pointer"),
        (ctypes.PYFUNCTYPE(c_uint64, c_uint64)(int), {"takes": "int"}, "GIL"),
        (cffi.FFI().new("int *"), {}, r"not int \*"),
        (capsule_of(untyped, None), {}, "named by its signature"),
        (capsule_of(untyped, b"double (double)"), {"takes": "int"}, r"not double\(double\)"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            FromFunction(function, **options)


def test_a_wrong_answer_is_an_error_even_in_a_lookup(library):
    narrow = FromFunction(through_ctypes(library, "of_word"), takes="int", bits=32)
    with pytest.raises(ValueError, match=r"for the key 1, .* range\(2\*\*32\)"):
        narrow.draw(5).many(np.array([0, 1]))
    for function in lambda key: -1, lambda key: WORD, bytes.hex, ord:
        with pytest.raises(TypeError, match=r"returned|failed"):
            CuckooTable(family=FromFunction(function)).get("key")


@pytest.mark.parametrize(
    "family", [FromFunction(xxhash.xxh3_64_intdigest, seeded=True), FromFunction(zlib.crc32)]
)
def test_it_works_everywhere(family, tmp_path):
    for name, kind in TABLES.items():
        keys = INTS if name == "IntTable" else TEXTS
        table = kind.fromkeys(keys, 1, family=family)
        assert table.stats().overflow == 0
        assert pickle.loads(pickle.dumps(table)) == copy.deepcopy(table) == dict.fromkeys(keys, 1)
    with pytest.raises(TypeError, match="pickle"):
        table.save(tmp_path / "table")
    bloom = BloomFilter(1000, family=family)
    bloom.update(TEXTS)
    assert bloom.contains_many(TEXTS).all() and bloom.contains_many(range(1000)).mean() < 0.05
    assert sorted(MinimalPerfectHash(TEXTS, family=family).many(TEXTS)) == [*range(len(TEXTS))]
    for index in SimHashIndex(family=family), MinHashIndex(family=family):
        index.add_many(range(300), [f"text {i} " * 3 + str(i * i) for i in range(300)])
        assert 7 in [match.id for match in index.query("text 7 " * 3 + "49")]
    assert compare(INTS, [family], ["cuckoo"], trials=2).tables[0].overflow == 0
    assert 0 < avalanche(family, TEXTS).bias <= 1
    assert probes_by_load("linear", family) and len(trace(TEXTS[:5], family=family).steps) == 5


def test_it_is_the_built_in_family_of_the_same_function():
    ours = FromFunction(xxhash.xxh3_64_intdigest, seeded=True)
    assert {ours} == {pickle.loads(pickle.dumps(ours))}
    for seed in 0, 9, -9:
        assert np.array_equal(ours.draw(99, seed).many(TEXTS), XXH3().draw(99, seed).many(TEXTS))
    assert unihash.compare(TEXTS, ["zlib:crc32"], []).code.endswith("FromFunction(crc32)")
