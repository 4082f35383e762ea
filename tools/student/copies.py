"""Write the student notebooks into a folder. A copy that was changed there is left alone."""

import argparse
import hashlib
import json
import sys
import zipfile
from pathlib import Path

import nbformat

from tools import notebooks
from tools.student import prose
from tools.student.addresses import Addresses, configured
from tools.student.cells import student_notebook

_RECORD = ".written.json"  # the hash of each file as it was written
_WELCOME = """\
# Fitting distributions with the GLD

Open a page and choose *Run → Run All Cells* to draw its figures and start its sliders. A grey \
line that begins with `#` is folded code: click it to look inside. In the exercises, the hints and \
the solution stay closed until you click them.

These copies are yours to change. To start a page afresh, delete it and get it again in the way \
that you got these.

"""


def pages() -> list[str]:
    return [page for page in notebooks.contents() if prose.first_notebook(page) == page]


def files(addresses: Addresses, contents: bool = False) -> dict[str, bytes]:
    """Return each notebook by its path; with `contents`, also one that links to them all."""
    made = {page.removeprefix("book/"): student_notebook(page, addresses) for page in pages()}
    if contents:
        cell = nbformat.v4.new_markdown_cell(_WELCOME + prose.contents(pages()), id="contents")
        made["contents"] = nbformat.v4.new_notebook(cells=[cell], metadata=notebooks.METADATA)
    return {f"{name}.ipynb": f"{nbformat.writes(each)}\n".encode() for name, each in made.items()}


def write(folder: Path, wanted: dict[str, bytes]) -> list[str]:
    """Write the files. Return those that have a newer version, but were changed and so are kept."""
    try:
        written = json.loads((folder / _RECORD).read_bytes())
    except (OSError, ValueError):  # with no record, whatever differs counts as changed
        written = {}
    kept = []
    for name, content in wanted.items():
        path, new = folder / name, _digest(content)
        if not path.exists() or _digest(path.read_bytes()) in (written.get(name), new):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            written[name] = new
        elif written.get(name) != new:
            kept.append(name)
    (folder / _RECORD).write_text(json.dumps(written, indent=0), encoding="utf-8")
    return kept


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_zip(path: Path, wheel: Path) -> None:
    """All the notebooks and the library, for a student with no checkout."""
    members = {**files(configured(), contents=True), wheel.name: wheel.read_bytes()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{path.stem}/{name}", content)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tasks.py notebooks", description=__doc__)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.add_argument("--contents", action="store_true", help="add a page that lists them")
    given = parser.parse_args()
    if given.out.resolve().is_relative_to(notebooks.BOOK):
        sys.exit("book/ holds the masters; choose another folder.")
    try:
        kept = write(given.out, files(configured(), given.contents))
    except (OSError, ValueError) as error:
        sys.exit(f"The notebooks could not be written: {error}")
    for name in kept:
        print(f"Kept your {name}. The book has a newer one: rename yours, and run this again.")
    print(f"The notebooks are in {given.out}")


if __name__ == "__main__":
    main()
