"""What `tasks.py` installs, with pip replaced by a stand-in."""

import ast
import importlib.util

import pytest

from tools import commands, environment
from tools.student.trial import brought_by


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Records each call, and fails with the messages in `failures` until they run out."""

    def call(*arguments):
        call.calls.append(" ".join(arguments))
        return call.failures.pop(0) if call.failures else ""

    call.calls, call.failures = [], []
    monkeypatch.setattr(environment, "VENV", tmp_path)
    monkeypatch.setattr(environment, "_create", lambda: None)
    monkeypatch.setattr(environment, "_lock_serves", lambda: True)
    monkeypatch.setattr(environment, "_pip", call)
    return call


def test_an_install_that_failed_is_resumed_and_one_that_finished_is_not(pip):
    pip.failures = ["Retrying after a timeout\nNo matching distribution found"]
    with pytest.raises(SystemExit, match="again to resume"):
        environment.install("lab")
    for extra in ("lab", "lab", "book"):
        environment.install(extra)
    assert pip.calls == [f"-c constraints.txt -e .[{e}]" for e in ("lab", "lab", "book")]


@pytest.mark.parametrize("is_known", [True, False])
def test_where_the_lock_cannot_serve_the_ranges_do(pip, monkeypatch, capsys, is_known):
    monkeypatch.setattr(environment, "_lock_serves", lambda: is_known)
    pip.failures = ["ERROR: ResolutionImpossible"] * is_known
    environment.install("lab")
    assert pip.calls[is_known:] == ["-e .[lab]"]
    assert "pyproject.toml allows" in capsys.readouterr().out


def test_a_python_with_no_venv_is_told_so(tmp_path, monkeypatch):
    monkeypatch.setattr(environment, "VENV", tmp_path)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match="python3-venv"):
        environment.install("lab")


def test_an_old_python_can_read_the_entry_point():
    source = (environment.ROOT / "tasks.py").read_text(encoding="utf-8")
    nodes = ast.walk(ast.parse(source, feature_version=(3, 4)))
    assert not any(isinstance(node, ast.JoinedStr | ast.FunctionDef) for node in nodes)


def test_a_command_installs_only_what_it_needs():
    lab, book = (brought_by(commands.COMMANDS[name].extra) for name in ("lab", "book"))
    assert book.isdisjoint({"dask", "polars", "playwright", "mypy", "pytest", "gldpy"})
    assert lab < book - {"sphinx", "nbgrader"}
