"""One form for each numeric value, whatever type holds it."""

import decimal
import math
import numbers
from collections.abc import Callable
from typing import Any


def is_number(key: object) -> bool:
    """Whether `key` is a number whose exact value we can read."""
    if isinstance(key, numbers.Integral):
        return hasattr(key, "__index__")  # NumPy's timedelta64 is an Integral without one
    if isinstance(key, numbers.Real):
        return isinstance(key, numbers.Rational) or hasattr(key, "as_integer_ratio")
    return isinstance(key, numbers.Complex | decimal.Decimal)


def canonical(number: Any, prime: Callable[[], int]) -> int | float | tuple[Any, Any]:
    """An int or a float of the same value, or else the value modulo `prime()`.

    A complex number off the real line gives its two parts.
    """
    if isinstance(number, numbers.Integral):
        return int(number)
    if not isinstance(number, numbers.Real | decimal.Decimal):
        return (number.real, number.imag) if number.imag else canonical(number.real, prime)
    value: Any = number
    try:
        nearest = float(value)
    except OverflowError:
        nearest = math.inf
    if math.isnan(nearest) or value == nearest:
        return nearest
    if abs(nearest) <= 2**63 and value == int(value):
        return int(value)
    return _residue(value, prime())


def _residue(number: Any, prime: int) -> int:
    if isinstance(number, decimal.Decimal):
        # Never expanded: Decimal("1e999999999") is a short key.
        sign, digits, exponent = number.as_tuple()
        exact = decimal.Context(prec=len(digits) + 20, Emax=decimal.MAX_EMAX)
        coefficient = int(exact.remainder(decimal.Decimal((sign, digits, 0)), prime))
        return coefficient * pow(10, int(exponent), prime) % prime
    if isinstance(number, numbers.Rational):
        top, bottom = int(number.numerator), int(number.denominator)
    else:
        top, bottom = number.as_integer_ratio()
    return top * pow(bottom, -1, prime) % prime if bottom % prime else prime
