"""The families and tables that an experiment is asked for, by object, class or name."""

import functools
import importlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import attrs

from unihash._base.checks import check_many, show
from unihash._catalog import OBJECT_TABLES, TABLES
from unihash._storage.families import BUILTIN_FAMILIES
from unihash.families import FromFunction, HashFamily
from unihash.tables import Table

FamilyChoice: TypeAlias = HashFamily | type[HashFamily] | Callable[..., int] | str
TableMaker: TypeAlias = Callable[..., Table[Any, Any]]
TableChoice: TypeAlias = TableMaker | str
T = TypeVar("T")


def choose_family(choice: FamilyChoice) -> HashFamily:
    family = _find("family", choice, BUILTIN_FAMILIES) if isinstance(choice, str) else choice
    if isinstance(family, type) and issubclass(family, HashFamily):
        return family()
    if isinstance(family, HashFamily):
        return family
    if isinstance(family, type) or not callable(family):
        raise TypeError(f"{show(choice)} is not a HashFamily or a hash function")
    return FromFunction(family)


def choose_table(choice: TableChoice) -> TableMaker:
    table: TableMaker = _find("table", choice, TABLES) if isinstance(choice, str) else choice
    table_class = class_of(table)
    if not (isinstance(table_class, type) and issubclass(table_class, Table)):
        raise TypeError(f"{show(choice)} is not a Table class or a functools.partial of one")
    return table


def class_of(table: TableMaker) -> Any:
    return table.func if isinstance(table, functools.partial) else table


def choose_families(choices: Iterable[FamilyChoice] | None) -> dict[str, HashFamily]:
    """The families by their labels; for None all the built-in ones, those with a bound first."""
    check_many("families", choices)
    families = [
        choose_family(choice) for choice in (BUILTIN_FAMILIES if choices is None else choices)
    ]
    if choices is None:
        families.sort(key=lambda family: family.collision_bound(2) is None)
    if not families:
        raise ValueError("families must not be empty")
    return _labelled(families, list(map(family_label, families)), _in_full)


def family_label(family: HashFamily) -> str:
    function = family.function if isinstance(family, FromFunction) else None
    name = getattr(function, "__name__", "")
    return name if isinstance(name, str) and name.isidentifier() else type(family).__name__


def choose_tables(choices: Iterable[TableChoice] | None) -> dict[str, TableMaker]:
    """The tables by their labels; all that take any key for None."""
    check_many("tables", choices)
    tables = [choose_table(choice) for choice in (OBJECT_TABLES if choices is None else choices)]
    return _labelled(tables, list(map(table_label, tables)), table_label)


def table_label(table: TableMaker) -> str:
    """The name of the class, with the options that a `functools.partial` has set."""
    options = ", ".join(f"{name}={value!r}" for name, value in table_options(table).items())
    name: str = class_of(table).__name__
    return f"{name}({options})" if options else name


def table_options(table: TableMaker) -> dict[str, Any]:
    return table.keywords if isinstance(table, functools.partial) else {}


def _in_full(family: HashFamily) -> str:
    has_repr = attrs.has(type(family)) and not isinstance(family, FromFunction)
    return repr(family) if has_repr else family_label(family)


def _labelled(items: list[T], names: list[str], in_full: Callable[[T], str]) -> dict[str, T]:
    """Each item under its name, or under a longer one where several have that name."""
    uses, seen = Counter(names), Counter[str]()
    labelled = {}
    for item, name in zip(items, names, strict=True):
        label = name if uses[name] == 1 else in_full(item)
        seen[label] += 1
        labelled[label if seen[label] == 1 else f"{label} #{seen[label]}"] = item
    return labelled


def _find(kind: str, wanted: str, known: Mapping[str, Any]) -> Any:
    """A built-in class by its name in any letter case, or a user's as `module:name`."""
    if ":" in wanted:
        module_name, _, name = wanted.partition(":")
        try:
            return getattr(importlib.import_module(module_name), name)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise ValueError(f"cannot load the {kind} {show(wanted)}: {cause}") from error
    plain = wanted.casefold().replace("-", "").replace("_", "")
    for name, found in known.items():
        short = name.casefold().removesuffix("table")
        if plain in (name.casefold(), short, short.removesuffix("probing")):
            return found
    raise ValueError(
        f"unknown {kind} {show(wanted)}: use module:Class or one of {', '.join(known)}"
    )
