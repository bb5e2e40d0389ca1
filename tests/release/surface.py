"""The public names, signatures and flags, as plain data.

`python -m tests.release.surface` prints them. Each release has its output in tests/stored/.
"""

import contextlib
import importlib
import inspect
import io
import json
import re

from unihash.cli import main
from unihash.cli._app import app

PACKAGES = "cli dedupe experiments families loading similarity sketches storage tables testing text"
MODULES = ["unihash", *(f"unihash.{name}" for name in PACKAGES.split())]
OPERATORS = """and call contains delitem eq getitem hash iand ior iter len or reversed ror setitem
sub xor"""
DUNDERS = {f"__{name}__" for name in OPERATORS.split()}


def public_objects():
    """Every public path, such as "unihash.families.IPTuple", with its object."""
    for module in map(importlib.import_module, MODULES):
        for name in getattr(module, "__all__", []):
            yield f"{module.__name__}.{name}", getattr(module, name)


def members(kind):
    """The public attributes and the operators of a class, beyond those of any object."""
    return {
        name: getattr(kind, name)
        for name in dir(kind)
        if (name in DUNDERS or not name.startswith("_"))
        and getattr(kind, name) not in (None, getattr(object, name, None))
        and not (issubclass(kind, Exception) and hasattr(Exception, name))
    }


def parameters(function):
    """Each as [name, kind, default], or None where the signature is not ours to keep."""
    if inspect.isclass(function):
        own = [function.__init__, function.__new__]
        function = next(filter(inspect.isfunction, own), None)
    elif not str(getattr(function, "__module__", None)).startswith("unihash"):
        return None
    if not callable(function):
        return None
    return [
        [each.name, each.kind.name, _default(each)]
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "_cls")
    ]


def _default(parameter):
    if parameter.default is parameter.empty:
        return None
    return "..." if type(parameter.default) is object else repr(parameter.default)


def flags(*command):
    with contextlib.redirect_stdout(io.StringIO()) as shown:
        main([*command, "--help"])
    specs = re.findall(r"^  (-.*?)(?:  |$)", shown.getvalue(), re.M)
    return sorted(flag for spec in specs for flag in re.findall(r"(?<!\w)--?[a-z][-a-z]*", spec))


def surface():
    objects = dict(public_objects())
    classes = {path: value for path, value in objects.items() if inspect.isclass(value)}
    signatures = {path: parameters(value) for path, value in objects.items()}
    for path, kind in classes.items():
        for name, member in members(kind).items():
            signatures[f"{path}.{name}"] = None if name in DUNDERS else parameters(member)
    return {
        "signatures": signatures,
        "bases": {path: _public_bases(kind) for path, kind in classes.items()},
        "flags": {command: flags(*command.split()) for command in ("", *app.commands)},
    }


def _public_bases(kind):
    public = [value for _, value in public_objects()]
    return sorted(
        base.__name__
        for base in kind.__mro__[1:]
        if base in public or not base.__module__.startswith("unihash")
    )


if __name__ == "__main__":
    for section, entries in surface().items():
        for key, value in entries.items():
            print(json.dumps([section, key, value]))
