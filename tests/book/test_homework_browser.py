"""A student copy in a real JupyterLab, and what the built site offers and withholds."""

import json
import re

from playwright.sync_api import expect

from tools import notebooks
from tools.homework import autograde, downloads, handout, identity, masters, submissions


def command(page, name):
    page.evaluate(f"jupyterapp.commands.execute('{name}').then(() => null)")


def run_cell(page, label):
    page.evaluate(
        """label => {
            const notebook = jupyterapp.shell.currentWidget.content;
            notebook.deselectAll();
            notebook.activeCellIndex = notebook.widgets.findIndex(c => c.model.id === label);
        }""",
        label,
    )
    command(page, "notebook:run-cell")


def test_a_slider_setting_is_saved_survives_a_restart_and_is_graded(open_in_lab, tmp_path):
    master = masters.read("hw4")
    copy = handout.student_copy(master)
    copy.cells[1].source = 'STUDENT = "s0042"'
    notebooks.write(copy, tmp_path / "s0042.ipynb")
    page = open_in_lab(tmp_path / "s0042.ipynb")  # runs it all, outside the checkout
    outputs = page.locator(".jp-OutputArea-output")
    expect(outputs.filter(has_text="Not yet")).to_have_count(4, timeout=60_000)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

    n = int(re.search(r"holds (\d+) jobs", outputs.filter(has_text="jobs, from").inner_text())[1])
    slips = (n + 1) // 10 - 1
    readout = page.locator(".widget-readout")
    picture = page.locator("img.widget-image")
    # A widget holds back its newest value while the kernel is busy, and a cell can overtake it.
    # A new picture shows that the kernel has the value.
    for _ in range(slips):
        before = picture.get_attribute("src")
        page.locator(".noUi-handle").press("ArrowRight")
        expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    expect(readout).to_have_text(str(slips))
    kept = f"by_eye.keep(slips={slips})"
    run_cell(page, "hw4-q1-answer")
    expect(page.locator(".cm-content", has_text=kept)).to_have_count(1, timeout=60_000)

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    command(page, "notebook:clear-all-cell-outputs")
    command(page, "notebook:run-all-cells")
    expect(outputs.filter(has_text="These checks pass")).to_have_count(1, timeout=60_000)
    expect(readout).to_have_text(str(slips), timeout=60_000)
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")

    files, _ = downloads.read(tmp_path / "work")
    ((saved,),) = identity.identify(files, submissions.Reader("hw4", master), None)
    assert saved.work.notes == []
    (result,) = autograde.grade_all([[saved]], seconds=60, jobs=1)
    assert [verdict.score for verdict in result.verdicts] == [4, 0, 0, 0]


def test_the_site_offers_the_student_copies(site):
    folder = site / "book" / "homework"
    page = (folder / "index.html").read_text(encoding="utf-8")
    for name in masters.names():
        assert f'href="{name}.ipynb"' in page
        assert notebooks.read(folder / f"{name}.ipynb") == handout.student_copy(masters.read(name))


def test_the_site_holds_no_solution(site):
    secrets = {"BEGIN SOLUTION", "HIDDEN TESTS", "A model answer"}
    for name in masters.names():
        for cell in masters.read(name).cells:
            for region in re.findall(r"### BEGIN.*?\n(.*?)### END", cell.source, re.DOTALL):
                if len(line := max(map(str.strip, region.splitlines()), key=len)) > 50:
                    secrets |= {line, json.dumps(line)[1:-1]}
    for path in site.rglob("*"):
        if path.suffix in (".html", ".ipynb", ".js", ".md", ".txt") and "_static" not in path.parts:
            text = path.read_text(encoding="utf-8")
            assert [secret for secret in secrets if secret in text] == [], path
    assert not re.search(r"homework/hw\d", (site / "searchindex.js").read_text(encoding="utf-8"))
