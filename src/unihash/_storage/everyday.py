"""UUIDs, dates, paths, enums and addresses as tuples of plain values, and back.

docs/file-format.md lists the tuples. No file makes Python import a module that it names.
"""

import datetime as dt
import enum
import ipaddress as ip
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from unihash._base.checks import show
from unihash._base.everyday import label, plain_time

_MICROSECOND = dt.timedelta(microseconds=1)
# The classes that are made again from str(), each before its bases.
_FROM_TEXT: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(uuid.UUID, Path, PurePosixPath, PureWindowsPath),
        *(ip.IPv4Interface, ip.IPv6Interface, ip.IPv4Address, ip.IPv6Address),
        *(ip.IPv4Network, ip.IPv6Network),
    )
}


class UnknownEnumError(Exception):
    """A file holds a member of an enum that this program does not have."""


def to_parts(value: Any) -> tuple[Any, ...] | None:
    """The name of a type and its parts, or None if no file holds the value."""
    if isinstance(value, enum.Enum):
        return "enum", type(value).__module__, type(value).__qualname__, label(value)
    for name, kind in _FROM_TEXT.items():
        if isinstance(value, kind):
            return (name, str(value)) if kind(str(value)) == value else None
    if type(value) is not dt.datetime:
        value = plain_time(value)
    if type(value) is dt.date:
        return "date", value.isoformat()
    if type(value) is dt.timedelta:
        return "timedelta", value // _MICROSECOND
    if type(value) not in (dt.datetime, dt.time):
        return None
    offset, zone = value.utcoffset(), value.tzinfo
    return (
        type(value).__name__,
        value.replace(tzinfo=None).isoformat(),
        value.fold,
        None if offset is None else offset // _MICROSECOND,
        zone.key if type(zone).__name__ == "ZoneInfo" else None,
    )


def from_parts(parts: list[Any]) -> Any:
    """Raises TypeError, ValueError or OverflowError for parts that `to_parts` cannot have given."""
    match parts:
        case [str(name), str(text)] if name in _FROM_TEXT:
            return _FROM_TEXT[name](text)
        case ["date", str(text)]:
            return dt.date.fromisoformat(text)
        case ["timedelta", int(microseconds)]:
            return microseconds * _MICROSECOND
        case ["datetime" | "time" as name, str(text), int(fold), offset, str() | None as zone]:
            return _in_zone(getattr(dt, name).fromisoformat(text).replace(fold=fold), offset, zone)
        case ["enum", str(module), str(name), str() | int() as member]:
            return _member_of(_enum_named(module, name), member)
    raise ValueError(f"{show(parts)} has an unknown type")


def _in_zone(naive: Any, microseconds: int | None, key: str | None) -> Any:
    """It keeps its instant, with a fixed offset where the zone is unknown or has changed rules."""
    offset = None if microseconds is None else microseconds * _MICROSECOND
    if key is not None:
        import zoneinfo  # seldom needed

        try:
            zoned = naive.replace(tzinfo=zoneinfo.ZoneInfo(key))
            if zoned.utcoffset() == offset:
                return zoned
        except (KeyError, OSError, ImportError):
            pass
    return naive if offset is None else naive.replace(tzinfo=dt.timezone(offset))


def _enum_named(module: str, name: str) -> type[enum.Enum]:
    found: Any = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, "__dict__", {}).get(part)  # a module's __getattr__ might import
    if isinstance(found, enum.EnumMeta) and found.__qualname__ == name:
        return found  # type: ignore[return-value]
    # It may have moved, or have been in __main__ or in a function.
    namesakes = {kind for kind in _subclasses(enum.Enum) if kind.__qualname__ == name}
    if len(namesakes) != 1:
        raise UnknownEnumError(
            f"a member of the enum {show(name)} from {show(module)}, "
            f"and this program has {len(namesakes) or 'no'} enums of that name: import it first"
        )
    return namesakes.pop()


def _subclasses(kind: type[enum.Enum]) -> Iterator[type[enum.Enum]]:
    for subclass in type.__subclasses__(kind):
        yield subclass
        yield from _subclasses(subclass)


def _member_of(kind: type[enum.Enum], member: str | int) -> enum.Enum:
    find: Callable[[Any], Any] = kind if issubclass(kind, enum.Flag) else kind.__getitem__
    try:
        found: enum.Enum = find(member)
    except (KeyError, ValueError):
        raise UnknownEnumError(
            f"the member {show(member)}, which the enum {kind.__qualname__} does not have"
        ) from None
    return found
