"""Small simulated samples of the kinds that trouble fitting software."""

from pathlib import Path

import gldlib as gl


def read(name, **options):
    return gl.read_sample(Path(__file__).parent / f"{name}.csv", **options)
