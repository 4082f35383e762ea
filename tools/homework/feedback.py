"""A student's feedback: one HTML file with no scripts, no solutions and no hidden checks."""

import re
from collections.abc import Iterator
from html import escape
from typing import Any

from tools.homework import masters
from tools.homework.autograde import Result, fault
from tools.homework.gradebook import Mark

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 48em; margin: 2em auto; padding: 0 1em }
h2 { font-size: 1.15em; margin-top: 2em; border-bottom: 1px solid #ccc }
pre { overflow-x: auto; padding: 0.5em; font-size: 13px }
img { max-width: 100% }
blockquote { white-space: pre-wrap; margin: 1em 0; padding: 0.5em 1em; background: #f4f4f4 }
.code { background: #f4f4f4 }
.won, .lost { padding: 0.3em 0.7em; border-left: 4px solid #009E73 }
.lost { border-color: #D55E00 }
"""


def page(name: str, result: Result, mark: Mark, total: float) -> str:
    submission = result.submission
    title = escape(f"{name}: feedback for {submission.student}")
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>",
        f"<p><strong>{mark.score:g} of {total:g}.</strong> {escape(mark.summary)}</p>",
        *(f'<p class="lost">{escape(note)}</p>' for note in submission.notes),
        *_questions(result),
    ]
    if submission.written:
        parts.append(f"<p>You wrote:</p><blockquote>{escape(submission.written)}</blockquote>")
    elif result.cells:
        parts.append('<p class="lost">There is no written answer.</p>')
    if mark.comment:
        parts.append(f"<p>Your instructor says:</p><blockquote>{escape(mark.comment)}</blockquote>")
    return "\n".join([*parts, "</html>\n"])


def _questions(result: Result) -> Iterator[str]:
    verdicts = iter(result.verdicts)
    for cell in result.cells:
        if cell.cell_type == "markdown":
            for heading in re.findall(r"^## (\d.*)$", cell.source, re.MULTILINE):
                yield f"<h2>{escape(heading)}</h2>"
        elif cell.metadata.get("own"):
            yield f'<pre class="code">{escape(cell.source)}</pre>'
            yield from _outputs(cell)
            if fault(cell):
                yield f"<pre>{escape(fault(cell))}</pre>"
        elif masters.role(cell) == "check":
            verdict = next(verdicts)
            yield from _outputs(cell)
            kind, words = ("lost", verdict.reason) if verdict.reason else ("won", "correct.")
            yield f'<p class="{kind}">{verdict.score:g} of {verdict.points:g}: {escape(words)}</p>'


def _outputs(cell: Any) -> Iterator[str]:
    for output in cell.outputs:
        data = output.get("data", {})
        text = str(output.get("text") or data.get("text/plain", ""))
        if "image/png" in data:
            picture = escape(str(data["image/png"]))
            yield f'<img alt="A figure from this question" src="data:image/png;base64,{picture}">'
        elif text := text.replace("✓ These checks pass.", "").rstrip():
            yield f"<pre>{escape(text[:4000])}</pre>"
