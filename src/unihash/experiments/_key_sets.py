"""Key sets with the kinds of structure that real keys have."""

import re
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._base.ip_addresses import address_text
from unihash._base.seeds import SeedStream
from unihash.experiments._keys import shuffled

MAX_KEYS = 10**7
_IDENTIFIER = re.compile(rb"\b[A-Za-z_]\w+")
_STRIDE = 4096
_HOSTS = range(1, 255)
_FIRST_EXCHANGE = 415_200
_LINES_PER_EXCHANGE = 2000


def _chosen(count: int, limit: int, stream: SeedStream) -> list[int]:
    """`count` distinct ints below `limit`, in random order."""
    if limit <= 4 * count:
        dense: list[int] = shuffled(limit, stream)[:count].tolist()
        return dense
    found: dict[int, None] = {}
    while missing := count - len(found):
        found.update(dict.fromkeys(word * limit >> 64 for word in stream.words(missing).tolist()))
    return list(found)


def _subnets(count: int, stream: SeedStream) -> list[str]:
    networks = _chosen(-(-count // len(_HOSTS)), 2**16, stream)
    return [
        address_text(bytes([10, *divmod(network, 256), host]))
        for network in networks
        for host in _HOSTS
    ][:count]


def _phones(count: int, stream: SeedStream) -> list[int]:
    needed = -(-count // _LINES_PER_EXCHANGE)
    return [
        (_FIRST_EXCHANGE + exchange) * 10_000 + line
        for exchange in _chosen(needed, max(needed, 800), stream)
        for line in _chosen(_LINES_PER_EXCHANGE, 10_000, stream)
    ][:count]


def _identifiers(count: int, stream: SeedStream) -> list[str]:
    root = Path(sysconfig.get_path("stdlib"))
    found: dict[bytes, None] = {}
    for path in sorted(root.glob("*.py")) + sorted(root.glob("*/*.py")):
        if path.parent.name not in ("site-packages", "test"):
            found.update(dict.fromkeys(_IDENTIFIER.findall(path.read_bytes())))
        if len(found) >= count:
            return [name.decode() for name in found][:count]
    raise ValueError(f"count must be at most {len(found):,} for identifiers, not {count:,}")


_MAKERS: dict[str, Callable[[int, SeedStream], list[Any]]] = {
    "sequential": lambda count, _: list(range(count)),
    "strided": lambda count, _: list(range(0, count * _STRIDE, _STRIDE)),
    "dense": lambda count, stream: _chosen(count, 2 * count, stream),
    "random": lambda count, stream: _chosen(count, 2**63, stream),
    "subnets": _subnets,
    "phones": _phones,
    "identifiers": _identifiers,
}
KEY_SETS = tuple(_MAKERS)


@exported("unihash.experiments")
def key_set(name: str, count: int = 10_000, *, seed: int = 0) -> list[Any]:
    """Returns `count` distinct keys with a kind of structure that real keys have.

    `name` is one of `KEY_SETS`, and `count` is at most 10,000,000. The same `seed` gives the same
    keys.

    - "sequential": 0, 1, 2 and so on, like row ids.
    - "strided": multiples of 4096, like page addresses.
    - "dense": a random half of the ints below `2 * count`, like ids after some were deleted.
    - "random": random ints below `2**63`.
    - "subnets": every host address of random /24 networks in 10.0.0.0/8, as strings.
    - "phones": ten-digit ints, 2,000 for each six-digit prefix. The first three digits are the same
      for a `count` of up to 1.6 million.
    - "identifiers": names and words from the source of the installed standard library. They depend
      on the Python version, and there are only some tens of thousands.
    """
    if name not in KEY_SETS:
        raise ValueError(f"name must be one of {', '.join(KEY_SETS)}, not {show(name)}")
    return _MAKERS[name](check_int("count", count, 1, MAX_KEYS), SeedStream(seed, name))
