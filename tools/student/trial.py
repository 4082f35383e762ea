"""Run every student notebook under nbval, as someone would who has only `gldlib[notebook]`.

They run outside the checkout, on the library's wheel. Their kernels are refused every installed
package that the extra does not bring.
"""

import importlib.metadata as installed
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.student import copies
from tools.student.addresses import configured
from tools.wheel import build_wheel

# IPython runs this in each kernel. None in sys.modules makes an import fail.
_START = """\
import sys
import gldlib
assert gldlib.__file__.startswith({folder!r}), gldlib.__file__
sys.modules.update(dict.fromkeys(set({refused!r}) - set(sys.modules)))
"""


def brought_by(extra: str) -> set[str]:
    """Return the names of the packages that one of the library's extras installs."""
    waiting, seen = [("gldlib", ""), ("gldlib", extra)], set()
    while waiting:
        seen.add(current := waiting.pop())
        for inner in map(Requirement, installed.requires(current[0]) or []):
            if not inner.marker or inner.marker.evaluate({"extra": current[1]}):
                waiting += {(canonicalize_name(inner.name), e) for e in {"", *inner.extras}} - seen
    return {name for name, _ in seen}


def refused_modules() -> list[str]:
    allowed = brought_by("notebook")
    owners = installed.packages_distributions().items()
    others = (m for m, names in owners if allowed.isdisjoint(map(canonicalize_name, names)))
    return ["tools", "tests", *others]


def main(*options: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        shutil.unpack_archive(build_wheel(folder), folder / "library", "zip")
        copies.write(folder / "notebooks", copies.files(configured()))
        start = _START.format(folder=str(folder), refused=refused_modules())
        (folder / "start.py").write_text(start, encoding="utf-8")
        (profile := folder / "ipython" / "profile_default").mkdir(parents=True)
        setting = f"c.InteractiveShellApp.exec_files = [{str(folder / 'start.py')!r}]"
        (profile / "ipython_kernel_config.py").write_text(setting, encoding="utf-8")
        paths = {"PYTHONPATH": str(folder / "library"), "IPYTHONDIR": str(folder / "ipython")}
        command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env"]
        command += ["-n", "auto", "--maxprocesses=4", "--dist", "loadscope", *options]
        sys.exit(subprocess.call(command, cwd=folder / "notebooks", env=os.environ | paths))


if __name__ == "__main__":
    main(*sys.argv[1:])
