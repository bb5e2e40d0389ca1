"""Saveable: `save`, pickle and copy from one description of an object's state."""

import copyreg
import io
from collections.abc import Iterator, Mapping
from typing import IO, Any, ClassVar

import attrs
import numpy as np

from unihash._base.checks import show
from unihash._storage import file_format
from unihash._storage.atomic import PathLike, binary_output
from unihash._storage.errors import FormatError, damaged, newer
from unihash._storage.state import State


@attrs.frozen
class PickleOnly:
    """A part of a state that no file can hold. `save` raises TypeError, and gives the `reason`."""

    value: object
    reason: str


@attrs.frozen
class Originals:
    """The objects behind packed values that need revision 2. A file leaves them out.

    A pickle keeps them, so that it gives back their very types, and imports the module of an enum.
    """

    REVISION: ClassVar[int] = 2

    value: list[Any]


class Saveable:
    """A subclass names its `_kind`, and defines `_saved_state` and `_restore`.

    A pickle holds the bytes of the file, and beside them whatever is PickleOnly.
    """

    __slots__ = ()

    _kind: ClassVar[str]
    _revision: ClassVar[int] = 1  # raise it when the layout changes, and keep reading the old ones
    _may_hold_originals: ClassVar[bool] = False

    @classmethod
    def _latest_revision(cls) -> int:
        return max(cls._revision, cls._may_hold_originals * Originals.REVISION)

    def _saved_state(self) -> Mapping[str, Any]:
        """Names for JSON values, arrays of numbers, PickleOnly values and dicts of all these."""
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        """Takes the place of `__init__`. Nothing in `state` can be trusted."""
        raise NotImplementedError

    def save(self, path: PathLike | IO[bytes]) -> None:
        """Saves the object to a file that `unihash.load` reads.

        `path` may also be a binary file that is open for writing. The write to a path is atomic: if
        it fails, an existing file there is left intact.

        Raises:
            TypeError: The file format cannot store this object, for example because it uses a
                family of your own, or one that depends on Python's `hash()`. The message says why.
        """
        contents, unsaved = _contents_of(self)
        for part in unsaved.values():
            if isinstance(part, PickleOnly):
                raise TypeError(f"this {type(self).__name__} cannot be saved: {part.reason}")
        with binary_output(path) as file:
            file_format.write(file, contents)

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> tuple[bytes, dict[str, Any], dict[str, Any]]:
        contents, unsaved = _contents_of(self)
        file = io.BytesIO()
        file_format.write(file, contents)
        pickled = {name: part.value for name, part in unsaved.items()}
        return file.getvalue(), pickled, _attributes_of_subclass(self)

    def __setstate__(self, state: tuple[bytes, dict[str, Any], dict[str, Any]]) -> None:
        data, pickled, attributes = state
        source = f"the pickled {self._kind}"
        contents = file_format.read(io.BytesIO(data), source, mapped=False)
        restore(self, contents, source, mapped=False, pickled=pickled)
        if attributes:
            vars(self).update(attributes)


def restore(
    blank: Saveable,
    contents: file_format.Contents,
    source: str,
    *,
    mapped: bool,
    pickled: dict[str, Any],
) -> None:
    """Fills an object that has not been initialised, or raises FormatError."""
    if contents.kind != blank._kind:
        raise damaged(source, f"it holds the kind {show(contents.kind)}")
    if contents.revision > blank._latest_revision():
        raise newer(source, f"it holds revision {contents.revision} of {blank._kind}")
    entries = contents.fields | contents.arrays
    try:
        blank._restore(State(source, contents.revision, mapped, entries, pickled))
    except FormatError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise damaged(source, error) from error


def _contents_of(
    saveable: Saveable,
) -> tuple[file_format.Contents, dict[str, PickleOnly | Originals]]:
    contents = file_format.Contents(saveable._kind, saveable._revision, {}, {})
    unsaved: dict[str, PickleOnly | Originals] = {}
    for name, value in _flattened(saveable._saved_state()):
        if isinstance(value, PickleOnly | Originals):
            unsaved[name] = value
        elif isinstance(value, np.ndarray):
            contents.arrays[name] = value
        else:
            contents.fields[name] = value
    if any(isinstance(part, Originals) for part in unsaved.values()):
        contents = attrs.evolve(contents, revision=max(contents.revision, Originals.REVISION))
    return contents, unsaved


def _flattened(state: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in state.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _attributes_of_subclass(saveable: Saveable) -> dict[str, Any]:
    """What a user's subclass has added, which can be told only if the kind itself has slots."""
    kind = next(base for base in type(saveable).__mro__ if "_kind" in vars(base))
    return {} if kind.__dictoffset__ else dict(getattr(saveable, "__dict__", {}))
