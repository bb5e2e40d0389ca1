"""The package as a whole: its imports and its manual."""

import inspect
import re
import sys
import sysconfig

import pytest

import unihash
from docs import write_api
from tests.support import ROOT, run_elsewhere
from unihash._hashing.function import HAS_FAST_INT_PATH


def test_the_stub_of_the_top_level_has_the_lazy_names():
    stubbed = {}
    exec((ROOT / "src" / "unihash" / "__init__.pyi").read_text(encoding="utf-8"), stubbed)
    names = {name for name in stubbed if name[0] != "_" and not inspect.ismodule(stubbed[name])}
    assert names == set(unihash.__all__) < set(dir(unihash))
    assert all(stubbed[name] is getattr(unihash, name) for name in names)


def test_public_names_carry_a_public_module():
    for module, name, value in write_api.public_objects():
        assert not callable(value) or value.__module__ == module, name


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
    for _, name, value in write_api.public_objects():
        assert not callable(value) or value.__doc__, name
        for member_name, member in write_api.members(value):
            assert inspect.getdoc(member), f"{name}.{member_name}"


def test_the_api_reference_is_current():
    assert write_api.PAGE.read_text(encoding="utf-8") == write_api.page()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.S)
    for target in re.findall(r"\]\((?!http)([^)#]+)", prose):
        assert (page.parent / target).exists(), target
    assert page.name in (ROOT / "README.md").read_text(encoding="utf-8") or page.parent == ROOT
