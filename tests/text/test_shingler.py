import sys
import unicodedata

import pytest
from hypothesis import given

from tests.text.oracles import normalized, texts
from unihash import Shingler, shingles
from unihash._text.folding import fold_alone
from unihash._text.normalization import normalize


def test_padded_characters():
    assert shingles("jaccard", 2, pad=True) == {"$j", "ja", "ac", "cc", "ca", "ar", "rd", "d$"}
    assert shingles("a", 3, pad=True) == {"$$a", "$a$", "a$$"}


def test_words():
    assert shingles("the cat sat on the", 2, unit="word") == {
        ("the", "cat"),
        ("cat", "sat"),
        ("sat", "on"),
        ("on", "the"),
    }
    assert shingles(" The\tcat, ", 1, unit="word") == {"The", "cat,"}
    assert shingles("cat", 2, unit="word", pad=True) == {("$", "cat"), ("cat", "$")}


def test_short_and_empty_texts():
    assert shingles("ab") == {"ab"}
    assert Shingler(3, "word")("Two words") == [("two", "words")]
    assert shingles("") == shingles("", pad=True) == shingles(" ", unit="word") == set()
    assert Shingler()(" ?! ") == []


def test_a_shingler_keeps_order_and_repeats():
    assert Shingler(2)("Ab, AB!") == ["ab", "b ", " a", "ab"]
    assert Shingler(2, normalize=False)("Ab, A") == ["Ab", "b,", ", ", " A"]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Café", "CAFE\u0301"),
        ("Straße", "STRASSE"),
        ("ΟΔΟΣ", "οδος"),
        ("ﬁn…", "ＦＩＮ"),
        ("한", "\u1112\u1161\u11ab"),
        ("a\u0323\u0301", "a\u0301\u0323"),
        ("\ufeffco\u00adope\u200d\u0301rer", "coopérer"),
        ("“a” —\u00a0b", "a b"),
    ],
)
def test_spellings_of_one_text(a, b):
    assert normalize(a) == normalize(b) != ""


def test_marks_and_symbols_stay_in_their_words():
    assert Shingler(1, "word")("हिन्दी भाषा, C++ 😀") == ["हिन्दी", "भाषा", "c++", "😀"]


def test_each_letter_of_an_unspaced_script_is_a_word():
    words = Shingler(1, "word")
    assert words("用Python写2024。") == ["用", "python", "写", "2024"]
    assert words("กินข้าว") == ["กิ", "น", "ข้", "า", "ว"]
    assert words("한국어 문장") == ["한국어", "문장"]


@given(texts)
def test_normalizing_follows_its_definition(text):
    assert normalize(text) == normalized(text)


def test_every_character_that_folds_or_is_special():
    ordinary = ("Cn", "Co", "Lo")
    for char in map(chr, range(sys.maxunicode + 1)):
        if unicodedata.category(char) not in ordinary or unicodedata.decomposition(char):
            assert normalize(f"A{char}e") == normalized(f"A{char}e"), hex(ord(char))


def test_nothing_that_composes_with_the_character_before_is_folded_alone():
    decompositions = (unicodedata.decomposition(chr(code)).split() for code in range(0x20000))
    seconds = {parts[1] for parts in decompositions if len(parts) == 2 and parts[0][0] != "<"}
    assert len(seconds) > 50
    assert [code for code in seconds if fold_alone(chr(int(code, 16)))] == []


@pytest.mark.skipif(sys.version_info < (3, 14), reason="Kirat Rai came with Unicode 16")
def test_vowel_letters_that_compose():
    assert Shingler()("\U00016d63\U00016d67") == Shingler()("\U00016d69") == ["\U00016d69"]


def test_an_endless_run_of_marks_is_cut():
    marks = "\u0301\u00ad\u0323"
    assert normalize("x" + marks * 500_000 + "y") == normalized("x" + marks * 15 + "y")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: shingles(b"abc"), TypeError, "text must be a str"),
        (lambda: shingles("abc", 0), ValueError, "size"),
        (lambda: shingles("abc", unit="line"), ValueError, "unit"),
        (lambda: Shingler()(None), TypeError, "text must be a str"),
        (lambda: Shingler(1001), ValueError, "size"),
        (lambda: Shingler(2.5), TypeError, "size"),
        (lambda: Shingler(normalize="no"), TypeError, "normalize"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()
