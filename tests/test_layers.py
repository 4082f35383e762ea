import ast
import subprocess
import sys
from pathlib import Path

import gldlib

LAYERS = ["samples", "distributions", "goodness", "fitting", "inference", "plot", "teaching"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_a_layer_imports_only_from_those_before_it():
    for rank, layer in enumerate(LAYERS):
        for path in (Path(gldlib.__file__).parent / layer).rglob("*.py"):
            for name in imported(path):
                package, _, rest = name.partition(".")
                if package == "gldlib" and not rest.startswith("_"):
                    assert rest.split(".")[0] in LAYERS[: rank + 1], f"{path} imports {name}"


def test_importing_loads_no_plotting_and_no_jupyter():
    heavy = "{'matplotlib', 'IPython', 'ipywidgets', 'pandas'}"
    code = f"import sys, gldlib; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
