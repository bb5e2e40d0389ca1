"""What normalising does to each character. `normalization` keeps these answers in a table."""

import functools
import unicodedata

# Scripts that are written without spaces between words, as first and last code points.
_UNSPACED = (
    (0x0E00, 0x0EFF),  # Thai, Lao
    (0x1000, 0x109F),  # Myanmar
    (0x1780, 0x17FF),  # Khmer
    (0x1950, 0x19DF),  # Tai Le, New Tai Lue
    (0x1A20, 0x1AAF),  # Tai Tham
    (0x1B00, 0x1B7F),  # Balinese
    (0x3005, 0x30FF),  # ideographic iteration marks, kana
    (0x31F0, 0x31FF),  # more katakana
    (0x3400, 0xA48F),  # Han, Yi
    (0xA980, 0xA9DF),  # Javanese
    (0xF900, 0xFAFF),  # Han compatibility ideographs
    (0x20000, 0x3FFFF),  # the Han planes
)
_HANGUL_VOWELS_AND_FINALS = range(0x1160, 0x1200)  # which compose by rule, not by table


def fold(text: str) -> str:
    """One spelling for all that differs only in case, composition or compatibility form."""
    # Folding the case can undo a composition, hence the second round.
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold())


def is_invisible(char: str) -> bool:
    """Whether it only steers the display: a soft hyphen, a joiner, a variation selector."""
    code = ord(char)
    selects_variant = 0xFE00 <= code <= 0xFE0F or 0xE0100 <= code <= 0xE01EF
    return selects_variant or unicodedata.category(char) == "Cf"


def _is_separator(char: str) -> bool:
    """Whether it is punctuation, a space or a control character."""
    return unicodedata.category(char).startswith(("P", "Z", "Cc"))


def is_unspaced(char: str) -> bool:
    """Whether it is a letter of a script that does not put spaces between its words."""
    return char.isalpha() and any(first <= ord(char) <= last for first, last in _UNSPACED)


def is_mark(char: str) -> bool:
    """Whether it attaches to the character before it."""
    return unicodedata.category(unicodedata.normalize("NFKD", char)[0]).startswith("M")


def fold_alone(char: str) -> str | None:
    """The one character that it folds to, whatever comes before it, or None if there is none."""
    folded = fold(char)
    if all(map(_is_separator, folded)):
        return " "
    return None if len(folded) > 1 or is_mark(char) or _composes_with_previous(char) else folded


def _composes_with_previous(char: str) -> bool:
    """Whether NFKC may join it to the character before it, as it does some vowel letters."""
    first = ord(unicodedata.normalize("NFKD", char)[0])
    return first in _HANGUL_VOWELS_AND_FINALS or first in _composing_in_page(first >> 8)


@functools.cache
def _composing_in_page(page: int) -> frozenset[int]:
    """The second halves of the canonical decompositions among 256 code points.

    A letter that is no mark composes only within its own script, whose code points lie together.
    """
    codes = range(page << 8, page + 1 << 8)
    halves = (unicodedata.decomposition(chr(code)).split() for code in codes)
    return frozenset(int(two[1], 16) for two in halves if len(two) == 2 and two[0][0] != "<")
