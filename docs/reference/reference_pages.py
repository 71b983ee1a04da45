"""A Sphinx extension: ``.. public-names::`` writes out the entries that PAGES has for its page.

autodoc would show private paths, and either all of Sage's inherited methods or none of ours.
"""

import inspect
import pkgutil
import textwrap
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

import public_names
from docutils.statemachine import StringList
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective, switch_source_input
from sphinx.util.nodes import make_refnode

logger = logging.getLogger(__name__)

# A line of reST, and the name to which a warning about it should point.
Line = tuple[str, str]


def signature(function: Any, hidden: Collection[Any] = ()) -> str:
    """Return the parameters as they are typed at the prompt: no ``self``, and no annotations."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name not in ("self", "cls") and parameter.kind not in hidden
    ]
    return str(inspect.Signature(parameters))


def describe(name: str, heading: str, value: Any, depth: int, *remarks: str) -> Iterator[Line]:
    body = "\n\n".join([inspect.cleandoc(value.__doc__ or ""), *remarks])
    text = f"{heading}\n\n{textwrap.indent(body, '   ')}\n\n"
    for line in textwrap.indent(text, "   " * depth).splitlines():
        yield line, f"docstring of {name}"


def describe_class(entry: public_names.Entry) -> Iterator[Line]:
    _, name, cls, returned_by = entry
    remarks = [f"It comes from a call such as ``{returned_by}``."] if returned_by else []
    for base in public_names.listed_bases(cls):
        remarks.append(f"It also has the methods of :class:`{base.name}`.")
    constructor = getattr(cls, "__classcall_private__", cls.__init__)
    # A constructor takes further arguments only to explain why it refuses them.
    further = inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD
    arguments = "" if returned_by else signature(constructor, hidden=further)
    yield from describe(name, f".. class:: {name}{arguments}", cls, 0, *remarks)
    for key, method in public_names.own_methods(cls).items():
        is_property = isinstance(method, property)
        heading = f".. property:: {key}" if is_property else f".. method:: {key}{signature(method)}"
        yield from describe(f"{name}.{key}", heading, method, 1)


def describe_entry(entry: public_names.Entry) -> Iterator[Line]:
    module, name, value, _ = entry
    yield from ((line, name) for line in (f".. currentmodule:: {module}", ""))
    if inspect.isclass(value):
        yield from describe_class(entry)
    else:
        yield from describe(name, f".. function:: {name}{signature(value)}", value, 0)


class PublicNames(SphinxDirective):
    def run(self) -> list[Any]:
        content = StringList()
        for text in public_names.PAGES[PurePosixPath(self.env.docname).name]:
            for line, source in describe_entry(public_names.read_entry(text)):
                content.append(line, source)
        with switch_source_input(self.state, content):
            return self.parse_text_to_nodes(content)


def exists_elsewhere(name: str) -> bool:
    for full_name in (name, f"sage.all.{name}"):
        with suppress(ImportError, AttributeError, ValueError):
            pkgutil.resolve_name(full_name)
            return not name.startswith("sage_nnperm")
    return False


def resolve(app: Any, env: Any, node: Any, text: Any) -> Any:
    """Link a bare method name that has one meaning, and leave Sage's and Python's names as text."""
    if node.get("refdomain") != "py":
        return None
    name = node["reftarget"]
    matches = [item for key, item in env.domains["py"].objects.items() if key.endswith(f".{name}")]
    if len(matches) == 1:
        target = matches[0]
        return make_refnode(app.builder, node["refdoc"], target.docname, target.node_id, text)
    return text if exists_elsewhere(name) else None


def check_complete(app: Any, env: Any) -> None:
    unwritten = public_names.everything().keys() - env.domains["py"].objects.keys()
    for name in [*public_names.left_out(), *sorted(unwritten)]:
        logger.warning(f"{name} is not in the reference: see docs/reference/public_names.py")


def setup(app: Any) -> None:
    app.add_directive("public-names", PublicNames)
    app.connect("missing-reference", resolve)
    app.connect("env-check-consistency", check_complete)
