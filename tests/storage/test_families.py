"""Which families are saved, which only pickle, and which must stay in their process."""

import pickle

import pytest

import unihash
from tests.storage import reference
from tests.storage.support import Crc, OnHash, reopened
from tests.support import run_elsewhere
from unihash import BloomFilter, FormatError, MinimalPerfectHash, PerfectMap, families
from unihash.families import AnyKey, BitMatrix, Builtin, ByValue, Cryptographic, StringHash

WORDS = [f"word {i}" for i in range(50)]
BUILT_IN = [
    getattr(families, name)() for name in families.__all__ if not name.startswith(("HashF", "From"))
] + [BitMatrix(20), StringHash(base=31), Cryptographic("md5")]


def holding(keys, family):
    bloom = BloomFilter(len(keys), family=family)
    bloom.update(keys)
    return bloom


@pytest.mark.parametrize("family", BUILT_IN, ids=repr)
def test_every_built_in_family_comes_back_with_its_options(family, tmp_path):
    bloom = BloomFilter(10, family=family)
    for key in 77, "1.2.3.4":
        try:
            bloom.add(key)
            break
        except TypeError:
            continue
    for again in reopened(bloom, tmp_path / "saved"):
        assert again.family == family and key in again


def test_a_bad_option_is_damage(tmp_path):
    BloomFilter(10, family=BitMatrix()).save(tmp_path / "saved")
    reference.forge(tmp_path / "saved", family__key_bits=10**12)
    with pytest.raises(FormatError, match="damaged: key_bits"):
        unihash.load(tmp_path / "saved")


@pytest.mark.parametrize(
    ("family", "advice"),
    [
        (Crc(), "Crc is your own code.*Use pickle"),
        (type("ByValue", (ByValue,), {})(), "ByValue is your own code"),
        (AnyKey(), "AnyKey hashes text differently.*Use ByValue"),
        (Builtin(), "Builtin hashes text differently"),
    ],
)
def test_save_says_why_not_and_keeps_the_old_file(family, advice, tmp_path):
    (tmp_path / "saved").write_text("old")
    for unsaved in (
        holding(WORDS, family),
        MinimalPerfectHash(WORDS, family=family),
        PerfectMap(dict.fromkeys(WORDS), family=family),
    ):
        with pytest.raises(TypeError, match=advice):
            unsaved.save(tmp_path / "saved")
    assert (tmp_path / "saved").read_text() == "old"


@pytest.mark.parametrize("family", [Crc(), OnHash(), AnyKey(), Builtin()], ids=type)
def test_any_family_pickles_within_a_process(family):
    assert pickle.loads(pickle.dumps(holding(WORDS, family))).contains_many(WORDS).all()


def test_text_that_comes_in_any_way_stops_a_filter_on_any_key_from_being_saved(tmp_path):
    added, updated, merged = (holding([1], AnyKey()) for _ in range(3))
    added.add("text")
    updated.update([2, "text"])
    merged |= added
    for bloom in added, updated, merged, added.copy(), pickle.loads(pickle.dumps(added)):
        with pytest.raises(TypeError, match="AnyKey"):
            bloom.save(tmp_path / "saved")


def test_another_process_gets_right_answers_or_an_error(tmp_path):
    ints = list(range(50))
    holding(WORDS, None).save(tmp_path / "saved")
    sound = [holding(WORDS, Crc()), holding(ints, OnHash()), holding(ints, AnyKey())]
    sound += [PerfectMap(dict.fromkeys(WORDS), family=family) for family in (AnyKey(), OnHash())]
    unsound = [holding(WORDS, family) for family in (OnHash(), AnyKey(), Builtin())]
    unsound.append(MinimalPerfectHash(WORDS, family=AnyKey()))
    code = f"""
print(unihash.load({str(tmp_path / "saved")!r}).contains_many({WORDS}).sum())
for data in pickle.load(sys.stdin.buffer):
    try:
        one = pickle.loads(data)
        print(max(sum(key in one for key in keys) for keys in ({WORDS}, {ints})))
    except unihash.FormatError as error:
        print("refused" if "hashes differently" in str(error) else error)
"""
    given = pickle.dumps([pickle.dumps(one) for one in sound + unsound])
    assert run_elsewhere(code, 918273, given).split() == [b"50"] * 6 + [b"refused"] * 4
