"""The package as a whole: its imports and its manual."""

import inspect
import re
import sys
import sysconfig

import pytest

import unihash
from benchmarks.suite.collisions import UNIVERSAL
from tests.release import surface
from tests.support import ROOT, run_elsewhere
from unihash._hashing.function import HAS_FAST_INT_PATH


def read(path):
    return path.read_text(encoding="utf-8")


def test_the_stub_of_the_top_level_has_the_lazy_names():
    stubbed = {}
    exec(read(ROOT / "src" / "unihash" / "__init__.pyi"), stubbed)
    names = {name for name in stubbed if name[0] != "_" and not inspect.ismodule(stubbed[name])}
    assert names == set(unihash.__all__) < set(dir(unihash))
    assert (
        sorted(stubbed["__all__"]) == unihash.__all__
    )  # which a type checker reads for `import *`
    assert all(stubbed[name] is getattr(unihash, name) for name in names)


def test_public_names_carry_a_public_module():
    for path, value in surface.public_objects():
        if callable(value) and path != "unihash.cli.main":
            assert value.__module__ in surface.MODULES, path


def test_importing_the_package_imports_nothing_heavy():
    loaded = run_elsewhere("hasattr(unihash, 'nothing'); print(*sys.modules)", 0)
    assert b"numpy" not in loaded.split()


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="Python has the GIL")
def test_a_free_threaded_python_gets_the_gil_or_an_error(monkeypatch):
    assert run_elsewhere("print(sys._is_gil_enabled())", 0).strip() == b"True"
    monkeypatch.setenv("PYTHON_GIL", "0")
    with pytest.raises(AssertionError, match="ImportError: unihash needs the GIL"):
        run_elsewhere("", 0)


@pytest.mark.skipif(sys.version_info >= (3, 16), reason="the layout of its ints is not known")
def test_ints_are_read_in_place():
    assert HAS_FAST_INT_PATH


def test_no_class_imports_an_optional_dependency():
    loaded = run_elsewhere("from unihash import *; print(*sys.modules)", 0).decode().split()
    optional = {"scipy", "sklearn", "matplotlib", "dask", "pandas", "click", "rich"}
    assert "unihash.dedupe" in loaded and not optional & set(loaded)


def test_every_public_name_has_a_docstring():
    for path, value in surface.public_objects():
        assert not callable(value) or value.__doc__, path
        for name, member in surface.members(value).items() if inspect.isclass(value) else ():
            if name[0] != "_" and (callable(member) or isinstance(member, property)):
                assert inspect.getdoc(member), f"{path}.{name}"


def test_the_reference_lists_every_public_name():
    listing = "".join(map(read, (ROOT / "docs" / "reference").glob("*.md")))
    names = set(re.findall(r"auto(?:class|function|exception):: \S*\.(\w+)", listing))
    modules = re.findall(r"automodule:: (\S+)", listing)
    for path, _ in surface.public_objects():
        module, _, name = path.rpartition(".")
        assert name in names or module in modules, path


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", read(page), flags=re.S)
    for target in re.findall(r"\]\((?!http)([^)#]+)", prose):
        assert (page.parent / target).exists(), target
    assert page.name in read(ROOT / "README.md") or page.name in ("README.md", "index.md")


def test_the_proofs_name_tests_that_exist():
    tests = "".join(map(read, (ROOT / "tests" / "families").glob("*.py")))
    proofs = read(ROOT / "docs" / "proofs.md")
    assert [name for name in re.findall(r"test_\w+", proofs) if f"def {name}(" not in tests] == []
    assert set(re.findall(r"^## (\w+)$", proofs, re.M)) == set(UNIVERSAL)
