"""How every family spreads every key set. The draws are seeded, so any step is a change."""

import math

import unihash

from . import own
from .measuring import Figures, tracker, unless_too_old

KEYS = 10_000
# Spelt out, so that an older commit has the same rows.
UNIVERSAL = [
    *("AnyKey", "BitMatrix", "ByValue", "CarterWegman", "DotProduct", "IPTuple", "KIndependent"),
    *("MixedTabulation", "MultiplyShift", "Polynomial", "Tabulation"),
]
BASELINES = [
    *("Builtin", "CRC32", "Cryptographic", "DEK", "Division", "DJB2", "Fibonacci", "FirstByte"),
    *("FNV1a", "Identity", "JavaString", "Jenkins", "LastByte", "Murmur3", "Pearson", "Scaled"),
    *("SipHash", "StringHash", "XXH3"),
]
OWN_FAMILIES = [label for label in own.FAMILIES if label not in UNIVERSAL + BASELINES]
FAMILIES = [*OWN_FAMILIES, *UNIVERSAL, *BASELINES]
KEY_SETS = [
    *own.KEY_SETS,
    *("sequential", "strided", "dense", "random", "subnets", "phones", "identifiers"),
]


def _results(keys):
    yield from ((result.family, result) for result in unihash.compare(keys, tables=[]).families)
    for label in OWN_FAMILIES:
        with unless_too_old():
            yield label, unihash.compare(keys, [own.FAMILIES[label]], tables=[]).families[0]


class Collisions:
    def setup_cache(self):
        figures = Figures()
        for name in KEY_SETS:
            keys = own.KEY_SETS.get(name) or unihash.experiments.key_set(name, KEYS)
            for family, result in _results(keys):
                for figure, rate in ("mean", result.collision_rate), ("worst", result.rate_max):
                    is_refused = result.reason is not None
                    figures[figure, family, name] = (
                        math.nan if is_refused else rate * result.buckets
                    )
        return figures

    track_mean_rate = tracker(
        "mean", "Collision rate, mean of 20 draws", "times 1/m", family=FAMILIES, keys=KEY_SETS
    )
    track_worst_draw = tracker(
        "worst", "Collision rate, worst of 20 draws", "times 1/m", family=FAMILIES, keys=KEY_SETS
    )
