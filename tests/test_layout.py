"""The rules of docs/contributing.md about where code lives."""

import re
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

import unihash
from tests.support import ROOT
from unihash import _moved

SOURCE = ROOT / "src" / "unihash"
LAYERS = re.findall(
    r"^\| `(\w+)` \|", (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8"), re.M
)


def files_in(source, suffixes):
    return [file for suffix in suffixes.split() for file in source.rglob(f"*.{suffix}")]


def module_of(file, source=SOURCE):
    parts = file.relative_to(source.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


FILES = files_in(SOURCE, "py pyx pxd")
MODULES = set(map(module_of, FILES))


def imports_of(file, modules=MODULES):
    """The modules of ours that it imports anywhere. A top-level name counts as its module."""
    text = file.read_text(encoding="utf-8")
    yield from re.findall(r"^ *c?import (unihash\.[\w.]+)", text, re.M)
    for module, names in re.findall(r"^ *from (unihash\S*) c?import (\([^)]*\)|.*)", text, re.M):
        for name in re.findall(r"(\w+)(?: as \w+)?", names):
            if module == "unihash" and name in unihash._MODULE_BY_NAME:
                yield f"unihash.{unihash._MODULE_BY_NAME[name].partition('.')[0]}"
            else:
                yield f"{module}.{name}" if f"{module}.{name}" in modules else module


def headers_of(file):
    pattern = r'^ *(?:cdef extern from|# *include) "(unihash/[^"]+)"'
    return re.findall(pattern, file.read_text(encoding="utf-8"), re.M)


def find_cycle(source):
    """The modules and headers of one cycle, if there is any. A .pyx and its .pxd are one module."""
    code, graph = files_in(source, "py pyx pxd"), TopologicalSorter()
    modules = {module_of(file, source) for file in code}
    for file in code:
        module = module_of(file, source)
        graph.add(module, *set(imports_of(file, modules)) - {module}, *headers_of(file))
    for file in files_in(source, "h"):
        graph.add(file.relative_to(source.parent).as_posix(), *headers_of(file))
    try:
        graph.prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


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
    assert find_cycle(SOURCE) == set()


@pytest.mark.parametrize(
    "files",
    [
        {"a.py": "from unihash.b import x", "b.py": "def f():\n    import unihash.a"},
        {"a.py": "from unihash import b", "b.pyx": "from unihash.a import x"},
        {"a.pyx": "from unihash.b cimport x", "b.pyx": "from unihash.a cimport (\n    y,\n)"},
        {"a.pxd": "from unihash.b cimport x", "b.pxd": "cimport unihash.a as a"},
        {"a.pyx": "from unihash.b cimport x", "b.pxd": "from unihash cimport a"},
        {"a.h": '#include "unihash/b.h"', "b.h": '#if X\n#  include "unihash/a.h"\n#endif'},
    ],
    ids=" and ".join,
)
def test_a_planted_cycle_is_found(files, tmp_path):
    source = tmp_path / "unihash"
    source.mkdir()
    for name, text in files.items():
        assert find_cycle(source) == set()
        (source / name).write_text(text)
    assert find_cycle(source) in ({"unihash.a", "unihash.b"}, {"unihash/a.h", "unihash/b.h"})


def test_the_headers_of_compiled_modules_are_seen():
    named = {header for file in files_in(SOURCE, "pyx pxd h") for header in headers_of(file)}
    assert {SOURCE.parent / header for header in named} == set(files_in(SOURCE, "h"))


def test_no_folder_is_crowded():
    code = files_in(SOURCE, "py pyx h")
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
    python = files_in(SOURCE, "py pyi")
    imported = {module for file in python for module in imports_of(file)} | {"unihash._base.cpu"}
    compiled = set(map(module_of, SOURCE.rglob("*.pyx")))
    assert set(map(module_of, SOURCE.rglob("*.pyi"))) - {"unihash"} == compiled & imported


def test_no_old_path_hides_a_module():
    assert not {f"unihash.{path}" for path in _moved.MOVED} & MODULES
