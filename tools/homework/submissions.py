"""Reading a submission, and setting its answers into a fresh copy of the master.

Only the student's own cells are taken from the file, so no check can be edited or deleted.
"""

import copy
import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat

from gldlib.teaching.homework import canonical
from tools.homework import handout, masters

_SIGNATURE = re.compile(r"""^STUDENT\s*=\s*(?:"(.*?)"|'(.*?)'|(\d+))""", re.MULTILINE)
_INSTALL = re.compile(r"^([ \t]*)[%!].*\b(pip3?|conda|mamba)\b.*$", re.MULTILINE)


@dataclass
class Submission:
    """One student's work. If `notebook` is None it cannot be run, and `notes` says why."""

    student: str
    notebook: Any = None
    signed: str = ""
    written: str = ""
    notes: list[str] = field(default_factory=list)


def read_all(paths: list[Path], name: str, master: Any) -> list[Submission]:
    blank = handout.student_copy(master)
    found = [_read(path, name, master, blank) for path in paths]
    owners = {canonical(s.student): s.student for s in found}
    for submission in found:
        _note_twins(submission, found)
    for submission in found:
        _check_signature(submission, owners)
    return found


def _read(path: Path, name: str, master: Any, blank: Any) -> Submission:
    submission = Submission(path.stem)
    try:
        cells = [_plain(cell) for cell in json.loads(path.read_bytes())["cells"]]
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is corrupt or not a notebook"
        submission.notes.append(f"The file could not be read: {reason}.")
        return submission
    sets = Counter(m[1] for label, _, _ in cells if (m := re.match(r"(hw\d+)-", label)))
    if not sets:
        submission.notes.append(f"This notebook has none of the cells of {name}.")
    elif (commonest := sets.most_common(1)[0][0]) != name:
        submission.notes.append(f"Wrong set: this is {commonest}, not {name}.")
    else:
        _merge(submission, cells, master, blank)
    return submission


def _plain(cell: Any) -> tuple[str, str, str]:
    """Return a cell's id, type and text. The rest of it, valid or not, is of no interest."""
    flags = (cell.get("metadata") or {}).get("nbgrader") or {}
    source = "".join(cell["source"]).encode(errors="replace").decode().replace("\r\n", "\n")
    return str(flags.get("grade_id") or cell.get("id", "")), cell["cell_type"], source


def _merge(
    submission: Submission, cells: list[tuple[str, str, str]], master: Any, blank: Any
) -> None:
    roles = {masters.label(c): masters.role(c) for c in master.cells if masters.label(c)}
    prose = {cell.source.strip() for cell in blank.cells if cell.cell_type == "markdown"}
    theirs: dict[str, str] = {}
    own = defaultdict(list)  # by the id of a master's cell: what is run in its place, or after it
    anchor, written = next(iter(roles)), []
    for label, kind, source in cells:
        if label in roles:
            anchor = label
            theirs.setdefault(label, source)
        if signature := _SIGNATURE.search(source):
            submission.signed = "".join(signature.groups(""))
        if roles.get(label) == "written" or (kind != "code" and roles[anchor] == "written"):
            if source.strip() not in prose:
                written.append(source.replace(handout.UNANSWERED, "").strip())
        elif kind == "code" and roles.get(label, "answer") == "answer" and source.strip():
            own[anchor].append(_INSTALL.sub(r"\1pass  # nothing is installed in grading", source))

    merged = []
    for cell, handed_out in zip(master.cells, blank.cells, strict=True):
        label, role = masters.label(cell), masters.role(cell)
        if role not in ("answer", "written"):
            merged.append(copy.deepcopy(cell))
        for source in own[label]:
            marks = {"own": True, "question": masters.question(cell) if role == "answer" else ""}
            merged.append(nbformat.v4.new_code_cell(source, metadata=marks))
        known = cell.source.split(), handed_out.source.split()
        what = f"The {role} cell of question {masters.question(cell)}"
        what = what if masters.question(cell) else f"The cell {label}"
        if role in ("answer", "written") and label not in theirs:
            submission.notes.append(f"{what} was deleted.")
        elif role in ("check", "given") and theirs.get(label, "").split() not in known:
            change = "edited" if label in theirs else "deleted"
            submission.notes.append(f"{what} was {change}; the original was used.")
    submission.notebook = nbformat.v4.new_notebook(cells=merged, metadata=master.metadata)
    submission.written = "\n\n".join(filter(None, written))


def _note_twins(submission: Submission, found: list[Submission]) -> None:
    words = submission.written.split()
    twins = [s.student for s in found if s is not submission and s.written.split() == words]
    if words and twins:
        others = f" and {len(twins) - 1} more" if twins[1:] else ""
        submission.notes.append(f"The written answer is the same as that of {twins[0]}{others}.")


def _check_signature(submission: Submission, owners: dict[str, str]) -> None:
    signed = canonical(submission.signed)
    if submission.notebook is None or signed == canonical(submission.student):
        return
    if signed and signed in owners:
        submission.notebook = None
        note = f"Not graded: it is signed by {owners[signed]}, who also handed in."
    else:
        how = f'signed "{submission.signed:.60}"' if signed else "not signed"
        note = f"The notebook is {how}; it was graded on the data for the file's name."
    submission.notes.insert(0, note)
