"""The rules of docs/contributing.md about where code lives."""

import re
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

import unihash
from tests.support import ROOT
from unihash import _moved

SOURCE = ROOT / "src" / "unihash"
LAYERS = re.findall(
    r"^\| `(\w+)` \|", (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8"), re.M
)
FILES = [file for suffix in ("py", "pyx", "pxd") for file in SOURCE.rglob(f"*.{suffix}")]


def module_of(file):
    parts = file.relative_to(SOURCE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = set(map(module_of, FILES))


def imports_of(file):
    """The modules of ours that it imports anywhere. A top-level name counts as its module."""
    statements = re.findall(
        r"^ *from (unihash\S*) c?import (\([^)]*\)|.*)", file.read_text(encoding="utf-8"), re.M
    )
    for module, names in statements:
        for name in re.findall(r"(\w+)(?: as \w+)?", names):
            if module == "unihash" and name in unihash._MODULE_BY_NAME:
                yield f"unihash.{unihash._MODULE_BY_NAME[name].partition('.')[0]}"
            else:
                yield f"{module}.{name}" if f"{module}.{name}" in MODULES else module


def imports_between_packages():
    for file in FILES:
        package = file.relative_to(SOURCE).parts[0].removesuffix(".py")
        for module in imports_of(file) if package in LAYERS else ():
            _, other, *inner = f"{module}.".split(".")
            if other not in (package, ""):
                yield file, package, other, inner[0]


def test_every_package_has_a_layer():
    packages = {module.split(".")[1] for module in MODULES if "." in module}
    assert packages - {"__main__", "_moved"} == set(LAYERS)


def test_imports_run_one_way():
    for file, package, other, _ in imports_between_packages():
        assert LAYERS.index(other) < LAYERS.index(package), file


def test_only_the_command_reaches_into_the_private_modules_of_another_package():
    for file, package, _, inner in imports_between_packages():
        assert not inner.startswith("_") or package == "cli", file


def test_no_modules_import_each_other():
    graph = {module_of(file): set(imports_of(file)) for file in FILES if file.suffix == ".py"}
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def test_no_folder_is_crowded():
    code = [file for suffix in ("py", "pyx", "h") for file in SOURCE.rglob(f"*.{suffix}")]
    [(folder, count)] = Counter(file.parent for file in code).most_common(1)
    assert count <= 20, folder


def test_a_class_name_stands_once():
    homes = defaultdict(set)
    for file in FILES:
        text = file.read_text(encoding="utf-8")
        for name in re.findall(r"^ *(?:cdef |ctypedef )?(?:class|struct) _?([A-Z]\w*)", text, re.M):
            homes[name].add(module_of(file))
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_stubs_exist_for_just_the_compiled_modules_that_python_imports():
    python = [*SOURCE.rglob("*.py"), *SOURCE.rglob("*.pyi")]
    imported = {module for file in python for module in imports_of(file)} | {"unihash._base.cpu"}
    compiled = set(map(module_of, SOURCE.rglob("*.pyx")))
    assert set(map(module_of, SOURCE.rglob("*.pyi"))) - {"unihash"} == compiled & imported


def test_no_old_path_hides_a_module():
    assert not {f"unihash.{path}" for path in _moved.MOVED} & MODULES
