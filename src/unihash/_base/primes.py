"""Primes of up to 81 bits, for moduli and table sizes."""

from functools import lru_cache

from unihash._base.seeds import SeedStream

P61 = 2**61 - 1
P89 = 2**89 - 1

# Miller-Rabin with these bases is exact below 3.3 * 10**24 (Sorenson and Webster).
_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)


@lru_cache(maxsize=256)
def is_prime(number: int) -> bool:
    if number < 2 or any(number % base == 0 for base in _BASES):
        return number in _BASES
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    odd = (number - 1) >> twos
    return all(
        pow(base, odd, number) == 1
        or any(pow(base, odd << shift, number) == number - 1 for shift in range(twos))
        for base in _BASES
    )


def next_prime(at_least: int) -> int:
    while not is_prime(at_least):
        at_least += 1
    return at_least


def draw_prime(seed: int) -> int:
    """A uniform one of the primes between 2**60 and 2**61, of which there are over 2**54."""
    stream = SeedStream(seed)
    while not is_prime(candidate := 2**60 | stream.word() >> 4 | 1):
        pass
    return candidate
