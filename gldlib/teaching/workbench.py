"""Controls for fitting one's own data: ipywidgets under a kernel, a still in the built site."""

import os
import re
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from gldlib.fitting.front import METHODS, fit
from gldlib.samples import datasets, grids
from gldlib.samples.layout import find_layout
from gldlib.samples.reading import MISSING, open_grid
from gldlib.teaching.report import Data, Report

_AUTO = ("automatic", None)
_SEPARATORS = {"\t": "tab", " ": "spaces"}
_CHOICES: dict[str, list[tuple[str, Any]]] = {
    "sheet": [_AUTO],
    "separator": [_AUTO, *((_SEPARATORS.get(s, s), s) for s in grids.SEPARATORS)],
    "decimal": [_AUTO, (". (point)", "."), (", (comma)", ",")],
    "header": [_AUTO, ("True", True), ("False", False)],
    "totals": [("ask", None), ("skip", "skip"), ("keep", "keep")],
}
_HINTS = {"skip_lines": "1-3, 12", "missing": "lost; -999", "encoding": "cp1251"}
_MAIN = ("data", "column", "method", "family", "candidate", "compare with")
_STYLE = (
    "<style>.gld-report table{margin:0.3em 0 0.8em;border-collapse:collapse}"
    ".gld-report :is(td,th){padding:0.1em 0.7em;text-align:right}"
    ".gld-report thead{border-bottom:1px solid #888}</style>"
)


class Workbench:
    """Choose data and a method, compare the fits, and copy the Python that rebuilds one.

    It appears when it is the last line of a cell. With the environment variable
    ``GLDLIB_STATIC`` set, as in the site's build, it shows a still of its first view.

    Parameters
    ----------
    path : str or path, optional
        A file to start with. Use this for one above 10 MB, Jupyter's usual limit for an upload.

    Examples
    --------
    >>> Workbench()
    <Workbench>
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        import ipywidgets as w

        self._file = None if path is None else (os.fspath(path), grids.load(path))
        self._remembered: dict[str, tuple[Any, Any, list[tuple[str, str]]]] = {}
        self._report, self._busy = Report(), False
        look = {"style": {"description_width": "7em"}, "layout": {"width": "21em"}}
        self._controls = c = {
            **{name: w.Dropdown(description=name, **look) for name in _MAIN},
            **{
                name: w.Dropdown(description=name, options=o, **look)
                for name, o in _CHOICES.items()
            },
            **{
                name: w.Text(description=name, placeholder=f"such as {hint}", **look)
                for name, hint in _HINTS.items()
            },
            "cover": w.Checkbox(description="cover every observation", indent=False),
            "upload": w.FileUpload(description="Upload a file", layout={"width": "12em"}),
        }
        for name in _HINTS:
            c[name].continuous_update = False
        self._list_data()
        self._offer("method", [(name, name) for name in METHODS])

        def row(*children: Any) -> Any:
            return w.HBox(children, layout={"flex_flow": "row wrap"})

        options = row(*(c[name] for name in [*_CHOICES, *_HINTS]))
        self._options = w.Accordion([options], titles=["How to read the file"])
        self._status, self._output = w.HTML(), w.HTML()
        self._box = w.VBox(
            [
                row(c["upload"], w.HTML("CSV, text or .xlsx, up to 10 MB"), self._status),
                row(c["data"], c["column"]),
                self._options,
                row(c["method"], c["family"], c["cover"]),
                row(c["candidate"], c["compare with"]),
                self._output,
            ]
        )
        self._update("data")
        for name, control in c.items():
            control.observe(lambda _, name=name: self._update(name), "value")

    def __repr__(self) -> str:
        return "<Workbench>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not os.environ.get("GLDLIB_STATIC"):
            return {**self._box._repr_mimebundle_(), "text/plain": repr(self)}
        menus = "".join(
            f'<span style="display:inline-block;margin:0 1em 0.4em 0">{name} <select disabled '
            f'aria-label="{name}"><option>{escape(self._controls[name].label or "")}</option>'
            "</select></span>"
            for name in _MAIN
        )
        html = (
            '<div class="tex2jax_ignore mathjax_ignore" style="text-align:left;padding:0.6em;'
            'border:1px solid #8886;border-radius:6px"><p><i>A still picture. '
            "Run this page in JupyterLab to use the controls.</i></p>"
            f"<p><button disabled>Upload a file</button></p>{menus}{self._report.html()}</div>"
        )
        first = next(iter(self._report.pictures.values()), None)
        picture = {"image/png": first} if first else {}
        return {"text/plain": repr(self), "text/html": html, **picture}

    def _offer(self, name: str, options: Sequence[tuple[str, Any]], keep: bool = True) -> Any:
        """Fill a menu, keeping its choice if that is still on offer, and return the choice."""
        menu, values = self._controls[name], [value for _, value in options]
        index = values.index(menu.value) if keep and menu.value in values else 0
        if tuple(options) != menu.options:
            menu.index = None  # or the browser would show no choice after the options change
            menu.options = tuple(options)
        menu.index = index
        return menu.value

    def _list_data(self) -> None:
        own = [(f"your file: {os.path.basename(self._file[0])}", "")] if self._file else []
        names = sorted(datasets.names(), key=lambda name: name != "cadmium")
        self._offer("data", [*own, *((name, name) for name in names)], keep=False)

    def _update(self, changed: str) -> None:
        c = self._controls
        if self._busy or (changed == "upload" and not c["upload"].value):
            return
        self._busy, self._report, self._status.value = True, Report(), "<i>Working…</i>"
        try:
            if changed == "upload":
                [upload] = c["upload"].value
                self._file = upload["name"], bytes(upload["content"])
                self._list_data()
            if changed in ("upload", "data"):  # one file's options would misread the next
                for name in [*_CHOICES, *_HINTS, "column"]:
                    c[name].value = "" if name in _HINTS else None
            self._analyse(keep_candidate=changed in ("candidate", "compare with"))
        finally:
            self._output.value = _STYLE + self._report.html()
            self._busy, self._status.value = False, ""
        self._options.layout.display = "none" if c["data"].value else None
        if any(f"{n}=" in text for n in [*_CHOICES, *_HINTS] for _, text in self._report.remarks):
            self._options.selected_index = 0

    def _analyse(self, keep_candidate: bool) -> None:
        c, report = self._controls, self._report
        method, sample, result = c["method"].value, None, None
        family = self._offer("family", [_AUTO, *((f, f) for f in METHODS[method].families)])
        others = [(f"method {name}", name) for name in METHODS if name != method]
        rival = self._offer("compare with", [("nothing", None), ("other candidates", ""), *others])
        cover: dict[str, Any] = {"cover": True} if c["cover"].value else {}
        settings = {"method": method, **({"family": family} if family else {}), **cover}
        with report.listening("Cannot read the data"):
            data, label = self._bundled() if c["data"].value else self._own()
            sample = self._remember("sample", data, data.read, "Cannot read the data")
        if sample is not None:
            report.describe(sample)
            key = data, settings
            result = self._remember("fit", key, lambda: fit(sample, **settings), "No fit")
        names = (
            [f"{i}: {type(d).__name__}" for i, d in enumerate(result.candidates, 1)]
            if result
            else []
        )
        index = self._offer(
            "candidate", [*zip(names, range(len(names)))] or [("none", 0)], keep_candidate
        )
        if result is None:
            return
        report.tables.append(result)
        report.write_code(data, settings, result, index)
        shown = [index, *(i for i in range(len(names)) if i != index and rival == "")][:4]
        models = {f"{method} {names[i]}": result.candidates[i] for i in shown}
        if rival:
            heading = f"No fit by {rival}"
            other = self._remember(
                "rival", (data, rival, cover), lambda: fit(sample, rival, **cover), heading
            )
            if other is not None:
                report.tables.append(other)
                models[f"{rival} 1: {type(other.best).__name__}"] = other.best
        with report.listening("Cannot draw the fit"):
            report.compare(sample, result.best, models, label)

    def _remember(self, slot: str, key: Any, compute: Callable[[], Any], heading: str) -> Any:
        """Return `compute()`, or None if it fails. It is run again only when `key` changes."""
        if slot not in self._remembered or self._remembered[slot][0] != key:
            value, listener = None, Report()
            with listener.listening(heading):
                value = compute()
            self._remembered[slot] = key, value, listener.remarks
        _, value, remarks = self._remembered[slot]
        self._report.remarks += remarks
        return value

    def _bundled(self) -> tuple[Data, str]:
        name = self._controls["data"].value
        description = datasets.describe(name)
        self._report.remarks.append(("About", f"{description.about} {description.credit}"))
        is_table = getattr(datasets.load(name), "ndim", 1) == 2
        choices = [(n, n) for n in description.columns] if is_table else [("the only one", None)]
        column = self._offer("column", choices)
        return Data(name, None, {"column": column} if column else {}), column or name

    def _own(self) -> tuple[Data, str]:
        assert self._file is not None
        (name, raw), c = self._file, self._controls
        columns: list[tuple[str, Any]] = [_AUTO]
        titles: list[str] = []
        try:
            titles = list(grids.sheets(raw)) if grids.is_workbook(raw) else []
            options = {option: c[option].value for option in _CHOICES}
            options["encoding"] = c["encoding"].value.strip() or None
            options["skip_lines"] = _line_numbers(c["skip_lines"].value)
            options["missing"] = [m.strip() for m in c["missing"].value.split(";") if m.strip()]
            how = (options[option] for option in ("sheet", "separator", "decimal", "encoding"))
            marks = MISSING | set(map(grids.fold, options["missing"]))
            grid = open_grid(raw, set(options["skip_lines"]), *how)
            layout = find_layout(grid, options["header"], marks)
            folded = [grids.fold(cell) for _, cells in layout.headings for cell in cells]
            for j in layout.numeric:
                title = layout.name(j)
                is_unique = title and folded.count(grids.fold(title)) == 1
                columns.append((title, title) if is_unique else (f"{j} {title}".strip(), j))
        finally:  # the menus must not go on showing another file's names
            self._offer("sheet", [_AUTO, *((title, title) for title in titles)])
            column = self._offer("column", columns[1:] if len(columns) == 2 else columns)
        given = {k: v for k, v in {"column": column, **options}.items() if v not in (None, [])}
        return Data(name, raw, given), column if isinstance(column, str) else "value"


def _line_numbers(text: str) -> list[int]:
    lines: list[int] = []
    for part in re.sub(r"\s*-\s*", "-", text).replace(",", " ").split():
        match = re.fullmatch(r"([1-9]\d*)(?:-(\d+))?", part)
        if not match or not 0 <= int(match[2] or match[1]) - int(match[1]) < 1000:
            raise ValueError(
                f"skip_lines takes line numbers and runs of up to 1000, like 1-3, 12; got {part!r}"
            )
        lines += range(int(match[1]), int(match[2] or match[1]) + 1)
    return lines
