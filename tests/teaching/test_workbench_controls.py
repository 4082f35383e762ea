import datetime
import html
import io
import re

import numpy as np
import openpyxl
import pytest

import gldlib as gl
from gldlib.fitting.front import METHODS
from gldlib.teaching import Workbench, report

CADMIUM = gl.datasets.load("cadmium")
AWKWARD = r"""<b>$\cost$</b> '); 1/0 #"""


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.setattr(report.Report, "compare", lambda *_: None)  # drawing is the slow part
    return Workbench()


def choose(bench, **choices):
    for name, value in choices.items():
        bench._controls[name.replace("compare", "compare with")].value = value
    return bench._output.value


def upload(bench, name, raw):
    when = datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)
    file = {"name": name, "type": "", "size": len(raw), "last_modified": when}
    return choose(bench, upload=[{**file, "content": memoryview(raw)}])


def rebuilt(page):
    """Run the Python on show, and check that its two ways to the model agree."""
    code = html.unescape(re.search("<pre[^>]*>(.*)</pre>", page, re.DOTALL)[1])
    exec(code, names := {})
    assert names["model"] == names["saved"]
    return names["data"], names["model"]


@pytest.mark.filterwarnings("ignore::gldlib.SupportWarning")
@pytest.mark.parametrize("method", METHODS)
def test_the_code_rebuilds_the_fit_of_every_method(bench, method):
    assert rebuilt(choose(bench, method=method))[1] == gl.fit(CADMIUM, method).best


def test_the_code_follows_the_column_family_cover_and_candidate(bench):
    choose(bench, data="twins", column="twin_2", method="moments", family="egld", cover=True)
    expected = gl.fit(gl.datasets.load("twins", "twin_2"), "moments", "egld", cover=True)
    assert rebuilt(choose(bench, candidate=1))[1] == expected.candidates[1]
    assert "fit.best" in choose(bench, method="percentiles")  # which has no family "egld"


@pytest.mark.filterwarnings("ignore::gldlib.SkippedCellsWarning")
def test_an_ambiguous_upload_is_settled_step_by_step(bench, tmp_path, monkeypatch):
    rows = "".join(f"{i};{x:.3f}\n".replace(".", ",") for i, x in enumerate(CADMIUM))
    raw = f"id;Größe\n{rows}43;lost\n44;oops\n".encode("cp1252")
    assert "choose one with column=" in upload(bench, "it's.csv", raw)
    assert "Line 45 " in choose(bench, column="Größe")
    assert bench._options.selected_index == 0
    assert "like 1-3, 12" in choose(bench, missing="lost", skip_lines="last")
    assert "decimal=" in choose(bench, skip_lines="46-47", column="Größe")
    page = choose(bench, decimal=",")
    assert "skipped 1 empty or missing" in page
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_bytes(raw)
    data, model = rebuilt(page)
    assert np.array_equal(data, CADMIUM)
    assert model == gl.fit(CADMIUM).best
    assert "(1.5, 2.25, 3)" in upload(bench, "it's.csv", b"1.5\n2.25\n3\n")


def test_sheets_and_columns_with_the_same_name(bench):
    book = openpyxl.Workbook()
    book.active.append([5])
    second = book.create_sheet("second")
    for row in [("w", "W"), *zip(CADMIUM, -CADMIUM)]:
        second.append(row)
    book.save(buffer := io.BytesIO())
    assert "sheet=" in upload(bench, "book.xlsx", buffer.getvalue())
    assert "(-11.9, " in choose(bench, sheet="second", column=1)
    assert "(1, 2)" in upload(bench, "next.csv", b"w\n1\n2\n")


def test_a_failure_is_a_sentence_and_leaves_no_stale_fit(bench):
    for raw, sentence in [(b"", "No numbers were found"), (b"w\n" + b"2\n" * 9, "is constant")]:
        page = upload(bench, "bad.csv", raw)
        assert sentence in page
        assert "<table" not in page
        assert "<pre" not in page


def test_names_stay_text_in_the_page_the_plot_and_the_code(tmp_path):
    path = tmp_path / "a'b $x$ &amp;.csv"
    path.write_text(f"{AWKWARD}\t体重\n" + "".join(f"{x}\tyes\n" for x in CADMIUM), "utf-8")
    page = Workbench(path)._output.value
    assert "<b>$" not in page
    assert "<img" in page  # as mathtext the name would not parse
    assert np.array_equal(rebuilt(page)[0], CADMIUM)


def test_a_comparison_tabulates_both_fits_of_a_histogram():
    page = choose(Workbench(), data="friction_histogram", compare="percentiles")
    other = gl.fit(gl.datasets.load("friction_histogram"), "percentiles").best
    assert f"<td>{other.ppf(0.99):.5g}</td>" in page
    assert "<img" in page


def test_the_site_gets_a_still(monkeypatch):
    bench = Workbench()
    assert "application/vnd.jupyter.widget-view+json" in bench._repr_mimebundle_()
    monkeypatch.setenv("GLDLIB_STATIC", "1")
    bundle = bench._repr_mimebundle_()
    assert set(bundle) == {"text/plain", "text/html", "image/png"}
    assert rebuilt(bundle["text/html"])[1] == gl.fit(CADMIUM).best
