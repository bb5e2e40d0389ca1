"""The one registry of benchmarks, which the race and the dashboard both run.

A case is a generator under `@case`. It makes its inputs from its parameters, and yields each figure
as a `Timed` or a `Value`. Times that it yields in one list take turns.
"""

import importlib
import pkgutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .cases import Case, Chart, Grid, Timed, Value
from .tracking import asv_class

__all__ = ["Chart", "Lazy", "Timed", "Value", "case", "cases"]

_CASES: list[Case] = []


def case(
    *,
    race: dict[str, Grid | list[Grid]] | None = None,
    dashboard: Grid | None = None,
    cores: int = 1,
    **charts: Chart,
) -> Callable[[Callable[..., Any]], Case]:
    """Declares a case: its grid in each topic of the race, and its grid and charts in asv."""

    def declare(function: Callable[..., Any]) -> Case:
        declared = Case(function, race or {}, dashboard or {}, charts, cores)
        _CASES.append(declared)
        if charts:  # asv looks for a class in the module that a benchmark's name starts with
            benchmarks = asv_class(declared)
            setattr(sys.modules[function.__module__], benchmarks.__name__, benchmarks)
        return declared

    return declare


def cases() -> list[Case]:
    """All of them. Those of one file are in the order of their declarations."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        importlib.import_module(f"{__package__}.{module.name}")
    return list(_CASES)


class Lazy:
    """A module that is imported at its first use, since the dashboard runs without the peers."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        found = getattr(importlib.import_module(self._module), name)
        setattr(self, name, found)  # so that a timed loop pays for no import
        return found
