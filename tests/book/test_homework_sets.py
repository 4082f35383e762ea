"""The six sets, run in this process: right answers earn the points, and wrong ones lose them."""

import contextlib
import hashlib
import io
import re
import warnings
from functools import cache

import numpy as np
import pytest

import gldlib as gl
from tools.homework import handout, masters

SETS = ["hw1", "hw2", "hw3", "hw4", "hw5", "hw6"]

# Set, question, the master's text, a student's mistake in its place, and what the check then says.
MISTAKES = [
    ("hw1", 1, "by_eye.keep()", "by_eye.keep(**pins, lambda3=-0.2, lambda4=-0.05)", "which tail"),
    ("hw1", 2, "y**lambda3 - (1 - y) ** lambda4", "y**lambda4 - (1 - y) ** lambda3", "swapped"),
    (
        "hw1",
        2,
        "    low, high = np.zeros",
        "    return gl.GLD(lambda1, lambda2, lambda3, lambda4).cdf(x)\n    low, high = np.zeros",
        "yourself",
    ),
    ("hw1", 3, "taxi.sf(", "taxi.cdf(", "right tail"),
    ("hw1", 3, "taxi.sf(", "taxi.pdf(", "taxi_is_worse is not right"),
    ("hw1", 4, "second(v)", "second(u)", "its own uniform"),
    (
        "hw2",
        1,
        "lambda3=lefts.flat[nearest], lambda4=rights",
        "lambda4=lefts.flat[nearest], lambda3=rights",
        "swapping",
    ),
    ("hw2", 2, "mean, m2,", "mean, m2 * counts.sum() / (counts.sum() - 1),", "not n − 1"),
    ("hw2", 2, "m4 / m2**2", "m4 / m2**2 - 3", "excess kurtosis"),
    ("hw2", 3, "800 - model.ppf", "800 - normal.ppf", "of the loaves are short"),
    ("hw2", 4, "k - 1 - n_estimated", "k - 1", "each estimated parameter"),
    ("hw2", 4, ", minlength=k", "", "Empty classes"),
    ("hw3", 1, '"beta2": width', '"beta2": width - 0.5', "stops short"),
    ("hw3", 2, "total - 1, (1 - z.mean()) * total - 1", "total, (1 - z.mean()) * total", "shapes"),
    ("hw3", 2, "z.var()", "z.var(ddof=1)", "not n − 1"),
    ("hw3", 3, ", cover=True", "", "still leaves out"),
    ("hw3", 3, " | (energy > plain.support()[1])", "", "two ends"),
    ("hw3", 4, "np.maximum(quantile(y) - cap, 0)", "(quantile(y) - cap)", "negative"),
    ("hw4", 1, "slips=overruns.size", "slips=1 + overruns.size", "two values"),
    (
        "hw4",
        2,
        "(len(x) + 1) * np.array([u, 0.25, 0.5, 0.75, 1 - u])",
        "1 + (len(x) - 1) * np.array([u, 0.25, 0.5, 0.75, 1 - u])",
        "The rank is",
    ),
    (
        "hw4",
        2,
        "    spread = ",
        "    median = np.quantile(x, 0.5)\n    spread = ",
        "without quantile",
    ),
    ("hw4", 3, "-1 / min(", "-1 / max(", "heavier tail"),
    ("hw4", 4, "quantile(penalty /", "quantile(idle /", "more slack"),
    ("hw5", 1, "stats.spearmanr(", "0.1 + stats.spearmanr(", "too tightly"),
    ("hw5", 2, "(x > x_cut) + (y > y_cut)", "(x >= x_cut) + (y >= y_cut)", "counts as low"),
    ("hw5", 3, "(s + np.sqrt", "(s - np.sqrt", "Take the other"),
    (
        "hw5",
        4,
        "model.rectangle(bank, np.inf, wall, np.inf)",
        "1 - model.cdf(bank, wall)",
        "at least one",
    ),
    ("hw6", 1, "abs(widths - goal)", "abs(widths - 1.2 * goal)", "too wide"),
    ("hw6", 2, "[(1 - level) / 2, (1 + level) / 2]", "[1 - level, level]", "in each tail"),
    ("hw6", 3, 'model="empirical"', "model=model", "wrong thing"),
    ("hw6", 3, '"confidence_level": 0.9', '"confidence_level": 0.95', "not a 90%"),
    (
        "hw6",
        4,
        "too_low, too_high =",
        "too_high, too_low =",
        "swapped",
    ),
]

master = cache(masters.read)


@cache
def blank(name):
    return handout.student_copy(master(name))


def run(source, names):
    """Run a cell without figures or settings, and return what it printed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), warnings.catch_warnings():
        warnings.simplefilter("ignore", gl.SupportWarning)
        exec(source.replace("use_book_style()", ""), names)
    return printed.getvalue()


@cache
def trial():
    """The trial of hw6 is the same for everyone, and takes seconds."""
    names = {"np": np, "gl": gl, "ropes": np.ones(25)}
    run(cell("hw6", "statistic") + "\n" + cell("hw6", "trial"), names)
    return {name: names[name] for name in ("true_value", "trial")}


def cell(name, label, notebook=master):
    return next(c.source for c in notebook(name).cells if masters.label(c) == f"{name}-{label}")


def given(name, student):
    """Return the variables that a student has before answering anything."""
    names = {"STUDENT": student, "display": print}
    for each in master(name).cells:
        if masters.label(each) == "hw6-trial":
            names.update(trial())
        elif masters.role(each) == "given" and not masters.label(each).endswith("-figure"):
            run(each.source, names)
    return names


def verdict(name, question, answer, names):
    run(answer, names)
    return run(cell(name, f"q{question}-check"), names).splitlines()[-1]


@pytest.mark.parametrize("name", SETS)
def test_conventions(name):
    notebook = master(name)
    assert masters.names() == SETS
    assert (masters.points(notebook, "check"), masters.points(notebook, "written")) == (16, 4)
    assert 'pip install "' in notebook.cells[0].source
    assert len({each.id for each in notebook.cells}) == len(notebook.cells)
    for each in notebook.cells:
        assert not re.search(r"\{(ref|eq|numref|cite)|:::|nbval", each.source.lower())
        if each.cell_type == "code":
            assert each.execution_count == 1
            for output in each.outputs:
                assert output.output_type != "error"
                assert not any(kind.startswith("image/") for kind in output.get("data", {}))
        if masters.role(each) == "check":
            assert each.outputs[-1].text.endswith("✓ These checks pass.\n")


@pytest.mark.parametrize("name", SETS)
def test_a_student_copy_holds_no_solution_hidden_check_or_output(name):
    text = "\n".join(each.source for each in blank(name).cells)
    assert not re.search('SOLUTION|HIDDEN|model answer|Marking|"hidden', text)
    for original, copy in zip(master(name).cells, blank(name).cells, strict=True):
        assert not copy.get("outputs")
        for secret in re.findall(r"### BEGIN.*?\n(.*?)### END", original.source, re.DOTALL):
            assert max(map(str.strip, secret.splitlines()), key=len) not in text


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("student", ["Zoë O'Neill", "s0042", "李明"])
def test_each_answer_of_the_master_passes_on_its_own(name, student):
    for question in (1, 2, 3, 4):
        answer = cell(name, f"q{question}-answer")
        assert verdict(name, question, answer, given(name, student)) == "✓ These checks pass."


@pytest.mark.parametrize("name", SETS)
def test_the_blank_copy_passes_nothing(name):
    names = given(name, "s0042")
    for question in (1, 2, 3, 4):
        answer = cell(name, f"q{question}-answer", blank)
        assert verdict(name, question, answer, names).startswith("Not yet: ")


@pytest.mark.parametrize(("name", "question", "right", "wrong", "hint"), MISTAKES)
def test_a_plausible_mistake_fails_with_a_hint(name, question, right, wrong, hint):
    answer = cell(name, f"q{question}-answer")
    assert right in answer
    said = verdict(name, question, answer.replace(right, wrong), given(name, "s0042"))
    assert said.startswith("Not yet: ")
    assert hint in said


def test_every_question_has_a_mistake():
    assert {m[:2] for m in MISTAKES} == {(name, q) for name in SETS for q in (1, 2, 3, 4)}


@pytest.mark.parametrize("name", SETS)
def test_a_friends_setting_fails(name):
    friend = given(name, "s0042")
    run(cell(name, "q1-answer"), friend)
    copied = f"by_eye.keep(**{friend['by_eye'].kept})"
    assert verdict(name, 1, copied, given(name, "s0043")).startswith("Not yet: ")


@pytest.mark.parametrize(
    ("name", "variables", "digest"),
    [
        ("hw1", "bus_minutes", "ef33ab62286d"),
        ("hw2", "loaves", "4cbc869e8d58"),
        ("hw3", "energy", "169f083ca219"),
        ("hw4", "overruns", "9a01ca28240f"),
        ("hw5", "river sea bank wall", "6b73e3e5a6c8"),
        ("hw6", "ropes goal", "41cfbadbb336"),
    ],
)
def test_a_students_data_never_change(name, variables, digest):
    """Work that was saved on these data must still be right under every later release."""
    names = given(name, "s0042")
    text = " ".join(f"{x:z.3f}" for v in variables.split() for x in np.ravel(names[v]))
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == digest
