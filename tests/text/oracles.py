"""The reading of text and features, in a few lines of Python each."""

import unicodedata

from hypothesis import strategies as st

from unihash import HashFamily, Shingler
from unihash._base.seeds import SeedStream
from unihash.families import ByValue

WORD = 2**64 - 1
GOLDEN = 0x9E3779B97F4A7C15

# Characters that compose, reorder, expand, vanish or separate, of every length in UTF-8.
AWKWARD = (
    "aAeE z9_-.,\t\n\0\xa0é\u0301\u0323\u0345ßİΣςǰﬁ…´\u00ad\u200d\ufe0f"
    "\u1100\u1161\u11a8가中文，ｶﾞกำน้\u09c7\u09be😀𝐀\ud800"
)
texts = st.text(st.sampled_from(AWKWARD), max_size=40) | st.text(max_size=20)
shinglers = st.builds(Shingler, st.integers(1, 6), st.sampled_from(["char", "word"]), st.booleans())
features = st.one_of(
    st.text(max_size=9),
    st.integers(),
    st.binary(max_size=3),
    st.lists(st.text(max_size=2) | st.integers(0, 2), max_size=3).map(tuple),
)


class Plain(HashFamily):
    """ByValue behind a Python function, so that no compiled shortcut applies."""

    def draw(self, buckets, seed=None):
        function = ByValue().draw(buckets, seed)
        return lambda key: function(key)


def normalized(text):
    def is_visible(char):
        name = unicodedata.name(char, "")
        return unicodedata.category(char) != "Cf" and not name.startswith("VARIATION SELECTOR")

    text = unicodedata.normalize("NFKC", "".join(filter(is_visible, text)))
    text = unicodedata.normalize("NFKC", text.casefold())
    spaced = (" " if unicodedata.category(c).startswith(("P", "Z", "Cc")) else c for c in text)
    return " ".join("".join(spaced).split())


def mix(x):
    x &= WORD
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & WORD
    x = (x ^ x >> 27) * 0x94D049BB133111EB & WORD
    return x ^ x >> 31


def feature_hash(seed=0):
    function, salt = ByValue().draw(2**64, seed), SeedStream(seed, "features").word()

    def hashed(feature):
        if not (feature and isinstance(feature, tuple) and all(type(p) is str for p in feature)):
            return mix(function(feature) ^ salt)
        *front, last = feature
        return mix(hashed(tuple(front)) * GOLDEN + hashed(last)) if front else hashed(last)

    return hashed
