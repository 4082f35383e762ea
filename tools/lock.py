"""Rewrite constraints.txt, keeping the pins that still serve, and check it for every platform."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.environment import LOCK, MACHINES, PYTHONS, ROOT

_HEADER = (
    "# The versions with which the stored outputs were made; `python tasks.py lock` writes it.\n"
)
# Later releases have no wheel for Intel Macs, or need a package that has none.
_CAPS = ["nbconvert<7.18", "argon2-cffi-bindings<26"]


def _resolve(*options: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--extra=dev"]
    command += ["--quiet", "--no-header", "--no-annotate", "--no-python-downloads", *options]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": "13.0"}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def faults() -> list[str]:
    """Say where the lock lacks a solution in wheels, or leaves a package unpinned."""
    pinned = {line.split(" ;")[0] for line in LOCK.read_text(encoding="utf-8").splitlines()}
    found = []
    for python in PYTHONS:
        for machine in MACHINES.values():
            where = [f"--python-version={python}", f"--python-platform={machine}"]
            result = _resolve(*where, f"--constraints={LOCK.name}", "--only-binary=:all:")
            loose = sorted(set(result.stdout.split()) - pinned)
            if result.returncode or loose:
                found.append(
                    f"Python {python} on {machine}: {result.stderr or f'unpinned {loose}'}"
                )
    return found


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tasks.py lock", description=__doc__)
    parser.add_argument("--check", action="store_true", help="only check")
    parser.add_argument("--upgrade", action="store_true", help="move to the newest versions")
    given = parser.parse_args()
    if not given.check:
        options = ["--universal", f"--python-version={PYTHONS[0]}", f"--output-file={LOCK.name}"]
        with tempfile.TemporaryDirectory() as folder:
            (caps := Path(folder) / "caps.txt").write_text("\n".join(_CAPS), encoding="utf-8")
            result = _resolve(*options, f"--constraints={caps}", *["--upgrade"] * given.upgrade)
        if result.returncode:
            sys.exit(result.stderr)
        LOCK.write_text(_HEADER + LOCK.read_text(encoding="utf-8"), encoding="utf-8", newline="\n")
    if found := faults():
        sys.exit("\n".join(found))
    print(f"{LOCK.name} serves Python {', '.join(PYTHONS)} on {len(MACHINES)} kinds of machine.")


if __name__ == "__main__":
    main()
