"""Which legacy code pages a text may be in, judged by whether its words could be a language's."""

import re
import unicodedata
from itertools import islice

# The letters beyond ASCII that each language has, by the code page that serves it.
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúüª áàâãçéêíóôõúº àçèéìíïòóùú æøåé åäöéšž áðéíóúýþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľňóôšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıİöşüâîû",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "cp950"]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGNS = "\xa0‘’‚“”„–—…·•«»®©™°²³´\xad"  # which may touch a word
_IMPOSSIBLE = re.compile(r"(?i)ń[aeiouy]|\wþ|[^\x00-\x7f]{4}")
_MOST_WORDS, _LEAST_FIT = 2000, 0.97
_LEAST_COHERENCE, _LEAST_LEAD = 0.4, 0.15


def likely_code_pages(data: bytes) -> tuple[list[str], bool]:
    """The candidates that read it differently, the best first, and whether that one is clear."""
    foreign = _foreign_part(data)
    words = dict.fromkeys(word for word in _WORD.findall(foreign) if not word.isascii())
    sample = list(words)[:_MOST_WORDS]
    readings: dict[str, str] = {}
    fits = {page: _fit(sample, page) for page in _ALPHABETS if _decodes(data, page)}
    for page in sorted(fits, key=lambda page: -fits[page]):
        readings.setdefault(b" ".join(words).decode(page), page)
    if fitting := [page for page in readings.values() if fits[page] >= _LEAST_FIT]:
        return fitting, len(fitting) == 1
    if 2 * sum(bool(re.search(rb"[\x80-\xff]{3}", word)) for word in sample) < len(sample):
        return list(readings.values())[:3] or ["cp1252"], False
    return _by_statistics(data, b" ".join(re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", foreign)))


def _foreign_part(data: bytes) -> bytes:
    """The first stretches that are not ASCII, each with the start of its word."""
    stretches = islice(re.finditer(rb"[\x80-\xff][^\r\n]{0,200}", data), _MOST_WORDS)
    return b"\n".join(data[max(each.start() - 8, 0) : each.end()] for each in stretches)


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _fit(words: list[bytes], page: str) -> float:
    """The share of the words that a language explains. Western lists mix theirs; others seldom."""
    texts = [word.decode(page) for word in words]
    alphabets = _ALPHABETS[page].split()
    by_language = [[_is_word(text, letters) for text in texts] for letters in alphabets]
    if page == "cp1252":
        return sum(map(any, zip(*by_language, strict=True))) / len(texts)
    return max(map(sum, by_language)) / len(texts)


def _is_word(text: str, letters: str) -> bool:
    bare = "".join(letter for letter in text if letter not in _SIGNS)
    if len(bare) == 1 and not bare.isascii():  # such as a currency, or the French "à"
        return unicodedata.category(bare)[0] in "SPN" or (bare in letters and bare in "àéèåíá")
    foreign = {letter for letter in bare if not letter.isascii()}
    return foreign <= set(letters + letters.upper()) and not _IMPOSSIBLE.search(bare)


def _by_statistics(data: bytes, sample: bytes) -> tuple[list[str], bool]:
    from charset_normalizer import from_bytes

    guesses = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS + _EAST_ASIAN)
    matches = [match for match in guesses if _decodes(data, match.encoding)]
    best, *rivals = [match.coherence for match in matches] or [0]
    is_clear = best >= max(_LEAST_COHERENCE, max(rivals, default=0) + _LEAST_LEAD)
    # Short texts in these often fail its tests, but few other texts are valid in them.
    valid = [page for page in _EAST_ASIAN if _decodes(data, page)]
    pages = dict.fromkeys([match.encoding for match in matches[:2]] + valid[:2])
    return list(pages) or ["cp1252"], is_clear
