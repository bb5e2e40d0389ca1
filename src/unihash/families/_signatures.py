"""Checks how a user's hash function is called, and finds the address of a compiled one."""

import inspect
import re
import sys
from typing import Any, NamedTuple

from unihash._base.checks import show
from unihash.families._from_function_c import open_capsule

_WORD, _POINTER = "uint64", "const uint8*"
_WORD_TYPES = re.compile(r"u?int(64|ptr)(_t)?|s?size_t|Py_ssize_t|(unsigned |signed )?long( long)?")
_BYTE_POINTERS = re.compile(r"(void|(unsigned |signed )?char|u?int8(_t)?) ?\*")


class _Compiled(NamedTuple):
    address: int
    types: list[str]  # as C spells them: the result's, and then those of the arguments


def name_of(function: Any) -> str:
    return str(getattr(function, "__name__", None) or "the hash function")


def checked_address(function: Any, takes: str, seeded: bool) -> int:
    """The address of a compiled function, or 0 for a Python one. Either must take its arguments."""
    due = ([_WORD] if takes == "int" else [_POINTER, _WORD]) + [_WORD] * seeded
    options = f"with takes={takes!r} and seeded={seeded}, {name_of(function)} must"
    compiled = _compiled(function)
    if compiled is None:
        if not callable(function):
            raise TypeError(f"function must be callable, not {show(function)}")
        if not _takes_arguments(function, 1 + seeded):
            raise TypeError(f"{options} take {'a key and a seed' if seeded else 'only a key'}")
        return 0
    if list(map(_plain_type, compiled.types)) != [_WORD, *due]:
        result, *arguments = compiled.types
        raise TypeError(
            f"{options} have the signature {_WORD}({', '.join(due)}), "
            f"not {result}({', '.join(arguments)})"
        )
    if not compiled.address:
        raise ValueError("function is a null pointer")
    return compiled.address


def _takes_arguments(function: Any, count: int) -> bool:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # many built-in functions have none, and fail when called
        return True
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def _plain_type(spelling: str) -> str:
    spelling = " ".join(re.sub(r"\bconst\b", "", spelling).replace("PY_LONG_LONG", "long").split())
    if _WORD_TYPES.fullmatch(spelling):
        return _WORD
    return _POINTER if _BYTE_POINTERS.fullmatch(spelling) else spelling


def _compiled(function: Any) -> _Compiled | None:
    """A library's types are looked for only if the program has imported that library."""
    if type(function).__name__ == "PyCapsule":
        return _of_capsule(function)
    if type(function).__module__.startswith("numba.") and hasattr(function, "address"):
        function = function.ctypes
    ctypes = sys.modules.get("ctypes")
    if ctypes and isinstance(function, ctypes._CFuncPtr):
        return _of_ctypes(ctypes, function)
    if cffi := sys.modules.get("_cffi_backend"):
        return _of_cffi(cffi, function)
    return None


def _of_capsule(capsule: Any) -> _Compiled:
    address, name = open_capsule(capsule)
    if not (parts := re.fullmatch(r"([^()]+)\(([^()]*)\)", name)):
        raise TypeError(f"a capsule must be named by its signature, not {show(name)}")
    return _Compiled(address, [part.strip() for part in (parts[1], *parts[2].split(","))])


def _of_ctypes(ctypes: Any, function: Any) -> _Compiled:
    if function.argtypes is None:
        raise TypeError(f"set the argtypes and the restype of {name_of(function)} first")
    if function._flags_ & ctypes._FUNCFLAG_PYTHONAPI:
        raise TypeError(f"{name_of(function)} needs the GIL: load it with CDLL instead of PyDLL")

    def spelled(kind: Any) -> str:
        code = getattr(kind, "_type_", None)
        if isinstance(code, type) and issubclass(kind, ctypes._Pointer):
            return spelled(code) + "*"
        known = dict.fromkeys("lLqQ", _WORD) | dict.fromkeys("bBc", "char")
        known |= dict.fromkeys("Pz", _POINTER)
        return known.get(str(code)) or str(getattr(kind, "__name__", "void"))

    address = ctypes.cast(function, ctypes.c_void_p).value or 0
    return _Compiled(address, list(map(spelled, (function.restype, *function.argtypes))))


def _of_cffi(cffi: Any, function: Any) -> _Compiled | None:
    ffi = cffi.FFI()
    if isinstance(library := getattr(function, "__self__", None), cffi.Lib):  # a compiled module's
        function = ffi.addressof(library, function.__name__)
    if not isinstance(function, ffi.CData):
        return None
    kind = ffi.typeof(function)
    if kind.kind != "function" or kind.ellipsis:
        raise TypeError(f"function must be a non-variadic C function, not {kind.cname}")
    address = int(ffi.cast("uintptr_t", function))
    return _Compiled(address, [each.cname for each in (kind.result, *kind.args)])
