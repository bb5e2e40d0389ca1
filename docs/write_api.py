"""`python docs/write_api.py` writes docs/api.md from the docstrings."""

import importlib
import inspect
from collections.abc import Iterator
from pathlib import Path

import attrs

PAGE = Path(__file__).with_name("api.md")
MODULES = ["", ".families", ".similarity", ".experiments", ".dedupe", ".testing"]
OPENING = """\
# API reference

Written from the docstrings by `python docs/write_api.py`. What is not listed here is private. A
class has the methods of its bases too.
"""


def public_objects() -> Iterator[tuple[str, str, object]]:
    """Each public object once, as its module, its name and itself."""
    seen = set()
    for module in (importlib.import_module(f"unihash{suffix}") for suffix in MODULES):
        for name in module.__all__:
            if name not in seen:
                seen.add(name)
                yield module.__name__, name, getattr(module, name)


def is_public(kind: type) -> bool:
    return any(kind is value for _, _, value in public_objects())


def members(kind: object) -> Iterator[tuple[str, object]]:
    """Its public methods and properties, but for those that a public base already documents."""
    if not inspect.isclass(kind):
        return
    listed_bases = [base for base in kind.__mro__[1:] if is_public(base)]
    for name in sorted(dir(kind)):
        owner = next((base for base in kind.__mro__ if name in vars(base)), object)
        if name.startswith("_") or not owner.__module__.startswith("unihash"):
            continue
        if any(issubclass(base, owner) for base in listed_bases):
            continue
        member = getattr(kind, name)
        if callable(member) or isinstance(member, property):
            yield name, member


def signature(function) -> str:
    """Without annotations, whose text differs between Pythons. The stubs have them."""
    if not callable(function):
        return ""
    if inspect.isclass(function):
        if not (attrs.has(function) or inspect.isfunction(function.__init__)):
            return ""
        function = function.__init__
    parameters = inspect.signature(function).parameters.values()
    bare = [
        p.replace(annotation=p.empty, default=... if type(p.default) is object else p.default)
        for p in parameters
        if p.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=...")


def entry(name: str, member: object) -> str:
    return f"- `{name}{signature(member)}`: {' '.join((inspect.getdoc(member) or '').split())}\n"


def page() -> str:
    parts, section, first_with = [OPENING], None, {}
    for module, name, value in public_objects():
        if module != section:
            section = module
            parts.append(f"## `{module}`\n")
        if not callable(value):
            parts.append(f"### {name}\n\n{', '.join(f'`{item}`' for item in value)}\n")
            continue
        heading = name + signature(value)
        bases = [base.__name__ for base in getattr(value, "__mro__", ())[1:] if is_public(base)]
        heading += f"  # a {bases[0]}" if bases else ""
        parts.append(f"### {name}\n\n```text\n{heading}\n\n{inspect.getdoc(value)}\n```\n")
        if entries := "".join(entry(*member) for member in members(value)):
            first = first_with.setdefault(entries, name)
            parts.append(entries if first == name else f"Its methods are those of `{first}`.\n")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
