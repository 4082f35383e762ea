"""A link that carries a whole table as a CSV file, so that no file has to be stored."""

import base64
import csv
import io
import os
from html import escape

from gldlib._table import Table


class Download:
    """What `download` returns. It appears when it is the last line of a cell."""

    def __init__(self, lines: list[list[str]], filename: str) -> None:
        buffer = io.StringIO()
        csv.writer(buffer, lineterminator="\n").writerows(map(_inert, line) for line in lines)
        self.text, self._filename, self._rows = buffer.getvalue(), filename, len(lines) - 1

    def __repr__(self) -> str:
        return f"<Download: {self._filename}, {self._rows} rows>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        bundle = {"text/plain": repr(self)}
        if os.environ.get("GLDLIB_STATIC") == "still":  # on paper
            return {"text/plain": f"The website offers all {self._rows:,} rows as {self._filename}"}
        if os.environ.get("GLDLIB_PLAIN"):  # outputs that are stored or compared leave the file out
            return bundle
        content = base64.b64encode(self.text.encode()).decode()
        name = escape(self._filename)
        link = f'<a class="gld-download" download="{name}" href="data:text/csv;base64,{content}">'
        return {**bundle, "text/html": f"{link}Download {name}</a> ({self._rows:,} rows)"}


def download(table: Table, filename: str) -> Download:
    """Offer a table, with the digits that it would show, as a CSV file.

    Examples
    --------
    >>> squares = download(Table(["n", "square"], [(2, 4), (3, 9)]), "squares.csv")
    >>> squares.text.split()
    ['n,square', '2,4', '3,9']
    """
    return Download(table._lines, filename)


def _inert(cell: str) -> str:
    """Stop a spreadsheet from running text as a formula."""
    try:
        float(cell)
    except ValueError:
        return "" if cell == "–" else f"'{cell}" if cell.startswith(tuple("=+-@\t\r")) else cell
    return cell
