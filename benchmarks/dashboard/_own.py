"""Reads and checks a user's own keys, families and tables, before minutes go into measuring."""

import hashlib
import json
import os
import re
from typing import Any

import unihash
from benchmarks.suite import collisions
from unihash._display import terminal_safe
from unihash.cli._reader import KeyType, read_keys, read_sheet
from unihash.experiments._choices import choose_family, choose_table, class_of


def read(files: str, column: str, families: str, tables: str) -> dict[str, dict[str, Any]]:
    """What `benchmarks.suite.own` loads."""
    if column and not files:
        raise ValueError("a column needs a file of keys")
    paths = [files] if os.path.exists(files) else _split(files)
    key_sets = dict(_key_set(os.path.expanduser(path), column) for path in paths)
    return {
        "keys": key_sets,
        "families": {_family_label(name, key_sets): name for name in _split(families)},
        "tables": {_table_label(name): name for name in _split(tables)},
    }


def _split(names: str) -> list[str]:
    return [name.strip() for name in names.split(",") if name.strip()]


def _label(name: str) -> str:
    """asv's pages paste a label into their HTML as it is."""
    return re.sub(r"[^\w .:+-]", "_", name)


def _key_set(path: str, column: str) -> tuple[str, list[Any]]:
    found = read_keys(read_sheet(path, columns=[column] if column else []), column or None)
    for note in found.notes:
        print(terminal_safe(note))
    if len(found.values) < 2:
        raise ValueError(f"{path} has one distinct key, and a collision takes two")
    keys = list(map(str, found.values)) if found.key_type is KeyType.IP else found.values
    # Other keys under the same name would look like a regression.
    digest = hashlib.sha256(json.dumps(keys).encode()).hexdigest()[:6]
    return f"{_label(os.path.basename(os.path.abspath(path)))} {digest}", keys


def _family_label(name: str, key_sets: dict[str, list[Any]]) -> str:
    family = choose_family(name)
    samples = {label: keys[:100] for label, keys in key_sets.items()}
    samples |= {each: unihash.experiments.key_set(each, 100) for each in collisions.KEY_SETS}
    reasons = {
        label: unihash.compare(keys, [family], tables=[], trials=1).families[0].reason
        for label, keys in samples.items()
    }
    if all(reasons.values()):
        raise ValueError(f"{name} takes none of the key sets: {next(iter(reasons.values()))}")
    for label in filter(reasons.get, key_sets):
        print(terminal_safe(f"{name} will be n/a on {label}: {reasons[label]}"))
    return _label(name) if ":" in name else type(family).__name__


def _table_label(name: str) -> str:
    make = choose_table(name)
    try:
        make(family=unihash.families.AnyKey(), seed=0)
    except Exception as error:
        raise ValueError(f"{name}(family=..., seed=0) raises {error!r}") from error
    return _label(name) if ":" in name else class_of(make).__name__
