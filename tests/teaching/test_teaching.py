import base64

import matplotlib.pyplot as plt
import numpy as np
import pytest

from gldlib.teaching import Answer, Slider, Table, check, download, explore, glue


@pytest.mark.parametrize(
    ("computed", "printed", "options"),
    [
        (3.1416, "3.143", {}),
        (3.4, "3", {}),
        (1.26e-5, "1.24e-5", {}),
        (np.nan, "1.0", {"differs": "x"}),
        ([1.0, 2.0], "1.0", {}),
        ([1.0, 2.0], "1.0 3.0", {"differs": "one agrees"}),
        (1.0, "1.000", {"close": "it is exact"}),
        (1.1, "1.000", {"close": "it is far"}),
    ],
)
def test_check_fails(computed, printed, options):
    with pytest.raises(AssertionError):
        check(computed, printed, **options)


def test_an_exponent_that_cancels_the_decimals_is_not_exact(capsys):
    check(20238.8, "2.0239e4")
    assert capsys.readouterr().out == "✓ 2.0239e4\n"


def test_answers_do_not_give_themselves_away(capsys):
    answer = Answer(Answer.scramble("3.949"))
    for attempt in (..., 4, [1, 2], np.nan, 3.9492):
        answer.check(attempt)
    *wrong, right = capsys.readouterr().out.splitlines()
    assert right == "Correct."
    assert not any("Correct" in line or "3.9" in line for line in wrong)


def test_text_in_a_table_stays_text():
    html = Table(["<b>"], [["<script>"]], title="<i>")._repr_html_()
    assert not any(tag in html for tag in ("<b>", "<script>", "<i>"))


def test_a_download_carries_its_table_and_no_formula(monkeypatch):
    monkeypatch.delenv("GLDLIB_PLAIN")
    link = download(Table(["a", "b"], [["=1+1", -0.5]]), "t.csv")._repr_mimebundle_()["text/html"]
    assert base64.b64decode(link.split("base64,")[1].split('"')[0]) == b"a,b\n'=1+1,-0.5\n"


def test_glue_refuses_unformatted_floats():
    with pytest.raises(TypeError, match="format x first"):
        glue(x=0.1)


def draw(power):
    fig, ax = plt.subplots(figsize=(2, 1))
    ax.plot(np.linspace(0, 1) ** (1 / power))
    return fig


def test_a_widget_redraws_alone_and_shows_errors():
    first, second = (explore(draw, power=[1, 2, 0])._widget().children for _ in range(2))
    slider, errors, picture = first
    slider.value = 1
    assert bytes(picture.value) != bytes(second[2].value)
    slider.value = 2
    assert "ZeroDivisionError" in errors.value


def test_static_frames_are_complete_and_escaped(monkeypatch):
    monkeypatch.setenv("GLDLIB_STATIC", "1")
    explorer = explore(draw, alt='"><b>', power=Slider("<b>", [1, 2, 3], start=2))
    html = explorer._repr_mimebundle_()["text/html"]
    assert html.count("data:image/webp") == 4  # three frames and the one shown
    assert "<b>" not in html
    assert not plt.get_fignums()
