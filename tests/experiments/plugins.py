"""Families and tables as users write them, sound and faulty."""

import hashlib
import os

from unihash import HashFamily, Table
from unihash.families import Tabulation


class Salted(HashFamily):
    def draw(self, buckets, seed=None):
        def bucket(key):
            digest = hashlib.blake2b(repr((seed, key)).encode(), digest_size=16).digest()
            return int.from_bytes(digest, "little") % buckets

        return bucket


class Constant(HashFamily):
    def draw(self, buckets, seed=None):
        return lambda key: 0


class Boastful(HashFamily):
    """Uses a quarter of the buckets, and claims to be universal."""

    def draw(self, buckets, seed=None):
        function = Tabulation().draw(max(1, buckets // 4), seed)
        return lambda key: function(key)

    def collision_bound(self, buckets):
        return 1 / buckets


class OutOfRange(HashFamily):
    def draw(self, buckets, seed=None):
        return lambda key: buckets


class Noisy(HashFamily):
    def draw(self, buckets, seed=None):
        print("drawing")
        raise ValueError("=1+1 <script>alert(1)</script> \x1b[2J")


class Fatal(HashFamily):
    def draw(self, buckets, seed=None):
        os._exit(3)


class Lists(Table):
    """Chains in plain Python, with no figures of its own."""

    comparisons = 0

    def __init__(self, items=(), /, **options):
        self.chains, self.size, self.function = [[] for _ in range(4096)], 0, None
        super().__init__(items, **options)

    def _chain(self, key):
        self.function = self.function or self.family.draw(len(self.chains), self.seed)
        chain = self.chains[self.function(key)]
        Lists.comparisons += len(chain)
        return chain

    def __getitem__(self, key):
        return dict(self._chain(key))[key]

    def __setitem__(self, key, value):
        if key in self:
            del self[key]
        self._chain(key).append((key, value))
        self.size += 1

    def __delitem__(self, key):
        self._chain(key).remove((key, self[key]))
        self.size -= 1

    def __iter__(self):
        return (key for chain in self.chains for key, _ in chain)

    def __len__(self):
        return self.size


class Forgetful(Lists):
    def __setitem__(self, key, value):
        pass
