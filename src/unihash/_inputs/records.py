"""Records whose fields have names: mappings, named tuples, dataclasses and their like."""

import dataclasses
import functools
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import attrs

from unihash._inputs.column import read_cells
from unihash._inputs.containers import is_series


def named_fields(record: Any) -> Mapping[Any, Any] | None:
    """The cells of a record by their names, or None if it has no names."""
    if isinstance(record, Mapping):
        return record
    kind: Any = type(record)
    if (names := _field_names(kind)) is not None:
        return {name: getattr(record, name) for name in names}
    if isinstance(record, SimpleNamespace):
        return vars(record)
    if is_series(record) and record.index.dtype.kind not in "iu" and record.index.is_unique:
        return dict(zip(record.index, read_cells(record, "a record"), strict=True))
    return None


@functools.lru_cache(maxsize=256)
def _field_names(kind: type) -> tuple[str, ...] | None:
    if dataclasses.is_dataclass(kind):
        return tuple(field.name for field in dataclasses.fields(kind))
    if attrs.has(kind):
        return tuple(field.name for field in attrs.fields(kind))
    if issubclass(kind, tuple):
        return getattr(kind, "_fields", None)
    for declared in "model_fields", "__struct_fields__":  # pydantic's, and msgspec's
        if hasattr(kind, declared):
            return tuple(getattr(kind, declared))
    return None
