"""Running submissions under nbgrader, so that a fault costs only the cell that has it."""

import contextlib
import copy
import logging
import os
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from typing import Any

import nbformat
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute  # type: ignore[import-untyped]
from nbgrader.utils import determine_grade  # type: ignore[import-untyped]

from tools.homework import masters
from tools.homework.submissions import Submission

_MOST_RUNS = 6
_MOST_OUTPUTS, _MOST_TEXT = 40, 4000  # for each cell, against a loop that prints
_SET_UP_SECONDS = 120  # given cells load the libraries, which a busy machine does slowly
_FRESH_CHECKS = "from gldlib.teaching.homework import checking, expect, number, unaided\n"
_SILENT = logging.Logger("grading", logging.CRITICAL)


@dataclass
class Verdict:
    question: str
    score: float
    points: float
    reason: str


@dataclass
class Result:
    submission: Submission
    verdicts: list[Verdict] = field(default_factory=list)
    cells: list[Any] = field(default_factory=list)  # as they were run

    @property
    def score(self) -> float:
        return sum(verdict.score for verdict in self.verdicts)

    @property
    def note(self) -> str:
        lost = [f"Question {v.question}: {v.reason}" for v in self.verdicts if v.reason]
        return " ".join([*self.submission.notes, *lost])


class _Run(Execute):  # type: ignore[misc]
    """nbgrader's executor, with the student's name in the kernel's environment."""

    student = ""
    reached: int | None = None

    def setup_kernel(self, **_: Any) -> Any:
        settings = {"GLDLIB_STUDENT": self.student, "NBGRADER_EXECUTION": "autograde"}
        environment = {**os.environ, **settings}
        environment.pop("MPLBACKEND", None)  # no window may open
        quiet = subprocess.DEVNULL
        return super().setup_kernel(env=environment, stdout=quiet, stderr=quiet)

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        self.reached = index
        return super().preprocess_cell(cell, resources, index)

    def on_cell_executed(self, **event: Any) -> None:
        super().on_cell_executed(**event)  # records an error that `output` has left out
        payload = event["execute_reply"]["content"].get("payload", [])
        if any(item.get("source") == "ask_exit" for item in payload):
            raise DeadKernelError("exit() was called")  # or the next cell would get the blame

    def output(self, outs: list[Any], msg: Any, display_id: Any, cell_index: int) -> Any:
        content = msg["content"]
        # nbgrader gives no points to a cell that writes to stderr, but a warning is no mistake.
        if content.get("name") == "stderr" or len(outs) >= _MOST_OUTPUTS:
            return None
        if "text" in content:
            content["text"] = content["text"][:_MOST_TEXT]
        return super().output(outs, msg, None, cell_index)


def grade_all(found: list[Submission], seconds: int, jobs: int) -> Iterator[Result]:
    """Yield each result as it is ready. `seconds` is the time allowed for a cell."""

    def job(submission: Submission) -> Result:
        with contextlib.closing(ensure_event_loop()):  # Jupyter would leave this thread's open
            return _grade(submission, seconds)

    pool = ThreadPoolExecutor(jobs)  # the work is done in the kernels' own processes
    try:
        for future in as_completed([pool.submit(job, submission) for submission in found]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _grade(submission: Submission, seconds: int) -> Result:
    """Run a submission. After a cell that hangs or kills Python, start again without that cell."""
    if submission.notebook is None:
        return Result(submission)
    stopped: dict[int, str] = {}
    trouble = "too many cells ran out of time or stopped Python"
    for _ in range(_MOST_RUNS):
        notebook = _prepared(submission.notebook, stopped)
        run = _Run(
            kernel_name="python3",
            timeout_func=lambda cell: _limit(cell, seconds),
            interrupt_on_timeout=False,  # a loop can swallow an interrupt
            shutdown_kernel="immediate",
            startup_timeout=_SET_UP_SECONDS,
            iopub_timeout=seconds,
            store_widget_state=False,
            log=_SILENT,
        )
        run.student = submission.student
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                run.preprocess(notebook, {"metadata": {"path": folder}})
        except Exception as error:  # whatever it is, it must not cost the other students
            if run.reached is None:
                trouble = f"Python did not start ({error})"
            elif isinstance(error, CellTimeoutError):
                limit = _limit(notebook.cells[run.reached], seconds)
                stopped[run.reached] = f"timed out after {limit} s (an endless loop?)."
            else:
                stopped[run.reached] = "the code stopped Python (exit, a crash or no memory)."
        else:
            return _scored(submission, notebook, stopped)
    submission.notes.append(f"Not graded: {trouble}.")
    return Result(submission)


def fault(cell: Any) -> str:
    """Say why a cell failed. There is no traceback, since that would show the hidden checks."""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            text = " ".join(output.evalue.split())[:300]
            is_hint = output.ename == "AssertionError"
            text = (text or "a check failed") if is_hint else f"{output.ename}: {text}"
            return text if text.endswith((".", "?")) else f"{text.rstrip(': ')}."
    return ""


def _limit(cell: Any, seconds: int) -> int:
    return max(seconds, _SET_UP_SECONDS) if masters.role(cell) == "given" else seconds


def _prepared(original: Any, stopped: dict[int, str]) -> Any:
    notebook = copy.deepcopy(original)
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            cell.outputs = []
        if index in stopped:
            cell.source = ""
        elif masters.role(cell) == "check":
            cell.source = _FRESH_CHECKS + cell.source  # the student may have reused these names
    return notebook


def _scored(submission: Submission, notebook: Any, stopped: dict[int, str]) -> Result:
    for index, reason in stopped.items():
        error = nbformat.v4.new_output("error", ename="AssertionError", evalue=reason, traceback=[])
        notebook.cells[index].update(
            source=submission.notebook.cells[index].source, outputs=[error]
        )
    result = Result(submission, cells=notebook.cells)
    causes: dict[str, str] = {}  # an answer's own error says more than the check that follows it
    for cell in notebook.cells:
        if masters.role(cell) == "check":
            number, (score, points) = masters.question(cell), determine_grade(cell)
            reason = "" if score == points else causes.get(number) or fault(cell)
            result.verdicts.append(Verdict(number, score, points, reason))
        elif fault(cell) and cell.metadata.get("question"):
            causes.setdefault(cell.metadata.question, fault(cell))
        elif fault(cell):
            which = (
                "An added cell" if cell.metadata.get("own") else f"The cell {masters.label(cell)}"
            )
            submission.notes.append(f"{which} failed: {fault(cell)}")
    return result
