"""A family as a part of a saved state, and back."""

import os
import pickle
from typing import Any

import attrs

from unihash import families
from unihash._base.checks import show
from unihash._hashing.builtin import BuiltinFamily
from unihash._hashing.family import HashFamily
from unihash._storage.errors import FormatError, newer
from unihash._storage.saveable import PickleOnly
from unihash._storage.state import State

BUILTIN_FAMILIES: dict[str, type[BuiltinFamily]] = {
    name: getattr(families, name)
    for name in families.__all__
    if issubclass(getattr(families, name), BuiltinFamily)
}
_USING_BUILTIN_HASH = ("AnyKey", "Builtin")
_THIS_PROCESS = os.urandom(16).hex()  # a forked child has the same, as it has the same hash()
_INT_PROBES = (0, 1, 2**31 - 1)
_OTHER_PROBES = ("unihash", b"unihash", ("uni", "hash"), None)


def describe_family(
    family: HashFamily, *, int_keys: bool = False, rehashed: bool = False
) -> dict[str, Any] | PickleOnly:
    """The entry for `family` in a `_saved_state`, which `restore_family` reads.

    Pass `int_keys` if it hashes only ints, and `rehashed` if no hash of it is in the state.
    Otherwise a family that hashes differently in each process must not reach another one.
    """
    name = type(family).__name__
    if BUILTIN_FAMILIES.get(name) is not type(family):
        reason = f"its family {name} is your own code, which a file cannot store. Use pickle"
    elif name in _USING_BUILTIN_HASH and not (int_keys or rehashed):
        reason = f"its family {name} hashes text differently in each process. Use ByValue instead"
    else:
        return {"name": name, **attrs.asdict(family)}  # type: ignore[arg-type]
    witness = None if rehashed else _witness(family, int_keys)
    return PickleOnly((family, int_keys, witness), reason)


def restore_family(state: State, name: str = "family") -> HashFamily:
    """The family that `describe_family` described under `name`."""
    pickled: tuple[HashFamily, bool, object] | None = state.pickled(name)
    if pickled:
        family, int_keys, witness = pickled
        if witness is not None and witness != _witness(family, int_keys):
            raise FormatError(
                f"{state.source} would give wrong answers here: its family "
                f"{type(family).__name__} hashes differently than where it was pickled, as "
                "hash() does in each process. Build it on a family such as ByValue"
            )
        return family
    described = state.part(name)
    family_name = described.field("name", str)
    kind = BUILTIN_FAMILIES.get(family_name)
    if kind is None:
        raise newer(state.source, f"it uses the unknown family {show(family_name)}")
    options = {
        option.alias: described.field(option.name, int, str, bool, type(None))
        for option in attrs.fields(kind)  # type: ignore[arg-type]
        if option.init
    }
    return kind(**options)


def same_family(one: HashFamily, other: HashFamily) -> bool:
    """Whether they are equal, or of one class that has no `==` and with the same attributes."""
    if one == other:
        return True
    if type(one) is not type(other) or type(one).__eq__ is not object.__eq__:
        return False
    try:
        # Past the call that makes the instance, whose class may be one that pickle cannot name.
        return pickle.dumps(one.__reduce_ex__(2)[2:]) == pickle.dumps(other.__reduce_ex__(2)[2:])
    except (AttributeError, TypeError, pickle.PicklingError):
        return False


def _witness(family: HashFamily, int_keys: bool) -> list[Any]:
    """Something that differs between two processes if the family's functions do."""
    if not int_keys and any(
        base is BUILTIN_FAMILIES.get(base.__name__) and base.__name__ in _USING_BUILTIN_HASH
        for base in type(family).__mro__
    ):
        return [_THIS_PROCESS]  # hash() may follow addresses, even under one PYTHONHASHSEED
    function = family.draw(2**31 - 1, 1)
    answers: list[int | None] = []
    for key in _INT_PROBES if int_keys else _INT_PROBES + _OTHER_PROBES:
        try:
            answers.append(int(function(key)))
        except Exception:  # a user's function may fail in any way on a key that it never expected
            answers.append(None)
    return answers
