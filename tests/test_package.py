"""The package as a whole: its layers, its imports and its manual."""

import inspect
import re

import pytest

import unihash
from docs import write_api
from tests.support import ROOT, run_elsewhere

SOURCE = ROOT / "src" / "unihash"
LAYERS = "storage families tables text sketches similarity experiments dedupe loading testing cli"


def test_imports_run_one_way():
    layers = LAYERS.split()
    for rank, layer in enumerate(layers):
        files = [*SOURCE.glob(f"{layer}.py"), *SOURCE.glob(f"{layer}/**/*.p[xy]*")]
        sources = [file for file in files if file.suffix != ".pyc"]
        assert sources
        for file in sources:
            text = file.read_text(encoding="utf-8")
            imported = re.findall(r"^\s*(?:from|import) unihash(?:\.| import )(\w+)", text, re.M)
            assert not set(imported) & set(layers[rank + 1 :]), file


def test_the_stub_of_the_top_level_has_the_lazy_names():
    stubbed = {}
    exec((SOURCE / "__init__.pyi").read_text(encoding="utf-8"), stubbed)
    assert stubbed["__all__"] == unihash.__all__
    assert all(stubbed[name] is getattr(unihash, name) for name in unihash.__all__)


def test_no_class_imports_an_optional_dependency():
    loaded = run_elsewhere("from unihash import *; print(*sys.modules)", 0).decode().split()
    optional = {"scipy", "sklearn", "matplotlib", "dask", "pandas", "typer", "rich"}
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
