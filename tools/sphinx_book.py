"""The book's Sphinx extension: live glued numbers, anchors on cells, and generated lists."""

import os
import re
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from tools import listings, notebooks

_PLACEHOLDER = re.compile(r"^% generated: ([\w-]+)$", re.MULTILINE)


def _rewrite(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        pages = [p for p in notebooks.paths() if listings.docname(p) in app.env.found_docs]
        source[0] = _PLACEHOLDER.sub(lambda match: listings.LISTS[match[1]](pages), source[0])
        return
    notebook = nbformat.reads(source[0], as_version=4)
    cells = []
    for cell in notebook.cells:
        if listings.is_linked(cell):
            cells.append(nbformat.v4.new_markdown_cell(f"({listings.anchor(docname, cell)})="))
        if cell.cell_type == "markdown":
            # The span holds the last refresh's value, for JupyterLab; the site takes this run's.
            cell.source = notebooks.GLUE.sub(r"{glue:text}`\1`", cell.source)
        elif "source-check" in cell.metadata.get("tags", []):
            cell.metadata.tags.append("hide-cell")
            cell.metadata.mystnb = {
                "code_prompt_show": "Check against the printed values",
                "code_prompt_hide": "Hide the check",
            }
        cells.append(cell)
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def _find_bibliographies(_: Sphinx, config: Any) -> None:
    config.bibtex_bibfiles = sorted(map(str, notebooks.BOOK.rglob("*.bib")))


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ["GLDLIB_STATIC"] = "1"  # the kernels inherit it, and explorers pre-render
    app.connect("config-inited", _find_bibliographies, priority=100)
    app.connect("source-read", _rewrite)
    return {"parallel_read_safe": True}
