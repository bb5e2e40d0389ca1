"""Fingerprints and signatures in the forms that other programs store them in."""

import operator
import random

import imagehash
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from PIL import Image

from tests.similarity.oracles import scan_pairs
from unihash import MinHash, MinHashIndex, SimHash, SimHashIndex, hamming

pytestmark = pytest.mark.filterwarnings("error")


def numbers(bits, count=12):
    rng = random.Random(bits)
    return [0, 1, 255, 1 << bits - 1, 2**bits - 1, *(rng.getrandbits(bits) for _ in range(count))]


def as_ints(fingerprints):
    return [int.from_bytes(row.tobytes(), "little") for row in fingerprints]


def forms(values, bits):
    hexes = [f"{value:0{-(-bits // 4)}x}" for value in values]
    binary = [f"{value:0{bits}b}" for value in values]
    rows = np.array([list(map(int, text)) for text in binary])
    yield from [values, hexes, binary, [text.upper() + "\n" for text in hexes]]
    yield from [list(map(hex, values)), list(map(str.encode, hexes)), np.array(hexes, "S")]
    yield from [np.array(hexes), pd.Series(hexes), pl.Series(hexes), pa.array(hexes), iter(hexes)]
    yield from [rows, rows == 1, rows.astype(np.uint8), rows.astype(np.float32), rows.tolist()]
    yield from [(rows == 1).tolist(), list(rows == 1), pd.DataFrame(rows == 1)]
    yield from [pa.array(rows.tolist()), np.asfortranarray(rows == 1)]
    yield list(map(imagehash.ImageHash, rows == 1))
    if bits % 8 == 0:
        codes = np.packbits(rows, axis=1)
        raw = [value.to_bytes(bits // 8, "big") for value in values]
        yield from [codes, codes.view(np.int8), codes.tolist(), list(codes), pa.array(list(codes))]
        yield from [raw, np.array(raw), pa.array(raw), list(map(memoryview, raw))]
        yield from [list(codes[:, None]), pd.DataFrame(codes)]


@pytest.mark.parametrize("bits", [8, 25, 36, 64, 65, 128, 144, 256, 511, 512])
def test_every_form_is_one_number_with_its_highest_bit_first(bits):
    simhash, values = SimHash(bits), numbers(bits)
    for form in forms(values, bits):
        parsed = simhash.parse(form)
        assert as_ints(parsed) == values, form
        assert (parsed.dtype, parsed.shape) == (np.uint64, simhash.fingerprints([""] * 17).shape)
    assert np.array_equal(simhash.parse(parsed), parsed)
    assert np.array_equal(simhash.parse(parsed.tolist()), parsed)
    assert simhash.to_hex(parsed) == [f"{value:0{-(-bits // 4)}x}" for value in values]
    assert (simhash.parse([]).shape, simhash.to_hex([])) == (simhash.fingerprints([]).shape, [])


@pytest.mark.parametrize("bits", [64, 256])
def test_one_value_gives_one_int(bits):
    simhash, value = SimHash(bits), numbers(bits)[-1]
    raw, text = value.to_bytes(bits // 8, "big"), f"{value:0{bits // 4}x}"
    code = np.frombuffer(raw, np.uint8)
    row = np.unpackbits(code)
    square = row.reshape(int(bits**0.5), -1) == 1
    for form in value, raw, text, code, row, row.tolist(), square, imagehash.ImageHash(square):
        assert simhash.parse(form) == value
    assert simhash.to_hex(value) == simhash.to_hex(simhash.parse([text])[0]) == text


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["0" * 16, "0" * 15], "16 hex digits.* has 15.*row 1"),
        (["a" * 64], "16 hex digits"),
        (["0" * 16, "00000000 0000 00"], "must be hex.*row 1"),
        (["0000_0000_0000_0"], "must be hex"),
        (["0x" + "1" * 17], "a fingerprint of 64 bits"),
        (["0" * 16, None], "None.*row 1"),
        (pd.Series([1, None], dtype="Int64"), "row 1"),
        (np.ma.masked_equal(np.arange(16, dtype=np.uint8).reshape(2, 8), 9), "row 1"),
        (np.array([1.0, 2.0]), "float"),
        ([b"1234567"], "56 bits, not 64"),
        (np.full((2, 32), 7, np.uint8), "256 bits, not 64"),
        (np.full(32, 7, np.uint8), "256 bits, not 64"),
        (np.ones((2, 8), bool), "8 bits, not 64"),
        (np.full((2, 64), 2), "only 0 and 1"),
        (np.full((2, 8), 256), "packed bytes"),
        (np.full((2, 8), 0.5), "must hold ints"),
        (imagehash.hex_to_hash("0" * 64), "256 bits, not 64"),
        (None, "None"),
    ],
)
def test_what_is_no_fingerprint_of_this_width_is_refused(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        SimHash().parse(values)


@pytest.mark.parametrize("side", [5, 8, 16])
def test_pictures_are_as_far_apart_as_imagehash_says(side):
    rng, simhash = np.random.default_rng(0), SimHash(side * side)
    pictures = [Image.fromarray(rng.integers(0, 256, (40, 40), np.uint8)) for _ in range(9)]
    hashes = [imagehash.phash(picture, side) for picture in pictures]
    texts = list(map(str, hashes))
    assert simhash.to_hex(simhash.parse(hashes)) == simhash.to_hex(simhash.parse(texts)) == texts
    index = SimHashIndex(side * side, bits=side * side)
    index.add_many(range(9), hashes)
    assert index.pairs() == scan_pairs(dict(enumerate(hashes)), side * side, operator.sub)
    assert hamming(*hashes[:2]) == hamming(*simhash.parse(texts[:2])) == hashes[0] - hashes[1]
    with pytest.raises(ValueError, match=f"{side * side} bits, not 32"):
        SimHashIndex(bits=32).add(0, hashes[0])


def test_rows_of_bools_are_bits():
    rows = np.random.default_rng(0).random((200, 64)) < 0.5
    index = SimHashIndex(3)
    index.add_many(range(200), rows)
    assert index.pairs() == []
    for form in rows.tolist(), list(rows), rows.reshape(-1, 8, 8), pl.Series(rows.tolist()):
        assert index.query_many(form) == [[(i, 0)] for i in range(200)]
    assert index.query(rows[7]) == index.query(rows[7].tolist()) == [(7, 0)]


@pytest.mark.parametrize("bits", [128, 200, 512])
def test_hamming_counts_the_bits_of_rows_of_words(bits):
    simhash, texts = SimHash(bits), ["one text", "and an unrelated one"]
    rows, ints = simhash.fingerprints(texts), list(map(simhash.fingerprint, texts))
    assert hamming(*rows) == hamming(rows[0], ints[1]) == (ints[0] ^ ints[1]).bit_count()


def test_hamming_warns_where_it_counts_digits_or_bytes():
    for a in "ffd8a1b2c3d4e5f6", np.arange(8, dtype=np.uint8):
        with pytest.warns(UserWarning, match="parse"):
            assert hamming(a, a) == 0
    assert hamming("01" * 32, "11" * 32) == hamming([0, 1] * 32, [True] * 64) == 32


CODES = np.random.default_rng(0).integers(0, 256, (20, 8), np.uint8)


@pytest.mark.parametrize(
    "items",
    [
        CODES,
        np.unpackbits(CODES, axis=1),
        np.unpackbits(CODES, axis=1).tolist(),
        np.unpackbits(CODES, axis=1)[:, :36] == 1,
        [code.tobytes().hex() for code in CODES],
        pd.Series([code.tobytes().hex() * 4 for code in CODES]),
    ],
)
def test_other_forms_stay_features_with_a_warning(items):
    index = SimHashIndex()
    with pytest.warns(UserWarning, match=r"index\.simhash\.parse"):
        index.add_many(range(20), items)
    with pytest.warns(UserWarning, match="parse"):
        assert (0, 0) in index.query(items[0])
    assert index[0] == index.simhash.fingerprint(items[0])


def test_ordinary_items_draw_no_warning():
    SimHashIndex(bits=16).add_many(range(3), ["face", "cafe", "1234"])
    SimHashIndex().add_many(range(3), [list(range(8)), list(range(64)), "sixteen letters."])
    MinHashIndex().add_many(range(2), [list(range(10**6, 10**6 + 128)), [7, 9] * 64])
    with pytest.raises(TypeError, match="parse"):
        SimHashIndex().add(0, b"12345678")


def test_signatures_in_other_types():
    index = MinHashIndex()
    signatures = index.minhash.signatures(["one text", "another", "a third one", ""])
    index.add_many(range(4), signatures)
    wide = signatures.astype(np.int64)
    for form in wide, wide.tolist(), pa.array(wide.tolist()), pd.Series(list(wide)):
        assert np.array_equal(index.minhash.parse(form), signatures)
        with pytest.warns(UserWarning, match=r"index\.minhash\.parse"):
            assert index.query_many(form) == [[]] * 4
    for form in wide[0], wide[0].tolist():
        assert index.query(index.minhash.parse(form)) == [(0, 0)]
        with pytest.warns(UserWarning, match="parse"):
            assert index.query(form) == []
    for form in signatures.view(np.int32), pd.DataFrame(wide), wide.astype(float):
        assert np.array_equal(index.minhash.parse(form), signatures)
    assert index.minhash.parse([]).shape == (0, 128)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([[1, 2, 3]], "2 values"),
        ([[1, 2], [1, 2**32]], "32-bit ints.*row 1"),
        ([[1, 2.5]], "32-bit ints"),
        ([[1, float("nan")]], "32-bit ints"),
        ([[1, None]], "null"),
        (np.ones((1, 2), np.float32), "float32"),
        (["text"], "str"),
    ],
)
def test_what_is_no_signature_is_refused(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        MinHash(2).parse(values)
