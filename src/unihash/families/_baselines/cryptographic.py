"""The family that salts an algorithm of hashlib."""

from typing import Any

import attrs

from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import BuiltinFamily
from unihash._hashing.function import HashFunction
from unihash.families._baselines.cryptographic_c import DigestFunction


def _start(algorithm: str, salt: bytes = b"") -> Any:
    import hashlib  # loads OpenSSL, which no other family needs

    try:
        state = hashlib.new(algorithm, salt)
        if state.digest_size >= 8 or state.name.startswith("shake"):
            return state
    except (TypeError, ValueError):
        pass
    known = ", ".join(sorted(hashlib.algorithms_guaranteed))
    raise ValueError(f"algorithm must be a hashlib algorithm ({known}), not {show(algorithm)}")


def _check_algorithm(algorithm: str) -> str:
    if not isinstance(algorithm, str):
        raise TypeError(f"algorithm must be a name such as 'sha256', not {show(algorithm)}")
    _start(algorithm.lower())
    return algorithm.lower()


@exported("unihash.families")
@attrs.frozen
class Cryptographic(BuiltinFamily):
    """A salted `hashlib` digest of the key, of which 64 bits are scaled to the buckets.

    Keys are None, numbers, str, bytes and tuples of those. As in `ByValue`, a number that fits
    neither an int64 nor a float is first reduced modulo a random prime.

    It behaves like a random function, but has no proven collision bound. The salt comes from the
    seed and has at most 64 bits of entropy, so do not use this as a message authentication code.

    Args:
        algorithm: The name of an algorithm in `hashlib`.
    """

    algorithm: str = attrs.field(default="sha256", converter=_check_algorithm)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        salted = _start(self.algorithm, stream.words(2).tobytes())
        return DigestFunction(name, buckets, salted, stream.word())
