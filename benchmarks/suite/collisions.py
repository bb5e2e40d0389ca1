"""How every family spreads every key set. The draws are seeded, so any step is a change."""

from unihash.experiments import compare, key_set

KEYS = 10_000
# Spelt out, as asv matches parameters by their position in every commit that it runs.
FAMILIES = [
    *("AnyKey", "BitMatrix", "ByValue", "CarterWegman", "DotProduct", "IPTuple", "MultiplyShift"),
    *("Polynomial", "Tabulation", "Builtin", "Cryptographic", "DEK", "Division", "FirstByte"),
    *("FNV1a", "Identity", "Jenkins", "LastByte", "Murmur3", "Pearson", "Scaled", "StringHash"),
    *("KIndependent", "MixedTabulation", "CRC32", "DJB2", "Fibonacci", "JavaString", "SipHash"),
    "XXH3",
]
KEY_SETS = ["sequential", "strided", "dense", "random", "subnets", "phones", "identifiers"]


class Collisions:
    version = "1"
    params = (FAMILIES, KEY_SETS)
    param_names = ("family", "keys")
    unit = "times 1/m"

    def setup(self, family, keys):
        (self.result,) = compare(key_set(keys, KEYS), [family], tables=[]).families
        if self.result.reason is not None:
            raise NotImplementedError(self.result.reason)  # which asv shows as n/a

    def track_mean_rate(self, family, keys):
        return self.result.collision_rate * self.result.buckets

    def track_worst_draw(self, family, keys):
        return self.result.rate_max * self.result.buckets
