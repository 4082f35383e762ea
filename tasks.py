"""The project's commands. Needs only Python 3.11 or later: the first run makes .venv.

python tasks.py book                   execute every page and build _build/html
python tasks.py test                   lint, types, unit tests, notebooks, site and browser tests
python tasks.py lab                    open the notebooks in JupyterLab
python tasks.py refresh [NOTEBOOK...]  re-execute notebooks and store their text outputs
python tasks.py homework --out DIR     write the student copies of the homework
python tasks.py grade hw1 DIR          grade DIR/<student>.ipynb; --out names the grade file
python tasks.py pdf                    build _build/paper/book.pdf; needs TeX
python tasks.py bench                  measure speed, the default fit, its intervals and its tests
python tasks.py installs               try a wheel, a git install and the oldest NumPy and SciPy
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
SITE = ROOT / "_build" / "html"
PAPER = ROOT / "_build" / "paper"
INDEX_OPTIONS = "-L english -C utf8 -M sphinx.xdy"  # as in the Makefile that Sphinx writes
TEX_PACKAGES = (
    "texlive-xetex texlive-latex-extra texlive-fonts-recommended fonts-freefont-otf tex-gyre "
    "latexmk xindy"
)


def run(tool: str, *arguments: str, cwd: Path = ROOT) -> None:
    """Run one of the environment's programs, and stop if it fails."""
    environment = {
        **os.environ,
        "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}",
        "PYTHONPATH": str(ROOT),
        "JUPYTER_PREFER_ENV_PATH": "1",  # this environment's kernel, not the user's own
        "OPENBLAS_NUM_THREADS": "1",  # the arrays are small, and the cores are better spent on jobs
    }
    print(f"$ {tool} {' '.join(arguments)}", flush=True)
    if status := subprocess.call([str(BIN / tool), *arguments], cwd=cwd, env=environment):
        sys.exit(status)


def fingerprint(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256(str(ROOT).encode())
    for path in sorted(paths):
        digest.update(str(path).encode() + path.read_bytes())
    return digest.hexdigest()


def is_current(stamp: Path, wanted: str) -> bool:
    return stamp.exists() and stamp.read_text() == wanted


def install() -> None:
    """Make .venv and install the project, unless that was done for these very requirements."""
    wanted = fingerprint([ROOT / "pyproject.toml", ROOT / "constraints.txt"])
    if not is_current(VENV / "installed", wanted):
        print("Installing into .venv; this takes a minute or two.", flush=True)
        venv.create(VENV, with_pip=True)
        run("python", "-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", ".[dev]")
        (VENV / "installed").write_text(wanted)


def site_fingerprint() -> str:
    sources = [path for name in ("book", "gldlib", "tools") for path in (ROOT / name).rglob("*")]
    sources += [ROOT / "_config.yml", ROOT / "_toc.yml", VENV / "installed"]
    caches = {"__pycache__", ".ipynb_checkpoints", ".ruff_cache"}
    return fingerprint(p for p in sources if p.is_file() and caches.isdisjoint(p.parts))


def book() -> None:
    wanted = site_fingerprint()
    for stale in SITE.parent.glob("*/"):  # so that no page or number is left from an earlier build
        if stale != PAPER:
            shutil.rmtree(stale)
    (SITE.parent / "built").unlink(missing_ok=True)
    run("jupyter-book", "build", ".", "-W", "--keep-going", "--all", "-q")
    (SITE.parent / "built").write_text(wanted)
    print(f"The book is at {(SITE / 'index.html').as_uri()}")


def test() -> None:
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("mypy")
    if not is_current(SITE.parent / "built", site_fingerprint()):
        book()  # the site tests read it
    notebooks = ["--nbval", "--nbval-current-env", "--dist", "loadscope"]
    run("pytest", "-q", "-n", "auto", "--maxprocesses=4", *notebooks, "gldlib", "tests", "book")


def pdf() -> None:
    if missing := [name for name in ("xelatex", "latexmk") if not shutil.which(name)]:
        sys.exit(
            f"The PDF needs TeX, and {' and '.join(missing)} cannot be found. Install TeX Live or "
            f"MacTeX. On Debian or Ubuntu:\n  sudo apt-get install {TEX_PACKAGES}"
        )
    shutil.rmtree(PAPER, ignore_errors=True)
    options = ["--builder", "latex", "--path-output", str(PAPER), "-W", "--keep-going", "-q"]
    run("jupyter-book", "build", ".", *options)
    folder = PAPER / "_build" / "latex"
    typeset = ["latexmk", "-pdfxe", "-silent", "-Werror", "book.tex"]
    if subprocess.call(typeset, cwd=folder, env={**os.environ, "XINDYOPTS": INDEX_OPTIONS}):
        sys.exit(f"TeX failed; see {folder / 'book.log'}. It needs the packages {TEX_PACKAGES}.")
    log = (folder / "book.log").read_text(encoding="utf-8", errors="replace")
    for fault in ("There were undefined references", "Missing character"):  # latexmk passes both
        if fault in log:
            sys.exit(f"TeX reports {fault!r}; see {folder / 'book.log'}.")
    print(f"The book is at {shutil.copy(folder / 'book.pdf', PAPER)}")


def bench() -> None:
    for study in ("bench", "sliders", "contest", "calibration"):
        run("python", f"tests/benchmarks/{study}.py")


def lab() -> None:
    run("jupyter-lab", "--ip=127.0.0.1", "book")


def tool(module: str) -> Callable[..., None]:
    """A command that hands its arguments, relative to the caller's folder, to a module of tools."""
    return lambda *given: run("python", "-m", f"tools.{module}", *given, cwd=Path.cwd())


PLAIN: dict[str, Callable[..., None]] = {
    "book": book,
    "test": test,
    "lab": lab,
    "pdf": pdf,
    "bench": bench,
    "installs": tool("installs"),
}
WITH_ARGUMENTS = {
    "refresh": tool("refresh"),
    "homework": tool("homework.handout"),
    "grade": tool("homework.grade"),
}


def main(name: str = "", *arguments: str) -> None:
    if name in ("-h", "--help"):
        print(__doc__)
        return
    command = WITH_ARGUMENTS.get(name) or (None if arguments else PLAIN.get(name))
    if command is None:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python meets first
        sys.exit(f"Python 3.11 or later is needed; this is {sys.version.split()[0]}.")
    install()
    command(*arguments)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
