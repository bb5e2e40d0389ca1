"""The kernels of each instruction set, against the definitions."""

import random

import pytest

from tests.text.oracles import feature_hash, normalized
from unihash import Shingler
from unihash._text.feature_reader import FeatureReader
from unihash._text.normalization import normalize
from unihash.families import ByValue

ASCII = "".join(map(chr, range(128)))


pytestmark = pytest.mark.usefixtures("instruction_set")


def texts_of_every_length(letters):
    rng = random.Random(0)
    return ["".join(rng.choices(letters, k=length)) for length in range(260)]


@pytest.mark.parametrize("letters", [ASCII, "A. ", "a" + " " * 99, "a" * 99 + " "], ids=len)
def test_normalizing_ascii(letters):
    for text in texts_of_every_length(letters):
        assert normalize(text) == normalized(text)


# "à" ends in the byte 0xA0 and "!" is 0x21, each one bit from a space.
@pytest.mark.parametrize("letters", ["ab ", "à!\0 ", "a" * 99 + " "], ids=len)
def test_finding_and_hashing_words(letters):
    reader, hashed = FeatureReader(Shingler(1, "word", False), ByValue(), 0), feature_hash()
    for text in texts_of_every_length(letters):
        assert reader.tally([text])[1].tolist() == sorted(set(map(hashed, text.split())))
