"""Keys of every kind of dtype, from ints, for the tests of ArraySet and ArrayTable."""

import datetime as dt
import ipaddress
import uuid

import numpy as np
import pytest

EPOCH = dt.datetime(2020, 1, 1)

# For each dtype, a function from an int to a distinct key as it comes out of a table.
KINDS = {
    "int64": (np.int64, lambda i: i * 1_000_003 - 50),
    "uint64": (np.uint64, lambda i: 2**64 - 1 - i),
    "int16": (np.int16, lambda i: i - 20),
    "float": (float, lambda i: i / 4 - 3),
    "time": ("M8[us]", lambda i: np.datetime64(EPOCH + dt.timedelta(seconds=i), "us")),
    "zoned": (
        "datetime64[us, UTC]",
        lambda i: (EPOCH + dt.timedelta(hours=i)).replace(tzinfo=dt.timezone.utc),
    ),
    "str": (str, lambda i: f"{i}é\ud800" * (1 + i % 70) if i else ""),
    "bytes": (bytes, lambda i: b"\0" * i),
    "padded": ("U5", str),
    "uuid": ("uuid", lambda i: uuid.UUID(int=i << 100 | i)),
    "ip": ("ip", lambda i: ipaddress.ip_address(i if i % 2 else 2**100 + i)),
    "pair": ({"a": np.int64, "b": np.int64}, lambda i: (i // 7, i % 7)),
    "vector": ((np.int32, (3,)), lambda i: (i, -i, 5)),
    "mixed": (
        {"a": str, "n": np.uint8, "b": str},
        lambda i: ("x" * (i % 5), i % 3, "x" * (i // 15)),
    ),
}
every_kind = pytest.mark.parametrize(("dtype", "key_of"), KINDS.values(), ids=KINDS)
