"""A Sphinx extension that gives compiled methods their types, and links public names."""

import ast
import functools
import inspect
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

import unihash


@functools.cache
def _stubs() -> dict[str, ast.FunctionDef]:
    """Each method of the .pyi files, by its class and name. Of overloads, the last counts."""
    return {
        f"{owner.name}.{method.name}": method
        for path in Path(unihash.__file__).parent.rglob("*.pyi")
        for owner in ast.parse(path.read_bytes()).body
        if isinstance(owner, ast.ClassDef)
        for method in owner.body
        if isinstance(method, ast.FunctionDef)
    }


def signature_from_stub(
    app: Sphinx, what: str, name: str, member: Any, *_: object
) -> tuple[str, str] | None:
    """A compiled function has no annotations, so autodoc would show none."""
    stub = _stubs().get(getattr(member, "__qualname__", ""))
    if what != "method" or inspect.isfunction(member) or stub is None or stub.returns is None:
        return None
    parameters = ast.unparse(stub.args).removeprefix("self").lstrip(",/ ")
    return f"({parameters})", ast.unparse(stub.returns)


def _link(app: Sphinx, page: str, name: str, content: nodes.Element) -> nodes.reference | None:
    for path, entry in app.env.domains["py"].objects.items():
        # Functions such as `load`, and methods without their class, would claim ordinary words.
        is_clear = entry.objtype in ("class", "exception") or "." in name
        is_clear |= entry.objtype == "function" and "_" in name
        if is_clear and not entry.aliased and path.endswith(f".{name.removesuffix('()')}"):
            return make_refnode(app.builder, page, entry.docname, entry.node_id, content, path)
    return None


def link_from_another_module(
    app: Sphinx, env: object, node: nodes.Element, content: nodes.Element
) -> nodes.reference | None:
    """Sphinx looks a bare name up only in the module of the docstring."""
    if node.get("refdomain") != "py":
        return None
    return _link(app, node.get("refdoc", ""), node["reftarget"], content)


def link_names_in_prose(app: Sphinx, tree: nodes.document, page: str) -> None:
    """The Markdown keeps plain backticks, so that it reads well as a file."""
    for literal in list(tree.findall(nodes.literal)):
        is_prose = isinstance(literal.parent, nodes.paragraph)
        if is_prose and (link := _link(app, page, literal.astext(), literal.deepcopy())):
            literal.replace_self(link)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", signature_from_stub)
    app.connect("missing-reference", link_from_another_module)
    app.connect("doctree-resolved", link_names_in_prose)
