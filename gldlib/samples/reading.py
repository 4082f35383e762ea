"""One column of numbers from a file as people really save it. Where it is in doubt, we ask."""

from collections.abc import Collection, Iterable

import numpy as np

from gldlib._arguments import Array, one_of, whole
from gldlib._warning import warn
from gldlib.samples import file_rows
from gldlib.samples.censored import Censored
from gldlib.samples.column import Column, read_column
from gldlib.samples.file_header import find_layout
from gldlib.samples.file_rows import Grid, Source, fold
from gldlib.samples.strays import likely_codes

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "--", *"-–—.?"]
)


class SkippedCellsWarning(UserWarning):
    """Cells of a file were left out of the sample, or may be misread. The message says which.

    Examples
    --------
    >>> import io, warnings
    >>> with warnings.catch_warnings(action="ignore", category=SkippedCellsWarning):
    ...     read_sample(io.BytesIO(b"depth\\n2\\nNA\\n5\\n")).tolist()
    [2.0, 5.0]
    """


def read_sample(
    path: Source,
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip_lines: Iterable[int] = (),
    missing: Iterable[str | float] = (),
    totals: str | None = None,
) -> Array:
    """Read one column of numbers from a text file or an .xlsx workbook of at most 1 GB.

    The encoding, separator, decimal mark and header are found from the file. The options are
    for files that can be read in two ways, and the error names the one that is needed.

    Parameters
    ----------
    path : str, path or binary file object
    column : str or int, optional
        A name, whatever its case and spacing, or a position counted from 0.
    sheet : str, optional
        The name of a workbook's sheet.
    separator : str, optional
        A comma, a semicolon, a tab or a bar; a space, for any run of spaces and tabs; or "none",
        if each line is one cell.
    decimal : {".", ","}, optional
    encoding : str, optional
        Such as "cp1251". A byte-order mark overrules it.
    header : bool, optional
        Whether the first line that is not blank, skipped or a comment holds names.
    skip_lines : iterable of int
        Lines to ignore, counted from 1 as an editor or a spreadsheet shows them.
    missing : iterable of str or float
        Further marks for "no value", such as ``["lost", -999]``.
    totals : {"skip", "keep"}, optional
        What to do with rows that look like a total or an average.

    Raises
    ------
    ValueError
        If the file is ambiguous, unreadable or too large, or has text among the numbers. For
        cells like ``<0.5``, use `read_censored`.

    Warns
    -----
    SkippedCellsWarning
        If cells of the column were empty, marked as missing or otherwise left out; or if
        a value like -999 stands far from the rest. That value is returned until `missing` lists it.

    Examples
    --------
    >>> import io
    >>> upload = io.BytesIO(b"Site;Weight\\nA;1.204,5\\nB;980,25\\n")
    >>> read_sample(upload, "weight").tolist()
    [1204.5, 980.25]
    """
    options = sheet, separator, decimal, encoding, header, skip_lines, missing, totals
    return _read(path, column, *options, censored=False).values


def read_censored(
    path: Source,
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip_lines: Iterable[int] = (),
    missing: Iterable[str | float] = (),
    totals: str | None = None,
) -> Censored:
    """Read a column in which some values are known only to lie below or above a limit.

    ``<0.5`` and ``≤0.5`` are left-censored; ``>60``, ``≥60`` and ``60+`` are right-censored; a
    plain number is exact. The files, options and warnings are those of `read_sample`.

    Raises
    ------
    ValueError
        As `read_sample` does, and for a word like ``ND`` or ``<LOD``, which gives no limit.

    Examples
    --------
    >>> import io
    >>> lead = read_censored(io.BytesIO(b"well;lead\\nA;< 0,5\\nB;1,7\\nC;>60\\n"), "lead")
    >>> lead.low.tolist(), lead.high.tolist()
    ([-inf, 1.7, 60.0], [0.5, 1.7, inf])
    """
    options = sheet, separator, decimal, encoding, header, skip_lines, missing, totals
    values, sides = _read(path, column, *options, censored=True)
    return Censored(np.where(sides < 0, -np.inf, values), np.where(sides > 0, np.inf, values))


def _read(
    path: Source,
    column: str | int | None,
    sheet: str | None,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
    header: bool | None,
    skip_lines: Iterable[int],
    missing: Iterable[str | float],
    totals: str | None,
    censored: bool,
) -> Column:
    if totals is not None:
        one_of("totals", totals, ["skip", "keep"])
    given = [missing] if isinstance(missing, str | int | float) else list(missing)
    marks = MISSING | {fold(str(mark)) for mark in given}
    skip = _line_numbers(skip_lines)
    name = column if isinstance(column, str) else ""
    grid = open_grid(file_rows.load(path), skip, sheet, separator, decimal, encoding, name)
    if header not in (None, True, False) or type(header) is int:  # pandas's header=0 means True
        raise TypeError(f"header must be True or False, got {header!r}")
    layout = find_layout(grid, header, marks, name)
    j = layout.choose(column)
    if header is None and not name and (objection := layout.doubt_name(j)):
        if censored:
            raise objection
        grid.notes.append(f"a header, though {objection}")
    values, sides = read_column(grid, layout, j, decimal, marks, skip, totals, censored)
    doubts = [f"read {values.size} value(s) and skipped {'; '.join(grid.notes)}"] * bool(grid.notes)
    for code in likely_codes(values):
        if count := np.count_nonzero((values == code) & (sides == 0)):
            doubts.append(
                f"the value {code:.15g} ({count} of the {values.size}) looks like a code for "
                f"'missing', but was read as a number; leave it out with missing=[{code:.15g}]"
            )
    if layout.signs and not sides.any() and (censored or {j - 1, j + 1} & {*layout.signs}):
        doubts.append(
            f"every value was read as exact, but column {layout.listing(layout.signs)} holds < or "
            ">; if these mark limits, join each to its number, as in '<0.5', for gl.read_censored"
        )
    for doubt in doubts:
        warn(doubt, SkippedCellsWarning)
    return Column(values, sides)


def open_grid(
    raw: bytes,
    skip: Collection[int] = (),
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    name: str = "",
) -> Grid:
    """Return the rows of a file, whose kind is told from its content and not from its name."""
    if separator is not None:
        one_of("separator", separator, file_rows.SEPARATORS)
    if decimal is not None:
        one_of("decimal", decimal, [".", ","])
    if file_rows.is_workbook(raw):
        return file_rows.sheet_grid(raw, skip, sheet)
    if sheet is not None:
        raise ValueError(f"sheet={sheet!r} was given, but the file is not a workbook")
    return file_rows.text_grid(raw, skip, separator, decimal, encoding, name)


def _line_numbers(lines: Iterable[int]) -> Collection[int]:
    if not isinstance(lines, Iterable):
        raise TypeError(f"skip_lines must list line numbers, as in [1, 2]; got {lines!r}")
    if isinstance(lines, range) and lines.step > 0 and lines.start > 0:
        return lines
    return {whole("a line number in skip_lines", line, 1) for line in lines}
