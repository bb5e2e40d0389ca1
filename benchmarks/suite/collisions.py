"""How every family spreads every key set. The draws are seeded, so any step is a change."""

import math

import unihash

from . import own
from .measuring import unless_too_old
from .registry import Chart, Value, case

KEYS = 10_000
UNIT = "times 1/m"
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


@case(
    dashboard={"keys": KEY_SETS},
    mean_rate=Chart("mean", "Collision rate, mean of 20 draws", UNIT, family=FAMILIES),
    worst_draw=Chart("worst", "Collision rate, worst of 20 draws", UNIT, family=FAMILIES),
)
def collisions(keys):
    column = own.KEY_SETS.get(keys) or unihash.experiments.key_set(keys, KEYS)
    for family, result in _results(column):
        for job, rate in ("mean", result.collision_rate), ("worst", result.rate_max):
            relative = math.nan if result.reason is not None else rate * result.buckets
            yield Value(job, UNIT, relative, variant=family)
