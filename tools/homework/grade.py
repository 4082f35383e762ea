"""Grade a folder of <student>.ipynb files. This runs the students' code, with no sandbox."""

import argparse
import os
import sys
import unicodedata
from collections import Counter
from pathlib import Path

from tools.homework import autograde, feedback, masters, submissions
from tools.homework.gradebook import Gradebook


def grade(name: str, folder: Path, out: Path, seconds: int, jobs: int) -> None:
    master = masters.read(name)
    automatic, written = masters.points(master, "check"), masters.points(master, "written")
    if out.suffix.lower() != ".csv":
        raise ValueError(f"--out must name a .csv file, not {out}")
    paths = _notebooks(folder)
    Gradebook(out, name, automatic, written)  # so that a slip in it is found before the long wait
    pages = out.with_name(f"{out.stem}-feedback")
    pages.mkdir(parents=True, exist_ok=True)

    print(f"Grading {len(paths)} notebook(s) for {name}, {jobs} at a time.", flush=True)
    results = []
    for result in autograde.grade_all(submissions.read_all(paths, name, master), seconds, jobs):
        results.append(result)
        line = f"{result.submission.student}: {result.score:g} of {automatic:g}. {result.note}"
        _say(f"[{len(results)}/{len(paths)}] {line if len(line) < 150 else line[:146] + ' ...'}")
    results.sort(key=lambda result: result.submission.student.casefold())

    book = Gradebook(out, name, automatic, written)  # marks may have been typed in the meantime
    marks = [
        book.enter(r.submission.student, r.score, r.note, r.submission.written) for r in results
    ]
    book.save()
    for result, mark in zip(results, marks, strict=True):
        text = feedback.page(name, result, mark, book.total)
        (pages / f"{result.submission.student}.html").write_bytes(text.encode(errors="replace"))
    _say(f"Grades are in {out}, and feedback is in {pages}.")
    if absent := book.absent():
        _say(f"Rows were kept for students with no file here: {', '.join(absent)}.")
    if pending := sum(mark.is_pending for mark in marks):
        _say(
            f"{pending} written answer(s) await a mark from 0 to {written:g}. Fill in the column "
            f"'written' of {book.marks_path}, then run this command again."
        )


def _notebooks(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    # macOS leaves a ._name beside each file of an archive.
    entries = sorted(
        p for p in folder.iterdir() if not p.name.startswith(("._", ".ipynb_", ".DS_"))
    )
    paths = [path for path in entries if path.suffix.lower() == ".ipynb"]
    if not paths:
        raise ValueError(f"{folder} has no .ipynb files; subfolders are not searched")
    student, count = Counter(unicodedata.normalize("NFC", p.stem) for p in paths).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{folder} has {count} notebooks named {student}; keep one")
    if others := [path.name for path in entries if path not in paths]:
        _say(f"Not notebooks, so not graded: {', '.join(others)}.")
    return paths


def _say(line: str) -> None:
    """Print a line that holds students' text, without control codes or what cannot be encoded."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = "".join(c if c.isprintable() else " " for c in line).rstrip()
    print(plain.encode(encoding, errors="replace").decode(encoding), flush=True)


def main(arguments: list[str]) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser = argparse.ArgumentParser(prog="python tasks.py grade", description=__doc__)
    parser.add_argument("set", choices=masters.names())
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--out", type=Path, metavar="FILE", help="the grade file; default SET.csv")
    parser.add_argument("--timeout", type=int, default=30, help="seconds for a cell; default 30")
    parser.add_argument("--jobs", type=int, default=min(cores or 1, 4), help="notebooks at a time")
    options = parser.parse_args(arguments)
    if min(options.timeout, options.jobs) < 1:
        parser.error("--timeout and --jobs must be at least 1")
    out = options.out or Path(f"{options.set}.csv")
    try:
        grade(options.set, options.folder, out, options.timeout, options.jobs)
    except (OSError, RuntimeError, ValueError) as error:  # nbgrader raises RuntimeError
        is_locked = isinstance(error, PermissionError)
        sys.exit(f"Grading stopped: {error}{'. Is it open in a spreadsheet?' * is_locked}")
    except KeyboardInterrupt:
        sys.exit("Grading was interrupted.")


if __name__ == "__main__":
    main(sys.argv[1:])
