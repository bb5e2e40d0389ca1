"""How a change in one bit of a key spreads to the bits of its hash."""

import contextlib
import math
import sys
from collections.abc import Iterable
from ipaddress import ip_address
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.ip_addresses import address_text, packed_address
from unihash._base.seeds import resolve_seed
from unihash._hashing.function import draw_compiled
from unihash.experiments._choices import FamilyChoice, choose_family, family_label
from unihash.experiments._key_sets import key_set
from unihash.experiments._keys import Keys
from unihash.experiments._render import plots
from unihash.families import HashFunction

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_INPUT_BITS = 128
_MAX_KEY_BYTES = 1024  # each key is copied for every bit
_PARTS = 8  # the characters, bytes or ints at the end of a key whose bits are flipped


@exported("unihash.experiments")
@attrs.frozen(eq=False)
class Avalanche:
    """The result of `avalanche`: how flipping one bit of a key changes the bits of its hash.

    Attributes:
        family: The name of the family, or of the plain hash function.
        matrix: `matrix[i, j]` is the fraction of keys for which flipping bit i of the key flips bit
            j of the hash. Bit 0 is the lowest bit; for a str, bytes or tuple it is the lowest bit
            of the last element. A row is NaN if that bit could not be flipped in any key.
        bias: The root mean square of `2 * matrix - 1`, corrected for sampling noise. It is near 0
            for a random function, and 1 if each hash bit flips either always or never.
    """

    family: str
    matrix: NDArray[np.float64] = attrs.field(repr=False)
    bias: float

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Plots the matrix as a heat map, and returns the figure.

        It draws on `figure`, or else on a new pyplot figure. It needs the `plot` extra.
        """
        return plots.plot_avalanche(f"{self.family}: bias {self.bias:.2f}", self.matrix, figure)


@exported("unihash.experiments")
def avalanche(
    family: FamilyChoice,
    keys: Iterable[Any] | None = None,
    *,
    bits: int = 32,
    samples: int = 1000,
    seed: int = 0,
) -> Avalanche:
    """Measures the avalanche matrix of one hash function drawn from `family`.

    Each bit of each sampled key is flipped in turn. These are up to 128 bits of an int or an IP
    address, the low 7 bits of each of the last 8 characters of a str, and the low 8 bits of each of
    the last 8 elements of bytes or a tuple of ints. Keys that take over 1 KiB are skipped. Only one
    function is measured, because an average over a universal family would look perfect.

    Args:
        family: A hash family, as an instance, a class or a name, or a plain hash function.
        keys: The keys to sample from. The default is random ints.
        bits: The width of the hash, from 1 to 64. The function has `2**bits` buckets.
        samples: The maximum number of keys to use, from 2 to 10,000.
        seed: The same seed gives the same result.
    """
    family, seed = choose_family(family), resolve_seed(seed)
    bits, samples = check_int("bits", bits, 1, 64), check_int("samples", samples, 2, 10_000)
    given = Keys.of(key_set("random", samples, seed=seed) if keys is None else keys)
    sample = given.uniform_sample(samples, seed).taken_by(family, seed)
    function = draw_compiled(family, 2**bits, seed)
    result = measure_avalanche(family_label(family), function, sample, flipped_keys(sample))
    if result is None:
        raise ValueError("flipping a bit of these keys never gives a key that the family accepts")
    return result


def flipped_keys(keys: list[Any]) -> list[list[Any]]:
    """For each key, the keys that differ from it in bit 0, in bit 1 and so on."""
    keys = [int(key) if isinstance(key, np.integer) else key for key in keys]
    width = max((key.bit_length() for key in keys if isinstance(key, int)), default=0)
    width = min(width, _MAX_INPUT_BITS)
    return [_flipped(key, width) if sys.getsizeof(key) <= _MAX_KEY_BYTES else [] for key in keys]


def _flipped(key: Any, int_width: int) -> list[Any]:
    if isinstance(key, int):
        return [key ^ 1 << bit for bit in range(int_width)]
    if packed := packed_address(key):
        numbers = _flipped(int.from_bytes(packed, "big"), 8 * len(packed))
        rebuild = address_text if isinstance(key, str) else ip_address
        return [rebuild(number.to_bytes(len(packed), "big")) for number in numbers]
    if isinstance(key, str):  # 7 bits, so that ASCII stays ASCII
        return [
            key[:i] + chr(ord(key[i]) ^ 1 << bit) + key[i + 1 :]
            for i in _last_parts(key)
            for bit in range(7)
        ]
    if isinstance(key, bytes | tuple) and all(isinstance(part, int) for part in key):
        kind = bytes if isinstance(key, bytes) else tuple
        return [
            kind((*key[:i], key[i] ^ 1 << bit, *key[i + 1 :]))
            for i in _last_parts(key)
            for bit in range(8)
        ]
    return []


def _last_parts(key: Any) -> range:
    return range(len(key))[::-1][:_PARTS]


def measure_avalanche(
    family: str, function: HashFunction, keys: list[Any], flipped: list[list[Any]]
) -> Avalanche | None:
    """None where no bit could be flipped in two keys."""
    shifts = np.arange((function.buckets - 1).bit_length(), dtype=np.uint64)
    flips = np.zeros((max(map(len, flipped)), len(shifts)))
    tries = np.zeros((len(flips), 1))
    for home, others in zip(function.many(keys), flipped, strict=True):
        bits, homes = _hash_those_taken(function, others)
        flips[bits] += (homes ^ home)[:, None] >> shifts & np.uint64(1)
        tries[bits] += 1
    usable = tries[:, 0] >= 2
    if not usable.any():
        return None
    matrix = flips / np.where(tries > 0, tries, np.nan)
    # Over n tries (2p - 1)**2 is too high by 1/n of what it lacks of 1. Rows weigh as their tries.
    squares, counts = ((2 * matrix[usable] - 1) ** 2).mean(axis=1), tries[usable, 0]
    mean_square = (squares * counts - 1).sum() / (counts - 1).sum()
    return Avalanche(family, matrix, math.sqrt(max(0.0, mean_square)))


def _hash_those_taken(function: HashFunction, keys: list[Any]) -> tuple[Any, NDArray[np.uint64]]:
    """The positions of the keys that are in the function's domain, and their hashes."""
    try:
        return slice(len(keys)), function.many(keys)
    except Exception:  # a user's family may refuse a key in any way
        homes = {}
        for position, key in enumerate(keys):
            with contextlib.suppress(Exception):
                homes[position] = function(key)
        return list(homes), np.array(list(homes.values()), np.uint64)
