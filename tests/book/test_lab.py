"""Student notebooks in a real JupyterLab, used as a student would use them."""

import re

import pytest
from playwright.sync_api import expect

from tools import notebooks
from tools.student.addresses import Addresses
from tools.student.cells import student_notebook

TROUBLE = "[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror"


@pytest.fixture
def run_all(open_in_lab, tmp_path):
    def run(name):
        path = tmp_path / "student.ipynb"
        notebooks.write(student_notebook(f"book/{name}", Addresses()), path)
        page = open_in_lab(path)
        last = page.locator(".jp-CodeCell .jp-InputArea-prompt").last
        expect(last).to_have_text(re.compile(r"\[\d+\]"), timeout=120_000)
        return page

    return run


def test_a_lesson_reads_cleanly_and_its_explorer_moves(run_all):
    page = run_all("01-definition/sampling")
    picture = page.locator("img.widget-image")
    before = picture.get_attribute("src")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    expect(page.locator("mjx-container").first).to_be_visible()
    prose = "".join(page.locator(".jp-RenderedMarkdown").all_inner_texts())
    assert not re.search(r":::|\$|\{ref\}", prose)
    assert page.locator(TROUBLE).count() == 0


def test_an_exercise_from_a_slip_to_its_solution(run_all):
    page = run_all("02-moments/exercises")
    assert page.locator(TROUBLE).count() == 0
    assert "Correct." not in page.locator(".jp-Notebook").inner_text()

    cell = page.locator(".jp-CodeCell", has_text="mirror.check(")
    for attempt, verdict in [
        ("gl.GLD(3, 2, 1.5, 0.5).moments()", re.compile("Not yet. .*first")),
        ("gl.GLD(3, 2, 0.5, 1.5).moments()", "Correct."),
    ]:
        cell.locator(".cm-content").fill(f"mirror.check({attempt})")
        page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-OutputArea-output")).to_contain_text(verdict, timeout=60_000)

    for name in ("Hint", "A stronger hint", "Solution"):
        box = page.locator(f"details:has(summary b:text-is('{name}'))").first
        inside = box.locator("> :not(summary)").first
        expect(inside).to_be_hidden()
        box.locator("summary").first.click()
        expect(inside).to_be_visible()
