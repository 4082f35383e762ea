"""Building the library's wheel, which the site offers to readers who have no checkout."""

from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from tools.environment import ROOT


def build_wheel(folder: Path) -> Path:
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    return Path(path)
