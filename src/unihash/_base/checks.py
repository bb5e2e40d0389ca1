"""Checks of arguments, so that every class refuses bad input in the same words."""

import importlib
import numbers
import operator
import reprlib
import sys
import warnings
from types import ModuleType
from typing import Any

import numpy as np

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60


def show(value: object) -> str:
    """A repr that is short enough for an error message."""
    try:
        return _SHORT.repr(value)
    except ValueError:  # Python refuses to print ints of thousands of digits
        return f"<a very long {type(value).__name__}>"


def check_int(name: str, value: Any, least: int, most: int) -> int:
    """`value` as an int from `least` to `most`, or an error that names the argument."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an int, not {show(value)}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least:,} to {most:,}, not {show(number)}")
    return number


def check_count(name: str, value: Any, most: int) -> int:
    """A number of keys, which may be written as a whole float such as 1e6."""
    is_whole = isinstance(value, float) and value.is_integer()
    return check_int(name, int(value) if is_whole else value, 0, most)


def check_real(name: str, value: Any, low: float, high: float, ends: str = "[]") -> float:
    """`value` as a float between `low` and `high`; `ends` is "[]", "(]", "[)" or "()"."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {show(value)}")
    number: Any = value
    above = number >= low if ends[0] == "[" else number > low
    below = number <= high if ends[1] == "]" else number < high
    if not (above and below):
        raise ValueError(f"{name} must be in {ends[0]}{low}, {high}{ends[1]}, not {show(value)}")
    return float(number)


def check_flag(name: str, flag: object) -> bool:
    if not isinstance(flag, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {show(flag)}")
    return bool(flag)


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, choices))}, not {show(value)}")


def check_many(name: str, values: object) -> None:
    """Refuses one string where a collection is due, which would be read letter by letter."""
    if isinstance(values, str | bytes | bytearray):
        raise TypeError(f"{name} must be a collection, not one {type(values).__name__}")


def warn(message: str) -> None:
    """A UserWarning that points at the user's own line, however deep the call has gone."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("unihash."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def require(module: str, extra: str) -> ModuleType:
    """Imports an optional dependency, or says in one line how to install it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(
            f'{error.name} is missing: run pip install ".[{extra}]" in the unihash source folder'
        ) from None
