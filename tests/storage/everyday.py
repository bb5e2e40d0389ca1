"""Everyday keys, and the objects that hold them in tests/stored/everyday/."""

import datetime as dt
import ipaddress
import uuid
import zoneinfo
from pathlib import Path, PurePosixPath, PureWindowsPath

import numpy as np

from unihash import (
    BloomFilter,
    CosineIndex,
    EuclideanIndex,
    InvertedIndex,
    MinHashIndex,
    MinimalPerfectHash,
    PerfectMap,
    SimHashIndex,
)

OSLO = zoneinfo.ZoneInfo("Europe/Oslo")
KEYS = [
    uuid.UUID("12345678-1234-5678-1234-567812345678"),
    dt.date(2024, 2, 29),
    dt.datetime(2024, 2, 29),
    dt.datetime(2024, 2, 29, 23, 59, 59, 999_999, OSLO),
    dt.datetime(1, 1, 1, tzinfo=dt.timezone(dt.timedelta(hours=5.5))),
    dt.time(12, 30),
    dt.time(12, 30, tzinfo=dt.timezone.utc),
    dt.timedelta(-1, 2, 3),
    Path("/srv/données"),
    PurePosixPath("a/b"),
    PureWindowsPath("A/b"),
    uuid.SafeUUID.unknown,
    ipaddress.ip_address("10.0.0.1"),
    ipaddress.ip_address("fe80::1%eth0"),
    ipaddress.ip_interface("10.0.0.1/32"),
    ipaddress.ip_interface("::1/64"),
    ipaddress.ip_network("10.0.0.1/32"),
    ipaddress.ip_network("2001:db8::/32"),
    b"bytes",
    ("shop", 4, dt.date(2020, 1, 1), None),
    ("shop", 4),
    7,
    "text",
]


def index_of(make, item):
    def build(keys):
        index = make()
        index.add_many(keys, [item] * len(keys))
        return index

    return build


def bloom_of(keys):
    bloom = BloomFilter(100, 1e-6)
    bloom.update(keys)
    return bloom


INDEXES = {
    "simhash_index": index_of(SimHashIndex, 5),
    "minhash_index": index_of(lambda: MinHashIndex(bands=1, rows=1), "tea"),
    "cosine_index": index_of(lambda: CosineIndex(2, 0.9), [1, 0]),
    "euclidean_index": index_of(lambda: EuclideanIndex(2, 1), [1, 0]),
}
# Each makes an object of some keys, and tells which of some keys such an object knows.
HOLDERS = {
    **{
        name: (make, lambda index, keys: [key in index for key in keys])
        for name, make in INDEXES.items()
    },
    "bloom": (bloom_of, lambda bloom, keys: bloom.contains_many(keys).tolist()),
    "perfect_hash": (MinimalPerfectHash, lambda h, keys: sorted(h.many(keys)) == np.arange(len(h))),
    "perfect_map": (
        lambda keys: PerfectMap(zip(keys, keys, strict=True)),
        lambda mapping, keys: [mapping.get(key) == key for key in keys],
    ),
    "inverted_index": (
        lambda keys: InvertedIndex((key, ["term"]) for key in keys),
        lambda index, keys: [key in index.postings("term") for key in keys],
    ),
}
