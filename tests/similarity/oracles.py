"""Full scans to compare the indexes with, and inputs that have near pairs."""

import itertools
import random

import numpy as np

from tests.tables.support import FiveLines
from unihash import CosineIndex, EuclideanIndex, MinHashIndex, SimHashIndex, Table


def bits_apart(a, b):
    return (a ^ b).bit_count()


def scan(entries, query, limit, distance=bits_apart):
    """The (id, distance) of the entries within `limit`, nearest first and then oldest first."""
    measured = [(id, distance(item, query)) for id, item in entries.items()]
    return sorted((hit for hit in measured if hit[1] <= limit), key=lambda hit: hit[1])


def scan_pairs(entries, limit, distance=bits_apart):
    pairs = itertools.combinations(entries.items(), 2)
    return [(i, j, apart) for (i, a), (j, b) in pairs if (apart := distance(a, b)) <= limit]


def flipped(rng, fingerprint, flips, bits=64):
    return fingerprint ^ sum(1 << bit for bit in rng.sample(range(bits), min(flips, bits)))


def clustered_fingerprints(count, bits=64, spread=3, seed=0):
    rng = random.Random(seed)
    centres = [rng.getrandbits(bits) for _ in range(count // 4 + 1)]
    return [flipped(rng, rng.choice(centres), rng.randint(0, spread), bits) for _ in range(count)]


def clustered_sets(count, seed=0):
    rng = random.Random(seed)
    starts = [100 * rng.randrange(count // 4 + 1) + rng.randrange(6) for _ in range(count)]
    return [list(range(start, start + 30)) for start in starts]


def clustered_vectors(count, seed=0):
    rng = np.random.default_rng(seed)
    centres = rng.normal(size=(count // 4 + 1, 12))
    return list(centres[rng.integers(0, len(centres), count)] + rng.normal(0, 0.2, (count, 12)))


# For each kind: an empty index, and a maker of items that suit it.
KINDS = {
    "SimHashIndex": (SimHashIndex, clustered_fingerprints),
    "MinHashIndex": (MinHashIndex, clustered_sets),
    "CosineIndex": (lambda **options: CosineIndex(12, 0.95, **options), clustered_vectors),
    "EuclideanIndex": (lambda **options: EuclideanIndex(12, 1.0, **options), clustered_vectors),
}


class PlainTable(Table):
    """A user's table, which counts its calls over all its instances."""

    reads = writes = 0

    def __init__(self, items=(), /, **options):
        self.held = {}
        super().__init__(items, **options)

    def __getitem__(self, key):
        PlainTable.reads += 1
        return self.held[key]

    def __setitem__(self, key, value):
        PlainTable.writes += 1
        self.held[key] = value

    def __delitem__(self, key):
        del self.held[key]

    def __iter__(self):
        return iter(self.held)

    def __len__(self):
        return len(self.held)


class PlainFamily(FiveLines):
    """A user's family, which counts the keys that it hashes."""

    calls = 0

    def draw(self, buckets, seed=None):
        function = super().draw(buckets, seed)

        def counted(key):
            PlainFamily.calls += 1
            return function(key)

        return counted


def scan_groups(entries, limit, distance=bits_apart):
    return groups_in(entries, scan_pairs(entries, limit, distance))


def groups_in(ids, pairs):
    """The components of two or more, each in the order of `ids`."""
    group_of = {member: {member} for member in ids}
    for a, b, _ in pairs:
        if group_of[a] is not group_of[b]:
            united = group_of[a] | group_of[b]
            group_of.update(dict.fromkeys(united, united))
    groups = {}
    for member in ids:
        groups.setdefault(id(group_of[member]), []).append(member)
    return [group for group in groups.values() if len(group) > 1]
