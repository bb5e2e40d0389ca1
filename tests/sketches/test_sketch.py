"""What holds for SimHash and MinHash alike."""

import copy
import pickle
import unicodedata
import zlib
from pathlib import Path

import numpy as np
import pytest

from tests.text.oracles import Plain
from unihash import HashFamily, MinHash, Shingler, SimHash
from unihash.families import ByValue, Polynomial

STORED = Path(__file__).parents[1] / "stored"
each_sketch = pytest.mark.parametrize("kind", [SimHash, MinHash])

ENGLISH = "A hash table finds each key by computing the place where it ought to be kept in memory"
CHINESE = "散列表通过计算每个键应当存放的位置来查找它，因此无论表有多大，查找所需的时间都几乎不变"
THAI = "ตารางแฮชค้นหากุญแจแต่ละตัวโดยการคำนวณตำแหน่งที่ควรเก็บไว้ในหน่วยความจำของเครื่อง"
FRENCH = "Une table de hachage déjà créée répond très vite, même à côté d'un système âgé"


def similarity(sketch, a, b):
    """From near 0 for unrelated items, to 1."""
    if isinstance(sketch, MinHash):
        return sketch.jaccard(sketch.signature(a), sketch.signature(b))
    return 1 - 2 * (sketch.fingerprint(a) ^ sketch.fingerprint(b)).bit_count() / sketch.bits


@pytest.mark.parametrize(
    ("item", "options", "fingerprint", "signature"),
    [
        (ENGLISH, {}, 0x5FCFBC1619D9E7A6E2A1345B326D6A1D, [18508827, 12137552, 32959828]),
        (
            ENGLISH,
            {"shingler": Shingler(2, "word"), "seed": 1},
            0x539BD5E03DF5BB82D15AC75ED4680F7F,
            [90146237, 43908330, 43983745],
        ),
        (CHINESE + THAI, {}, 0x004B45BB310ABF91E1AC6654D1411929, [16096522, 16993668, 57310672]),
        (
            CHINESE + THAI,
            {"shingler": Shingler(3, "word")},
            0x9A88FC6ADE8F2881195E180910A35D3F,
            [13219211, 27540243, 1884991],
        ),
        (
            FRENCH,
            {"family": Polynomial()},
            0xA08019C3AE49EEC4C32DC1EEFD5E2C4E,
            [41729583, 48460168, 62786147],
        ),
        (
            [1, 2.5, b"a", None, ("a", 1)],
            {},
            0x1840C7F698B4AC49D9976E463EB456F3,
            [928990377, 390397019, 75253901],
        ),
    ],
)
def test_known_answers(item, options, fingerprint, signature):
    """Users store these, so they must never change."""
    assert SimHash(128, **options).fingerprint(item) == fingerprint
    assert SimHash(**options).fingerprint(item) == fingerprint % 2**64
    assert MinHash(**options).signature(item)[[0, 1, 127]].tolist() == signature


def test_stored_pickles():
    options = {"shingler": Shingler(2, "word", False), "family": Polynomial(), "seed": 7}
    stored = pickle.loads((STORED / "sketches.pickle").read_bytes())
    assert stored == [SimHash(100, **options), MinHash(20, **options)]


@each_sketch
@pytest.mark.parametrize("unit", ["char", "word"])
@pytest.mark.parametrize("text", [ENGLISH, CHINESE, THAI])
def test_near_copies_in_every_script(kind, unit, text):
    sketch = kind(128, shingler=Shingler(2, unit))
    assert similarity(sketch, text, text[:20] + text[21:]) > 0.6
    assert similarity(sketch, text[: len(text) // 2], text[len(text) // 2 :]) < 0.45


@each_sketch
def test_accents_composed_or_not(kind):
    assert similarity(kind(), FRENCH, unicodedata.normalize("NFD", FRENCH).upper()) == 1


@each_sketch
def test_a_family_of_32_bits_fills_the_whole_sketch(kind):
    class Checksum(HashFamily):
        def draw(self, buckets, seed=None):
            return lambda key: zlib.crc32(key.encode()) % buckets

    sketch = kind(128, family=Checksum())
    assert abs(np.mean([similarity(sketch, [f"a{i}"], [f"b{i}"]) for i in range(50)])) < 0.05


@each_sketch
def test_sketches_are_values(kind):
    sketch = kind(64)
    assert {sketch} == {kind(64, shingler=Shingler(), family=ByValue(), seed=np.int64(0))}
    others = [kind(32), kind(64, shingler=Shingler(4)), kind(64, family=Polynomial())]
    assert sketch not in [*others, kind(64, seed=1), kind(64, seed=None)]
    assert SimHash(64) != MinHash(64)
    with pytest.raises(AttributeError):
        sketch.seed = 1


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_keep_a_drawn_seed_and_a_users_family(duplicate):
    simhash, minhash = SimHash(seed=None, family=Plain()), MinHash(seed=None)
    assert duplicate(simhash).fingerprint(ENGLISH) == simhash.fingerprint(ENGLISH)
    assert np.array_equal(duplicate(minhash).signature(ENGLISH), minhash.signature(ENGLISH))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: SimHash(7), ValueError, "bits must be from 8 to 512"),
        (lambda: SimHash(513), ValueError, "bits"),
        (lambda: MinHash(0), ValueError, "size"),
        (lambda: MinHash(10**18), ValueError, "size"),
        (lambda: MinHash(shingler=str.split), TypeError, "shingler must be a Shingler"),
        (lambda: SimHash(family=ByValue), TypeError, "family"),
        (lambda: SimHash(seed="a"), TypeError, "seed"),
        (lambda: SimHash().fingerprint({"a": float("nan")}), ValueError, "finite"),
        (lambda: SimHash().fingerprints("one text"), TypeError, "not one str"),
        (lambda: MinHash().signatures("one text"), TypeError, "not one str"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()
