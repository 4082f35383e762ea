"""Install the library as its users would, away from the checkout, and try it.

From a wheel and from a git URL with only the declared dependencies; then its tests on the oldest
NumPy and SciPy that it declares. Needs git and a package index, so it is apart from the tests.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from tools.environment import ROOT
from tools.wheel import build_wheel

_TRY = """
import importlib.resources, sys
import gldlib as gl
assert gl.__file__.startswith(sys.prefix), gl.__file__
assert importlib.resources.files("gldlib").joinpath("py.typed").is_file()
print(gl.fit(gl.datasets.load("cadmium")))
"""


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    oldest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        venv.create(folder / "env", with_pip=True)
        interpreter = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"

        def python(*arguments: str) -> None:
            if status := subprocess.call([interpreter, *arguments], cwd=folder, env=environment):
                sys.exit(status)

        wheel = str(build_wheel(folder))
        for source in (f"git+{ROOT.as_uri()}", wheel):
            print(f"Installing {source}", flush=True)
            python("-m", "pip", "install", "-q", source, *oldest)
            python("-c", _TRY)
            python("-m", "pip", "uninstall", "-q", "-y", "gldlib")

        print(f"Testing with {' and '.join(oldest)}", flush=True)
        python("-m", "pip", "install", "-q", f"{wheel}[test]", *oldest)
        of_the_checkout = ["book", "benchmarks", "test_project.py", "test_environment.py"]
        left_behind = shutil.ignore_patterns(*of_the_checkout, "__pycache__")
        shutil.copytree(ROOT / "tests", folder / "tests", ignore=left_behind)
        for file in ("conftest.py", "pyproject.toml"):
            shutil.copy(ROOT / file, folder)
        python("-m", "pytest", "-q", "-n", "auto", "--maxprocesses=4", "tests")


if __name__ == "__main__":
    main()
