"""Families and round trips that the tests of the saved kinds share."""

import pickle
import zlib

import unihash
from unihash import HashFamily
from unihash.families import ByValue


class Crc(HashFamily):
    """A user's family of 32 bits, with an option and no `==`."""

    def __init__(self, salt=0):
        self.salt = salt

    def draw(self, buckets, seed=None):
        return lambda key: zlib.crc32(f"{key!r} {seed} {self.salt}".encode()) % buckets


class OnHash(HashFamily):
    """A user's family whose answers for text change with PYTHONHASHSEED."""

    def draw(self, buckets, seed=None):
        return lambda key: hash((seed, key)) % buckets


class Narrow(HashFamily):
    """A user's family whose answers have only so many bits."""

    def __init__(self, bits):
        self.bits = bits

    def draw(self, buckets, seed=None):
        return ByValue().draw(min(buckets, 2**self.bits), seed)


class Constant(HashFamily):
    def __init__(self, answer):
        self.answer = answer

    def draw(self, buckets, seed=None):
        return lambda key: self.answer


def reopened(saved, path):
    """The object after each way through storage."""
    saved.save(path)
    loaded = [unihash.load(path), unihash.load(path, mmap=True)]
    return loaded + [pickle.loads(pickle.dumps(one)) for one in (saved, loaded[1])]
