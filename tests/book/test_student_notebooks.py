"""The notebooks that students get: what is in them, and how they are handed over."""

import html
import json
import re
import subprocess
import sys
import zipfile
from functools import cache

import nbformat
import pytest

from tools import notebooks
from tools.student import copies, references, trial
from tools.student import site as offers
from tools.student.addresses import Addresses
from tools.student.cells import student_notebook

PAGES = copies.pages()
PUBLISHED = Addresses("https://github.com/owner/name")


@cache
def cells(page):
    return student_notebook(page, Addresses()).cells


def joined(page, kind):
    return "\n\n".join(cell.source for cell in cells(page) if cell.cell_type == kind)


def solutions(page):
    return [cell.source for cell in cells(page) if "<b>Solution</b>" in cell.source]


def test_every_page_with_code_has_one():
    lessons = [path for path in notebooks.paths() if path.parent.name != "homework"]
    assert sorted(notebooks.ROOT / f"{page}.ipynb" for page in PAGES) == lessons


@pytest.mark.parametrize("page", PAGES)
def test_no_markup_and_no_machinery(page):
    markup = r":::|\{[a-z:]+\}`|```\{|^:\w+:|^\([\w-]+\)=|\$\$ *\(eq-|data-glue|<span"
    assert re.findall(markup, joined(page, "markdown"), re.MULTILINE) == []
    machinery = r"(?<![.\w`])(?:check|glue)\(|import .*\b(?:check|glue)\b|scramble\(|^ *assert "
    assert re.findall(machinery, "\n".join(c.source for c in cells(page)), re.MULTILINE) == []
    assert all(set(cell.metadata) <= {"jupyter", "cellView"} for cell in cells(page))
    assert all(cell.source.strip() and not cell.get("outputs") for cell in cells(page))
    for link in re.findall(r"\]\((?!http)([^)]+\.\w+)\)", joined(page, "markdown")):
        assert ((notebooks.ROOT / page).parent / link).exists()
    nbformat.validate(student_notebook(page, PUBLISHED))


@pytest.mark.parametrize("page", [page for page in PAGES if page.endswith("exercises")])
def test_each_exercise_has_a_place_to_work_and_keeps_its_secrets(page):
    marks = ""
    for cell in cells(page):
        is_work = cell.cell_type == "code" or "write your answer" in cell.source
        marks += "E" * cell.source.count("### Exercise") + "w" * is_work
        marks += "h" * len(re.findall("<summary><b>(Hint|A stronger hint)", cell.source))
        marks += "S" * cell.source.startswith("<details>\n<summary><b>Solution")
    assert re.fullmatch("w+(Ew+hhSw*)+", marks)
    assert "<details open" not in joined(page, "markdown")
    keys = re.findall(r"^(\w+) = Answer", joined(page, "code"), re.MULTILINE)
    assert len(set(keys)) == len(keys) >= 2


def test_a_solution_needs_no_other_and_no_lesson_needs_a_check(tmp_path):
    for page in PAGES:
        code = joined(page, "code")
        for i, solution in enumerate(["", *solutions(page)]):
            blocks = re.findall(r"```python\n(.*?)\n```", solution, re.DOTALL)
            name = f"{re.sub('[/-]', '_', page)}_{i}.py"
            (tmp_path / name).write_text("\n".join([code, *blocks]), encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "--no-cache"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("page", PAGES)
def test_the_numbers_are_those_of_the_site(page, site):
    built = (site / f"{page}.html").read_text(encoding="utf-8")
    captions = re.findall(r'class="caption-number">\s*([^<]*?)\s*<', built)
    ours = [target for target in references.targets().values() if target.page == page]
    numbered = [f"{target.kind} {target.number}" for target in ours if target.kind]
    assert [html.unescape(c) for c in captions if c] == numbered
    text = joined(page, "markdown")
    assert [name for name in numbered if not re.search(rf"(\*\*|### ){name}\b", text)] == []
    assert re.findall(r'class="eqno">\(([\d.]+)\)', built) == re.findall(r"\\tag\{(.*?)\}", text)


def test_the_first_cell_installs_only_what_is_missing(monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "check_call", commands.append)
    published, unpublished = (
        student_notebook(PAGES[0], addresses).cells[0].source
        for addresses in (PUBLISHED, Addresses())
    )
    exec(published + "\n" + unpublished, {})
    assert commands == []
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    exec(published, {})
    assert "gldlib[plot,xlsx] @ git+https://github.com/owner/name" in commands[0]
    with pytest.raises(ModuleNotFoundError, match="Getting started"):
        exec(unpublished, {})


@pytest.mark.parametrize("addresses", [Addresses(), PUBLISHED])
def test_launch_buttons_need_a_repository(addresses, monkeypatch):
    monkeypatch.setattr(offers, "configured", lambda: addresses)
    lesson, index = {"header_buttons": []}, {"header_buttons": []}
    offers._add_launchers(None, "book/02-moments/data", "", lesson, None)
    offers._add_launchers(None, "book/02-moments/index", "", index, None)
    links = [button["url"] for group in lesson["header_buttons"] for button in group["buttons"]]
    assert index["header_buttons"] == []
    assert links == bool(addresses.repository) * [
        "https://colab.research.google.com/github/owner/name/blob/notebooks/02-moments/data.ipynb",
        "https://mybinder.org/v2/gh/owner/name/notebooks?urlpath=lab/tree/02-moments/data.ipynb",
    ]


def test_a_changed_copy_is_never_overwritten(tmp_path):
    names = ["a/same.ipynb", "a/changed.ipynb", "lost.ipynb"]
    assert copies.write(tmp_path, dict.fromkeys(names, b"old")) == []
    for name in ("a/changed.ipynb", "stranger.ipynb"):
        (tmp_path / name).write_bytes(b"my work")
    (tmp_path / "lost.ipynb").unlink()
    assert copies.write(tmp_path, dict.fromkeys(names, b"old")) == []
    newer = dict.fromkeys([*names, "stranger.ipynb"], b"new")
    assert copies.write(tmp_path, newer) == ["a/changed.ipynb", "stranger.ipynb"]
    (tmp_path / ".written.json").write_text("damaged")
    copies.write(tmp_path, newer)
    found = [(tmp_path / name).read_bytes() for name in newer]
    assert found == [b"new", b"my work", b"new", b"my work"]


def test_the_site_offers_them_singly_and_in_a_zip_with_the_wheel(site):
    (bundle,) = (site / "_downloads").rglob("gld-notebooks.zip")
    with zipfile.ZipFile(bundle) as archive:
        members = {name.split("/", 1)[1]: archive.read(name) for name in archive.namelist()}
    assert sum(name.endswith(".whl") for name in members) == 1
    listed = "".join(json.loads(members["contents.ipynb"])["cells"][0]["source"])
    for page in PAGES:
        name = f"{page.removeprefix('book/')}.ipynb"
        assert f"]({name})" in listed
        assert (site / "_sources" / "book" / name).read_bytes() == members[name]
        assert b":::" not in members[name]


def test_their_trial_refuses_what_a_student_would_not_have():
    refused = set(trial.refused_modules())
    assert refused >= {"pandas", "sphinx", "nbgrader", "tools"}
    assert refused.isdisjoint({"gldlib", "numpy", "ipywidgets", "mpmath", "PIL"})
