"""Gives public classes and functions their public module."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def exported(module: str = "unihash") -> Callable[[T], T]:
    """Sets `__module__`, so that pickles use the public path and the definition is free to move."""

    def relabel(definition: T) -> T:
        definition.__module__ = module
        return definition

    return relabel
