"""The book's Sphinx extension: executed pages, live glued numbers, anchors, lists, homework."""

import os
import re
from concurrent.futures import Future
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellExecutionError
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from tools import api, execution, listings, notebooks

_PLACEHOLDER = re.compile(r"^% generated: ([\w-]+)$", re.MULTILINE)
_API_SECTION = re.compile(r"^% api: (\w+)$", re.MULTILINE)
_PROMPTS = {
    "source-check": "Check against the printed values",
    "hide-input": "Show the code",
    "hide-output": "Show the output",
    "hide-cell": "Show the code and its output",
}
# A correction speaks to someone who has the source, and the numbers in it are the source's.
_FOLDED_CORRECTION = (
    ":::{admonition} Correcting the source: \\g<title>\n:class: erratum dropdown\n\\g<body>\n:::"
)
_RUNS: dict[str, Future[Any]] = {}
_HOMEWORK = "book/homework/index"


def _rewrite(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        pages = [p for p in notebooks.in_order() if listings.docname(p) in app.env.found_docs]
        source[0] = _PLACEHOLDER.sub(lambda match: listings.LISTS[match[1]](pages), source[0])
        source[0] = _API_SECTION.sub(lambda match: api.section(match[1]), source[0])
        return
    notebook = _executed(docname)
    cells = []
    for cell in notebook.cells:
        if listings.is_linked(cell):
            cells.append(nbformat.v4.new_markdown_cell(f"({listings.anchor(docname, cell)})="))
        if cell.cell_type == "markdown":
            # The span holds the last refresh's value, for JupyterLab; the site takes this run's.
            cell.source = notebooks.GLUE.sub(r"{glue:text}`\1`", cell.source)
            cell.source = listings.CORRECTION.sub(_FOLDED_CORRECTION, cell.source)
        else:
            _fold(cell, on_paper=app.builder.format == "latex")
        cells.append(cell)
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def _fold(cell: Any, on_paper: bool) -> None:
    """Say what a folded cell holds. Paper cannot fold, so it drops plot code and checks."""
    tags = cell.metadata.setdefault("tags", [])
    if "source-check" in tags:
        tags.append("remove-cell" if on_paper else "hide-cell")
    if on_paper and "hide-input" in tags:
        tags.append("remove-input")
    for tag, prompt in _PROMPTS.items():
        if tag in tags:
            options = cell.metadata.setdefault("mystnb", {})
            options.update(code_prompt_show=prompt, code_prompt_hide="Hide")
            break


def _start_running(app: Sphinx, _: Any, docnames: list[str]) -> None:
    """Execute the pages on every core, ahead of Sphinx, whose proofs need it to read serially."""
    # The kernels inherit this, and explorers draw their frames ahead.
    os.environ["GLDLIB_STATIC"] = "still" if app.builder.format == "latex" else "frames"
    pool = execution.workers()
    for name in docnames:
        if (path := Path(app.env.doc2path(name))).suffix == ".ipynb":
            _RUNS[name] = pool.submit(execution.execute, notebooks.read(path), path.parent)
    pool.shutdown(wait=False)


def _executed(docname: str) -> Any:
    try:
        return _RUNS.pop(docname).result()
    except CellExecutionError as error:
        raise SphinxError(f"{docname}: {error}") from None


def _stop_running(*_: Any) -> None:
    for run in _RUNS.values():
        run.cancel()


def _find_bibliographies(_: Sphinx, config: Any) -> None:
    config.bibtex_bibfiles = sorted(map(str, notebooks.BOOK.rglob("*.bib")))


def _drop_thebe(app: Sphinx, _: Any) -> None:
    """Jupyter Book always loads this remote-kernel extension, whose script then fails on load."""
    for event in ("env-before-read-docs", "doctree-resolved"):  # its stylesheet is still linked
        for listener in list(app.events.listeners[event]):
            if listener.handler.__module__ == "sphinx_thebe":
                app.disconnect(listener.id)


def _hand_out(app: Sphinx, error: Exception | None) -> None:
    """Put the student copies beside the homework page, which links to them."""
    if error is None and app.builder.format == "html" and _HOMEWORK in app.env.found_docs:
        from tools.homework import handout  # nbgrader takes seconds to load

        handout.write((Path(app.outdir) / _HOMEWORK).parent, force=True)


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("tools.api")
    app.setup_extension("tools.paper")
    app.setup_extension("tools.student.site")
    app.connect("config-inited", _find_bibliographies, priority=100)
    app.connect("config-inited", _drop_thebe)
    app.connect("env-before-read-docs", _start_running)
    app.connect("source-read", _rewrite)
    app.connect("build-finished", _stop_running)
    app.connect("build-finished", _hand_out)
    return {"parallel_read_safe": False}
