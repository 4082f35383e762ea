"""What the book's notebooks share: their look, explorers, tables and checks."""

from gldlib._table import Table
from gldlib.teaching.checks import Answer, check
from gldlib.teaching.downloads import download
from gldlib.teaching.explorer import Slider, explore
from gldlib.teaching.page import glue, use_book_style
from gldlib.teaching.workbench import Workbench

__all__ = [
    "Answer",
    "Slider",
    "Table",
    "Workbench",
    "check",
    "download",
    "explore",
    "glue",
    "use_book_style",
]
