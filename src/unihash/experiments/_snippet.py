"""The Python that makes a recommended table or family."""

from typing import Any

import attrs

from unihash.experiments._choices import TableMaker, class_of, table_options
from unihash.families import FromFunction, HashFamily


def snippet(family: HashFamily, table: TableMaker | None) -> str:
    """Its imports, and then one line. What has no name to import stands as `...`."""
    imports: dict[str, set[str]] = {}

    def named(definition: Any) -> str:
        module, name = (getattr(definition, part, None) for part in ("__module__", "__qualname__"))
        if not module or not name or "<" in name:
            return "..."
        if module == "unihash.families":
            module, name = "unihash", f"families.{name}"
        if module not in ("__main__", "builtins"):
            imports.setdefault(module, set()).add(name.partition(".")[0])
        return str(name)

    def call(kind: type, *arguments: str, **options: Any) -> str:
        keywords = (f"{name}={value!r}" for name, value in options.items())
        return f"{named(kind)}({', '.join([*arguments, *keywords])})"

    if isinstance(family, FromFunction):
        defaults = {"takes": "bytes", "seeded": False, "bits": 64}
        made = call(type(family), named(family.function), **_changed(family, defaults))
    else:
        kind: Any = type(family)
        fields = attrs.fields(kind) if attrs.has(kind) else ()
        made = call(kind, **_changed(family, {f.name: f.default for f in fields if f.init}))
    line = f"family = {made}"
    if table is not None:
        line = f"table = {call(class_of(table), f'family={made}', **table_options(table))}"
    lines = [f"from {module} import {', '.join(sorted(imports[module]))}" for module in imports]
    return "\n".join([*sorted(lines), line])


def _changed(family: HashFamily, defaults: dict[str, Any]) -> dict[str, Any]:
    options = {name: getattr(family, name) for name in defaults}
    return {name: value for name, value in options.items() if value != defaults[name]}
