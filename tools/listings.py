"""The reference part's generated lists, as MyST text made from the notebooks and the library."""

import csv
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import gldlib as gl
from tools import notebooks
from tools.student import copies
from tools.wheel import build_wheel

CORRECTION = re.compile(
    r"^:::\{admonition\} (?P<title>[^\n]+)\n:class: erratum\n(?P<body>.*?)\n:::$",
    re.MULTILINE | re.DOTALL,
)
_MISMATCH = re.compile(r"^≠ printed (.*?), computed (.*?): (.*)$", re.MULTILINE)
_WORKS = {
    "appendix": "Karian and Dudewicz, appendices",
    "mykytka": "Mykytka and Ramberg (1979)",
    "headrick": "Headrick, Pant and Sheng (2010)",
    "thoman": "Thoman (1968)",
    "hogben": "Hogben, Pinkham and Wilk (1964)",
}


def docname(path: Path) -> str:
    return path.relative_to(notebooks.ROOT).with_suffix("").as_posix()


def anchor(page: str, cell: Any) -> str:
    return f"{page.removeprefix('book/').replace('/', '-')}-{cell.id}".lower()


def is_linked(cell: Any) -> bool:
    """Whether one of the lists may point at this cell."""
    return bool(
        cell.metadata.get("reproduces")
        or cell.metadata.get("misses")
        or "source-check" in cell.metadata.get("tags", [])
        or CORRECTION.search(cell.source)
    )


def inventory() -> list[dict[str, str]]:
    with open(notebooks.BOOK / "reference" / "inventory.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _cells(pages: list[Path]) -> Iterator[tuple[Path, str, Any, str]]:
    """Yield the path, page title, cell and anchor of every cell that has an anchor."""
    for path in pages:
        cells = notebooks.read(path).cells
        title = _title("\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))
        for cell in filter(is_linked, cells):
            yield path, title, cell, anchor(docname(path), cell)


def _title(text: str) -> str:
    return next(line[2:] for line in text.splitlines() if line.startswith("# "))


def _chapter(folder: Path) -> str:
    index = folder / "index.md"
    return _title(index.read_text(encoding="utf-8")) if index.exists() else "Reference"


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_|<>\[\]${}])", r"\\\1", text)


def errata(pages: list[Path]) -> str:
    """Every correction box, then every printed number that a check declares wrong, by chapter."""
    lines = []
    for folder, entries in itertools.groupby(_cells(pages), key=lambda entry: entry[0].parent):
        boxes, rows = [], []
        for _, title, cell, target in entries:
            for box in CORRECTION.finditer(cell.source):
                body = notebooks.GLUE.sub(r"\2", box["body"]).strip()
                name = box["title"].rstrip(".")
                boxes.append(f"**{name}.** {body} {{ref}}`See it worked out. <{target}>`\n")
            for found in _MISMATCH.findall(notebooks.printed(cell).replace("\n  ", " ")):
                rows.append(f"| {{ref}}`{title} <{target}>` | {' | '.join(map(_literal, found))} |")
        if boxes or rows:
            lines += [f"## {_chapter(folder)}\n", *boxes]
        if rows:
            header = "| where | printed | computed | why |\n|---|---|---|---|"
            lines += [":::{dropdown} Single numbers", header, *dict.fromkeys(rows), ":::\n"]
    return "\n".join(lines)


def concordance(pages: list[Path]) -> str:
    """Every item of the sources, with the cell that reproduces it and any that falls short."""
    places: dict[str, dict[str, str]] = defaultdict(dict)
    gaps: dict[str, str] = {}
    for _, title, cell, target in _cells(pages):
        for item in cell.metadata.get("reproduces", []):
            places[item].setdefault(title, f"{{ref}}`{title} <{target}>`")
        for item in cell.metadata.get("misses", []):
            gaps.setdefault(item, f"; {{ref}}`some values not reproduced <{target}>`")
    items = inventory()
    works = defaultdict(list)
    for item in items:
        part = item["section"].split(".")[0]
        works[_WORKS.get(part, f"Karian and Dudewicz, Chapter {part}")].append(item)
    done = sum(item["id"] in places and item["id"] not in gaps for item in items)
    lines = [
        f"The book reproduces {done} of the {len(items)} items. In {len(gaps)} more, some printed "
        "values are not reproduced: ours are over 5% away, and simulation error does not explain "
        "it, nor have we shown that the source is wrong.\n"
    ]
    for work, members in works.items():
        lines += [f"## {work}\n", "| item | subject | in this book |\n|---|---|---|"]
        for item in members:
            name = item["id"].removeprefix(f"{item['section'].split('.')[0]}-").replace("-", " ", 1)
            links = "; ".join(places.get(item["id"], {}).values()) or "not reproduced"
            links += gaps.get(item["id"], "")
            lines.append(f"| {name[0].upper()}{name[1:]} | {_literal(item['what'])} | {links} |")
        lines.append("")
    return "\n".join(lines)


def data_sets(pages: list[Path]) -> str:
    """Every bundled data set, with its credit and the lessons that load it."""
    lessons = {path: notebooks.read(path).cells for path in pages if path.stem != "exercises"}
    entries = []
    for name in gl.datasets.names():
        columns, about, credit, note = gl.datasets.describe(name)
        listed = ", ".join(f"`{column}`" for column in columns)
        uses = "; ".join(
            f"{{doc}}`/{docname(path)}`"
            for path, cells in lessons.items()
            if any(f'load("{name}"' in cell.source for cell in cells)
        )
        entries.append(
            f"`{name}`\n: {about} Column{'s' * (len(columns) > 1)}: {listed}. {note}\n\n"
            f"  *Credit:* {credit}\n\n  *Used in:* {uses or 'the exercises'}.\n"
        )
    return "\n".join(entries)


def wheel(_: list[Path]) -> str:
    """The offer of the library's wheel, by itself and in a zip with the student notebooks."""
    path = build_wheel(notebooks.ROOT / "_build" / "wheel")
    bundle = path.with_name("gld-notebooks.zip")
    copies.write_zip(bundle, path)
    alone, together = (f"{{download}}`{p.name} </_build/wheel/{p.name}>`" for p in (path, bundle))
    return (
        f"Download {together}, which holds every notebook and the library. Unpack it, and in its "
        f'folder run\n\n```text\npip install "{path.name}[notebook]"\njupyter lab contents.ipynb\n'
        f"```\n\nThe library is also offered by itself: {alone}."
    )


LISTS: dict[str, Callable[[list[Path]], str]] = {
    "errata": errata,
    "concordance": concordance,
    "data-sets": data_sets,
    "wheel": wheel,
}
