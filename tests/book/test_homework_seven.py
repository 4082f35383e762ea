"""Homework 7, run in this process: each kind of awkward data, and what each mistake costs."""

import hashlib

import pytest

from tests.book.homework_cells import blank, cell, master, run

STUDENTS = {
    "detection limit": "s0051",
    "true zeros": "s0049",
    "saturation": "s0042",
    "two humps": "s0043",
}
FLOOR, ZEROS, CEILING, HUMPS = STUDENTS
KEEP = "by_eye.keep(width=20, line=place)"
FIT = "model = gl.fit("
CALL = "estimate, low, high = gl."

# Kind, question, the master's text, a mistake in its place, the hint, and the points that remain.
MISTAKES = [
    (FLOOR, 1, "line=place", "line=place + 50", "not on the trouble", 3),
    (HUMPS, 1, "line=place", "line=200", "not on the trouble", 3),
    (ZEROS, 1, KEEP, f"{KEEP}; count = count / 200", "not a share", 3),
    (FLOOR, 1, KEEP, f"{KEEP}; count = np.sum(litres < place + 20)", "not a whole bar", 3),
    (HUMPS, 1, "litres > place", "litres < place", "above your line", 3),
    (FLOOR, 1, KEEP, f"{KEEP}; kind = 'true zeros'", "does not agree", 2),
    (CEILING, 1, KEEP, "count = ...", "needs evidence", 0),
    (HUMPS, 1, KEEP, "by_eye.keep(width=200, line=_top); count = 0", "needs evidence", 0),
    (FLOOR, 2, "d.logpdf(exact).sum()", "d.logpdf(exact).mean()", "average", 3),
    (FLOOR, 2, "return d", "return -2 * (at_floor + at_ceiling) + d", "at the floor", 1),
    (
        FLOOR,
        2,
        "d.logpdf(exact).sum() + at_floor +",
        "-d.logpdf(exact).sum() - at_floor -",
        "minus",
        3,
    ),
    (FLOOR, 2, "d.logcdf(floor)", "d.logpdf(floor)", "treat them as exact", 2.5),
    (FLOOR, 2, "d.logcdf(floor)", "d.cdf(floor)", "logarithm", 2.5),
    (FLOOR, 2, "x > floor", "x >= floor", "no density as well", 2.5),
    (FLOOR, 2, "x < ceiling", "x <= ceiling", "no density as well", 2.5),
    (FLOOR, 2, "d.logsf(", "d.logcdf(", "wrong tail", 2.5),
    (FLOOR, 2, "np.sum(x == ceiling)", "np.any(x == ceiling)", "not only one", 2.5),
    (FLOOR, 2, " + at_floor + at_ceiling", "", "left them out", 1),
    (FLOOR, 2, "return d", "return 0\n    d", "not right", 0),
    (
        FLOOR,
        2,
        "return d",
        "return {3: -17.16341, 5: -21.41727}.get(len(x), -26.30917)\n    d",
        "other",
        0,
    ),
    (FLOOR, 2, "return d", "gl.GLD(0, 1, 1, 1)\n    return d", "yourself", 0),
    (FLOOR, 3, FIT, f"data = litres; {FIT}", "left-censored", 2),
    (FLOOR, 3, FIT, f"data = litres[data.exact]; {FIT}", "all 200 days", 2),
    (FLOOR, 3, "gl.fit(data,", "gl.fit(litres,", "gl.fit(data, **options)", 2),
    (CEILING, 3, FIT, f"data, options['atom'] = litres, litres.max(); {FIT}", "right-censored", 2),
    (HUMPS, 3, '{"support": (0, None)}', "{}", "negative", 3),
    (ZEROS, 3, FIT, f"options['parts'] = 2; {FIT}", "no atom or part", 2),
    (HUMPS, 3, '["parts"] = 2', '["parts"] = 1', "two parts", 2),
    (ZEROS, 3, "model.sf(", "model.cdf(", "above 600", 3),
    (ZEROS, 3, "model.sf(", "100 * model.sf(", "percentage", 3),
    (FLOOR, 4, ", confidence_level=0.9", "", "95% interval", 2),
    (FLOOR, 4, "known, 0.95", "known, 0.9", "That is Q(0.9)", 3),
    (ZEROS, 4, "known, 0.95", "known, 0.05", "That is Q(0.05)", 2),
    (ZEROS, 4, ", **told", "", "ignores the trouble", 3),
    (CEILING, 4, CALL, f"known, told = litres, {{}}; {CALL}", "ignores the trouble", 1),
    (ZEROS, 4, "tanks > high", "tanks > estimate - 50", "above the upper limit", 3),
    (ZEROS, 4, "tanks < low", "tanks < high", "below the lower limit", 3),
    (CEILING, 4, "too_small = t", "estimate, low = 0, 0\ntoo_small = t", "above the median", 0),
]

# Right answers that are not the master's.
VARIANTS = [
    (FLOOR, 3, FIT, f"data = gl.Censored(data.low.clip(0), data.high); {FIT}"),
    (ZEROS, 3, '{"support": (0, None)}', "{}"),
    (HUMPS, 3, FIT, f"data = sorted(litres); {FIT}"),
    (FLOOR, 4, "**told", "rng=7, **told"),
    (CEILING, 4, "tanks[tanks > high]", "[]"),
]


def given(student):
    names = {"STUDENT": student, "display": print}
    for label in ("setup", "data", "sliders"):
        run(cell("hw7", label), names)
    return names


def attempt(names, question, right="", wrong="", notebook=master):
    """Answer with `wrong` in place of `right`. Return the points, and what the check said."""
    answer = cell("hw7", f"q{question}-answer", notebook)
    assert right in answer
    run(answer.replace(right, wrong), names)
    said = run(cell("hw7", f"q{question}-check"), names)
    assert sum(points for _, points, _ in names["check"].steps) == 4
    return sum(points for _, points, fault in names["check"].steps if not fault), said


def before(kind, question):
    """The variables of a student who has the earlier questions right that this one builds on."""
    names = given(STUDENTS[kind])
    for earlier in {3: [1], 4: [1, 3]}.get(question, []):
        run(cell("hw7", f"q{earlier}-answer"), names)
    return names


@pytest.mark.parametrize("kind", STUDENTS)
def test_each_answer_of_the_master_earns_full_marks_on_its_own(kind):
    for question in (1, 2, 3, 4):
        names = given(STUDENTS[kind])
        points, said = attempt(names, question)
        assert (names["_kind"], points) == (kind, 4)
        assert said.endswith("✓ These checks pass.\n")


@pytest.mark.parametrize("kind", STUDENTS)
def test_the_blank_copy_earns_nothing_and_raises_nothing(kind):
    names = given(STUDENTS[kind])
    for question in (1, 2, 3, 4):
        points, said = attempt(names, question, notebook=blank)
        assert points == 0
        assert said.startswith("Not yet: ")


@pytest.mark.parametrize(("kind", "question", "right", "wrong", "hint", "score"), MISTAKES)
def test_a_mistake_gets_its_hint_and_its_score(kind, question, right, wrong, hint, score):
    points, said = attempt(before(kind, question), question, right, wrong)
    assert hint in said
    assert points == score


@pytest.mark.parametrize(("kind", "question", "old", "new"), VARIANTS)
def test_another_right_answer_passes(kind, question, old, new):
    assert attempt(before(kind, question), question, old, new)[0] == 4


def test_a_wrong_diagnosis_is_charged_once():
    names = given(STUDENTS[CEILING])
    assert attempt(names, 1, KEEP, f"{KEEP}; kind = 'two humps'")[0] == 2
    assert attempt(names, 3, FIT, f"data, options['parts'] = litres, 2; {FIT}")[0] == 4
    assert attempt(names, 4, "_treated(_kind)", "data, options")[0] == 4


@pytest.mark.parametrize(
    ("kind", "digest"),
    [
        (FLOOR, "1e100c38c928"),
        (ZEROS, "bc761092b29d"),
        (CEILING, "4e019ff0d01d"),
        (HUMPS, "bb862bd111f3"),
    ],
)
def test_a_students_data_never_change(kind, digest):
    """Work that was saved on these data must still be right under every later release."""
    text = " ".join(f"{x:z.3f}" for x in given(STUDENTS[kind])["litres"])
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == digest
