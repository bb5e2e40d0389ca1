"""A Sphinx extension that gives compiled methods their types, and links public names."""

import ast
import functools
import inspect
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

import unihash


class _Text(str):
    """Shows in a signature without quotes."""

    __repr__ = str.__str__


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
    if what != "method" or "cython" not in type(member).__name__:
        return None
    stub = _stubs().get(member.__qualname__)
    types = {
        node.arg: ast.unparse(node.annotation)
        for node in (ast.walk(stub.args) if stub else ())
        if isinstance(node, ast.arg) and node.annotation
    }
    parameters = [
        each.replace(
            annotation=_Text(types[each.name]) if each.name in types else each.empty,
            default=_Text("...") if type(each.default) is object else each.default,
        )
        for each in list(inspect.signature(member).parameters.values())[1:]
    ]
    return str(inspect.Signature(parameters)), ast.unparse(stub.returns) if stub else ""


def unlink_parameters(
    app: Sphinx, what: str, name: str, member: Any, options: object, lines: list[str]
) -> None:
    """Or the argument `keys` would link to the method of that name."""
    if what in ("method", "function"):
        names = "|".join(inspect.signature(member).parameters)
        lines[:] = [re.sub(rf"(?<!`)`({names})`(?!`)", r"``\1``", line) for line in lines]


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
    app.connect("autodoc-process-docstring", unlink_parameters)
    app.connect("missing-reference", link_from_another_module)
    app.connect("doctree-resolved", link_names_in_prose)
