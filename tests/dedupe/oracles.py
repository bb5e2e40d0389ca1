"""The three similarities, as short formulas over every pair."""

import itertools
import math
from collections import Counter

from unihash import Shingler, SimHash, hamming, jaccard
from unihash._text.normalization import normalize


def cosine(*sides):
    """The similarity of two texts, among the distinct texts of these lists."""
    grams = lambda text: set(Shingler(3, normalize=False)(f" {normalize(text)} "))  # noqa: E731
    distinct = [text for side in sides for text in {normalize(text) for text in side} if text]
    holders = Counter(gram for text in distinct for gram in grams(text))
    weights = {
        gram: round(256 * math.log1p(len(distinct) / max(count, 2)) ** 2)
        for gram, count in holders.items()
    }
    sets = {text: grams(text) for side in sides for text in side if normalize(text)}
    totals = {text: sum(map(weights.get, held)) for text, held in sets.items()}
    return lambda a, b: sum(map(weights.get, sets[a] & sets[b])) / math.sqrt(totals[a] * totals[b])


def shingle_jaccard(texts, unit):
    sets = {text: set(Shingler(3, unit)(text)) for text in texts}
    return lambda a, b: jaccard(sets[a], sets[b])


def equal_bits(texts):
    fingerprints = {text: SimHash().fingerprint(text) for text in texts}
    return lambda a, b: 1 - hamming(fingerprints[a], fingerprints[b]) / 64


def scan(similarity, threshold, texts, against=None):
    """What `pairs` should be."""
    numbered = lambda side: [(i, text) for i, text in enumerate(side) if normalize(text)]  # noqa: E731
    if against is None:
        candidates = itertools.combinations(numbered(texts), 2)
    else:
        candidates = itertools.product(numbered(texts), numbered(against))
    scored = ((i, j, similarity(a, b)) for (i, a), (j, b) in candidates)
    return [pair for pair in scored if pair[2] >= threshold]
