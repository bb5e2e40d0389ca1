"""One spelling for cells that differ only in case, accents, spacing or punctuation."""

import re
import unicodedata

from unihash._text.normalization import normalize

# Normalising turns punctuation into spaces. These symbols survive it, and stand in where it counts.
JOINER, MINUS = "^", "~"
CELL_END = "\x1f"

_INNER = re.compile(r"[-/.'\u2010\u2011\u2019](?<=\w.)(?=\w)")
_SIGN = re.compile(r"[-\u2212](?<![\w.)\]/-].)(?=\.?\d)")
# Only the accents of alphabets go. The marks of Thai or Hindi are vowels.
_PLAIN_LETTERS = dict.fromkeys(range(0x300, 0x370)) | str.maketrans(
    {"æ": "ae", "ð": "d", "đ": "d", "ħ": "h", "ı": "i", "ł": "l", "ø": "o", "œ": "oe", "þ": "th"}
)


def spell(cell: str) -> str:
    """Words with one space between them, a JOINER inside "AB-12", and a MINUS before -5."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFD", cell.casefold()).translate(_PLAIN_LETTERS)
    if "-" in cell or "\u2212" in cell:
        cell = _SIGN.sub(MINUS, cell)
    return normalize(_INNER.sub(JOINER, cell))


def words_of(spelt: str) -> str:
    """What two records have in common if they are copies, however they are cut into cells."""
    if JOINER not in spelt and CELL_END not in spelt:
        return spelt
    return " ".join(spelt.replace(JOINER, " ").split())  # CELL_END is a space to `split`
