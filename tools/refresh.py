"""Re-execute notebooks and store them in the form that nbval compares and git diffs well."""

import os
import sys
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellExecutionError

from tools import execution, notebooks

_FOLDED_TAGS = {"source-check", "remove-cell", "remove-input", "hide-cell", "hide-input"}


def execute(notebook: Any, folder: Path) -> None:
    os.environ["GLDLIB_PLAIN"] = "1"
    execution.execute(notebook, folder)


def tidy(notebook: Any) -> None:
    """Keep text outputs only, fold what the site folds, and copy glued values into the prose."""
    notebook.metadata.pop("widgets", None)  # JupyterLab may have saved the sliders' pictures
    notebook.metadata.update(notebooks.METADATA)
    values = notebooks.glued(notebook)

    def current(match: Any) -> str:
        if match[1] not in values:
            raise ValueError(f"the prose quotes {match[1]!r}, which no cell glues")
        return f'<span data-glue="{match[1]}">{values[match[1]]}</span>'

    for cell, in_solution in notebooks.with_solution_flag(notebook):
        cell.metadata.pop("jupyter", None)
        tags = set(cell.metadata.get("tags", []))
        if in_solution or tags & _FOLDED_TAGS:
            cell.metadata.jupyter = {"source_hidden": True}
        if cell.cell_type == "markdown":
            cell.source = notebooks.GLUE.sub(current, cell.source)
        elif cell.cell_type == "code":
            if in_solution or tags & {"hide-cell", "hide-output"}:
                cell.metadata.setdefault("jupyter", {})["outputs_hidden"] = True
            cell.execution_count = 1  # nbval skips a cell with none, and real counts churn
            for output in cell.outputs:
                _tidy_output(output)


def _tidy_output(output: Any) -> None:
    if output.get("name") == "stderr":
        raise ValueError(f"a cell wrote to stderr:\n{output.text}")
    if "execution_count" in output:
        output.execution_count = 1
    if "data" in output and "scrapbook" not in output.metadata:
        output.data = {kind: v for kind, v in output.data.items() if kind.startswith("text/")}
        output.metadata = {}


def refresh(path: Path) -> str:
    """Refresh one notebook. On a failure leave it as it was, and return the reason."""
    try:
        notebook = notebooks.read(path)
        execute(notebook, path.parent)
        tidy(notebook)
    except (CellExecutionError, OSError, ValueError) as error:
        return f"{path}: {error}"
    notebooks.write(notebook, path)
    print(f"refreshed {path}", flush=True)
    return ""


def main(names: list[str]) -> None:
    paths = [Path(name) for name in names] or notebooks.paths()
    with execution.workers() as pool:
        failures = list(filter(None, pool.map(refresh, paths)))
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main(sys.argv[1:])
