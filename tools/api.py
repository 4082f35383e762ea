"""The page on the library: which names it lists, in what order, and how autodoc shows them."""

import inspect
import typing
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import gldlib as gl

# Each section opens with what a newcomer wants first. The rest follow as in the source files.
_FIRST = ["fit", "Fit", "approximate", "match_moments", "match_percentiles", "GLD", "Distribution"]
_FIRST += ["read_sample", "chi_square_test", "quantile_interval", "bootstrap", "analyze", "explore"]


def _public(module: ModuleType, prefix: str) -> Iterator[tuple[str, Any]]:
    for name in module.__all__:
        if inspect.ismodule(value := getattr(module, name)):
            yield from _public(value, f"{prefix}.{name}")
        else:
            yield f"{prefix}.{name}", value


def public() -> dict[Any, str]:
    """Return every public function and class, with the path by which a user reaches it."""
    from gldlib.teaching import homework

    modules = (gl, gl.plot, gl.teaching, homework)
    return {value: path for m in modules for path, value in _public(m, m.__name__)}


def _results(value: Any) -> Iterator[type]:
    """Yield the library's classes that a function, or a public method of a class, returns."""
    members = vars(value).items() if inspect.isclass(value) else [("call", value)]
    for name, member in members:
        if inspect.isfunction(member) and not name.startswith("_"):
            returned = typing.get_type_hints(member).get("return")
            for kind in (returned, *typing.get_args(returned)):
                if inspect.isclass(kind) and kind.__module__.startswith("gldlib."):
                    yield kind


def _place(value: Any) -> tuple[int, str, int]:
    name = value.__name__
    rank = _FIRST.index(name) if name in _FIRST else len(_FIRST)
    return rank, value.__module__, inspect.getsourcelines(value)[1]


def section(part: str) -> str:
    """Return the entries of one layer or subpackage, each followed by the result that it gives."""
    paths = public()

    def belongs(value: Any) -> bool:
        inner = paths[value].split(".")[1:-1]
        layer = inner[-1] if inner else value.__module__.split(".")[1]
        return bool(layer == part)

    entries, shown = [], set(paths)
    for value in sorted(filter(belongs, paths), key=_place):
        entries.append(
            f".. auto{'class' if inspect.isclass(value) else 'function'}:: {paths[value]}"
        )
        for result in _results(value):
            if result not in shown and not hasattr(result, "_repr_mimebundle_"):
                shown.add(result)
                fields = f"({', '.join(getattr(result, '_fields', ()))})"
                entries.append(f".. autoclass:: {result.__module__}.{result.__name__}{fields}")
    return "```{eval-rst}\n" + "\n\n".join(entries) + "\n```"


def _skip_fields(_: Sphinx, what: str, name: str, member: Any, *rest: Any) -> bool | None:
    """A named tuple's fields stand in its signature, and have nothing else to say."""
    return True if (inspect.getdoc(member) or "").startswith("Alias for field") else None


def _tidy(_: Sphinx, domain: str, kind: str, content: nodes.Element) -> None:
    content["support_smartquotes"] = False  # the quotation marks are Python's
    signature = content.parent[0]
    if signature.get("module", "").count(".") > 1 and "homework" not in signature["module"]:
        for prefix in list(signature.findall(addnodes.desc_addname)):  # nobody imports a result
            signature.remove(prefix)


def _set_dashes(_: Sphinx, tree: nodes.document) -> None:
    """Sphinx parts a name from its description by two hyphens, and counts on smart quotes."""
    for field in tree.findall(nodes.field_body):
        for text in [text for text in field.findall(nodes.Text) if " -- " in text]:
            text.parent.replace(text, nodes.Text(text.replace(" -- ", " – ")))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("autodoc-skip-member", _skip_fields)
    app.connect("object-description-transform", _tidy)
    app.connect("doctree-read", _set_dashes)
    return {"parallel_read_safe": True}
