"""Running the cells of a homework set in this process."""

import contextlib
import io
import warnings
from functools import cache

import gldlib as gl
from tools.homework import handout, masters

master = cache(masters.read)


@cache
def blank(name):
    return handout.student_copy(master(name))


def cell(name, label, notebook=master):
    return next(c.source for c in notebook(name).cells if masters.label(c) == f"{name}-{label}")


def run(source, names):
    """Run a cell without the book's settings or a fit's warnings, and return what it printed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), warnings.catch_warnings():
        for category in (gl.SupportWarning, gl.FitWarning):
            warnings.simplefilter("ignore", category)
        exec(source.replace("use_book_style()", ""), names)
    return printed.getvalue()
