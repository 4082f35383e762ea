"""Finding the book's notebooks and reading the project's conventions out of them."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from tools.environment import ROOT as ROOT

BOOK = ROOT / "book"
GLUE = re.compile(r'<span data-glue="(\w+)">(.*?)</span>')
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def paths() -> list[Path]:
    return sorted(p for p in BOOK.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts)


def contents() -> list[str]:
    """Return the name of every page, in the order of the table of contents."""
    return re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))


def in_order() -> list[Path]:
    """Return the notebooks of the site, in reading order."""
    return [path for name in contents() if (path := ROOT / f"{name}.ipynb").exists()]


def read(path: Path) -> Any:
    return nbformat.read(path, as_version=4)


def markdown(text: str) -> Any:
    return nbformat.v4.new_markdown_cell(text)


def write(notebook: Any, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def glued(notebook: Any) -> dict[str, str]:
    """Return the text of every value that the stored outputs glue."""
    return {
        output.metadata.scrapbook.name: ast.literal_eval(next(iter(output.data.values())))
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if "scrapbook" in output.get("metadata", {})
    }


def printed(cell: Any) -> str:
    return "".join(output.get("text", "") for output in cell.get("outputs", []))


def with_solution_flag(notebook: Any) -> Iterator[tuple[Any, bool]]:
    """Yield each cell, and whether it is part of the solution to an exercise."""
    inside = False
    for cell in notebook.cells:
        inside = inside or "{solution-start}" in cell.source
        yield cell, inside
        inside = inside and "{solution-end}" not in cell.source
