"""The sets, run in this process: right answers earn the points, and a slip costs its own step."""

import copy
import hashlib
import re
from functools import cache

import numpy as np
import pytest

import gldlib as gl
from tests.book.homework_cells import blank, cell, master, run
from tools.homework import masters

SETS = ["hw1", "hw2", "hw3", "hw4", "hw5", "hw6"]

# For each question: the master's text, a student's slip in its place, the hint, and the score.
MISTAKES = {
    ("hw1", 1): [
        (
            "by_eye.keep()",
            "k = by_eye.kept; by_eye.keep(**placed, lambda3=k['lambda4'], lambda4=k['lambda3'])",
            "which tail",
            3,
        ),
        ("by_eye.keep()", "by_eye.keep(**by_eye.kept | {'median': 25})", "off the table", 3),
        ("by_eye.keep()", "by_eye.keep(**by_eye.kept | {'lambda4': -0.3})", "miss at 99%", 2),
    ],
    ("hw1", 2): [
        ("y**lambda3 - (1 - y) ** lambda4", "y**lambda4 - (1 - y) ** lambda3", "swapped", 3),
        ("/ lambda2", "* lambda2", "inverse scale", 3),
        ("/ lambda2", "/ abs(lambda2)", "negative λ₂", 3),
        ("return (low", "return 1 - (low", "longer than x", 3),
        ("range(40)", "range(12)", "forty times", 3),
        ("range(40)", "range(27)", "forty times", 3),
    ],
    ("hw1", 3): [
        ("tram.support()[1]", "tram.ppf(0.999)", "very end", 3),
        ("taxi.sf(", "taxi.cdf(", "right tail", 3),
        ("taxi.sf(", "taxi.pdf(", "density", 3),
        ("taxi.sf(", "100 * taxi.sf(", "percentage", 3),
        ("taxi.sf(worst_tram)", "round(taxi.sf(worst_tram), 2)", "rounded", 3),
        ("taxi.sf(worst_tram)", "np.mean(taxi.rvs(999, rng=1) > worst_tram)", "simulation", 3),
        ("= brentq", "= 100 * brentq", "percentage", 2),
    ],
    ("hw1", 4): [
        ("second(v)", "second(u)", "its own uniform", 2),
        ("np.quantile", "np.percentile", "per cent", 2),
        ("first(u) + second(v), probability", "first(u) + second(v), 0.75", "probability given", 0),
    ],
    ("hw2", 1): [
        (
            "lambda3=lefts.flat[nearest], lambda4=rights",
            "lambda4=lefts.flat[nearest], lambda3=rights",
            "swapping",
            3,
        ),
    ],
    ("hw2", 2): [
        ("mean, m2,", "mean, m2 * counts.sum() / (counts.sum() - 1),", "not n − 1", 3),
        ("    return", "    m2 *= sum(counts) / (sum(counts) - 1)\n    return", "not n − 1", 3),
        ("** k, weights=counts)", "** k, weights=counts) / (1 - 1 / sum(counts))", "n − 1", 3),
        ("np.average(values, weights=counts)", "values.mean()", "by its count", 3),
        ("m4 / m2**2", "m4 / m2**2 - 3", "excess kurtosis", 3),
    ],
    ("hw2", 3): [
        ("model.cdf(800)", "round(model.cdf(800), 2)", "rounded", 3),
        ("model.cdf(800)", "np.mean(loaves < 800)", "in the sample", 3),
        ("model.cdf(800)", "100 * model.cdf(800)", "percentage", 3),
        ("model.cdf(800)", "model.sf(800)", "left tail", 3),
        ("model.cdf(800)", "model.pdf(800)", "density", 3),
        ("model.cdf(800)", "normal.cdf(800)", "from the normal", 3),
        ("max(d.params[2:]) < 1", "max(d.params[2:]) > 1", "between 0 and 1", 3),
        ("800 - model.ppf", "800 - normal.ppf", "from the normal", 3),
        ("800 - model.ppf(0.01)", "round(800 - model.ppf(0.01))", "rounded", 3),
        ("800 - ", "-800 + ", "wrong sign", 3),
    ],
    ("hw2", 4): [
        ("k - 1 - n_estimated", "k - 1", "each estimated parameter", 3),
        (", minlength=k", "", "Empty classes", 3),
        (" ** 2 / expected", " ** 2", "by E", 2),
        (" ** 2 / expected", " ** 2 / observed", "not the observed", 2),
        (
            'np.bincount(np.searchsorted(cuts, x, side="right"), minlength=k)',
            "np.diff(np.searchsorted(x, [-99, *cuts, 99]))",
            "unsorted",
            1,
        ),
    ],
    ("hw3", 1): [
        ("by_eye.keep()", "by_eye.keep(**by_eye.kept | {'beta2': width - 0.5})", "stops short", 3),
    ],
    ("hw3", 2): [
        ("total - 1, (1 - z.mean()) * total - 1", "total, (1 - z.mean()) * total", "shapes", 2),
        ("z.var()", "z.var(ddof=1)", "not n − 1", 2),
        ("(high - low)", "high", "high − low", 2),
    ],
    ("hw3", 3): [
        (", cover=True", "", "still leaves out", 2),
        ('method="moments", family="gbd", cover', 'family="gbd", cover', "method of moments", 2),
        ('family="gbd")', 'family="gbd", cover=True)', "do not ask it to cover", 3),
        (" | (energy > plain.support()[1])", "", "two ends", 3),
        ("np.sum(", "np.mean(", "not a share", 3),
        ("np.sum(", "1 + np.sum(", "unrounded ends", 3),
    ],
    ("hw3", 4): [
        ("np.maximum(quantile(y) - cap, 0)", "(quantile(y) - cap)", "negative", 2),
        (".mean()", ".sum()", "the sum", 2),
        ("(np.arange(pieces) + 0.5) / pieces", "np.linspace(0, 1, pieces)", "midpoints", 2),
    ],
    ("hw4", 1): [
        ("slips=overruns.size", "slips=1 + overruns.size", "two values", 2),
        ("slips=overruns.size", "slips=-2 + overruns.size", "more than that", 0),
    ],
    ("hw4", 2): [
        ("(len(x) + 1) *", "1 + (len(x) - 1) *", "not 1 + (n − 1)p", 3),
        ("(len(x) + 1) *", "len(x) *", "not np", 3),
        ("np.arange(1, len(x) + 1)", "np.arange(len(x))", "index r − 1", 3),
        ("np.sort(x)", "x", "Sort the values", 3),
        ("[u, 0.25, 0.5, 0.75, 1 - u]", "[0.1, 0.25, 0.5, 0.75, 0.9]", "the u that is given", 3),
        ("    spread = ", "    median = np.quantile(x, 0.5)\n    spread = ", "without quantile", 0),
    ],
    ("hw4", 3): [
        ("-1 / min(", "-1 / max(", "heavier tail", 3),
        ("d.region == 4", "d.region == 6", "in Region 6", 2),
        ("model.ppf(0.99)", "model.ppf(0.01)", "right tail", 3),
        ("model.ppf(0.99)", "np.quantile(overruns, 0.99)", "not from the sample", 3),
    ],
    ("hw4", 4): [
        ("quantile(penalty /", "quantile(idle /", "more slack", 2),
        (".mean()", ".sum()", "the total", 2),
        ("penalty * (x - slack)", "7 * (x - slack)", "arguments given", 2),
    ],
    ("hw5", 1): [
        ("stats.spearmanr(", "0.1 + stats.spearmanr(", "too tightly", 0),
        ("stats.spearmanr(", "-0.02 + stats.spearmanr(", "too loosely", 2),
    ],
    ("hw5", 2): [
        ("(x > x_cut) + (y > y_cut)", "(x >= x_cut) + (y >= y_cut)", "counts as low", 2),
        (" + 0.5", "", "Add a half", 2),
        ("np.sqrt(np.sum(1 / counts))", "np.sum(1 / counts)", "the variance", 2),
    ],
    ("hw5", 3): [
        (
            "2 * psi * p * q / (s + np.sqrt",
            "p * q if psi == 1 else 2 * psi * p * q / (s - np.sqrt",
            "Take the other",
            3,
        ),
        ("return 2", "return p + q - 2", "at least one", 3),
        ("    s = ", "    psi += 0 / (psi - 1)\n    s = ", "divide by Ψ − 1", 3),
    ],
    ("hw5", 4): [
        (
            "model.rectangle(bank, np.inf, wall, np.inf)",
            "1 - model.cdf(bank, wall)",
            "at least one",
            3,
        ),
        (
            "model.rectangle(bank, np.inf, wall, np.inf)",
            "np.mean((river > bank) & (sea > wall))",
            "counting storms",
            3,
        ),
        (
            "model.x.sf(bank) * model.y.sf(wall)",
            "round(model.x.sf(bank) * model.y.sf(wall), 3)",
            "rounded",
            3,
        ),
        ("flood / model.x.sf(bank)", "flood / model.y.sf(wall)", "on the river", 3),
        ("flood / model", "100 * flood / model", "percentage", 3),
        ('"moments"', '"lmoments"', "method of moments", 3),
    ],
    ("hw6", 1): [
        ("abs(widths - goal)", "abs(widths - 1.2 * goal)", "too wide", 0),
        ("abs(widths - goal)", "abs(widths - 1.06 * goal)", "too wide", 2),
    ],
    ("hw6", 2): [
        ("[(1 - level) / 2, (1 + level) / 2]", "[1 - level, level]", "in each tail", 2),
        ("ddof=1", "", "N − 1", 2),
        ("in u]", "in u.T]", "not a column", 2),
        ("statistic(quantile(row))", "quantile(statistic(row))", "to a row first", 2),
    ],
    ("hw6", 3): [
        ('model="empirical"', "model=model", "wrong thing", 3),
        ('"confidence_level": 0.9', '"confidence_level": 0.95', "not a 90%", 3),
        ('"moments"', '"lmoments"', "method of moments", 3),
    ],
    ("hw6", 4): [
        ("too_low, too_high =", "too_high, too_low =", "swapped", 2),
        ("] < truth", "] <= truth", "Count each interval", 2),
        ("len(intervals)", "8", "number of intervals", 2),
    ],
}

# For each function: what a student might return without doing the work.
TRIVIAL = {
    "chance_within": ["0 * x", "1.0 * (x > lambda1)"],
    "allowance": ["0", "first(probability) + second(probability)"],
    "tally_moments": ["0, 0, 0, 0", "0, 1, 0, 3"],
    "chi_square": ["0, 0", "len(x), k"],
    "gbd_with_ends": ["0, 0", "-0.5, -0.5"],
    "daily_waste": ["0", "cap"],
    "pin_statistics": ["0, 0, 0, 0", "1, 1, 1, 1"],
    "average_cost": ["0", "x.mean()"],
    "best_slack": ["0", "quantile(0.5)"],
    "odds_ratio": ["1, 0", "1, 1"],
    "both_over": ["0", "p * q", "p * q * psi"],
    "generalized_bootstrap": ["0, 0, 0", "1, 0, 1"],
    "verdict": ["0, 0, 0, 0", "0, 1, 0, 0", "0.05, 0.9, 0.05, 0.03"],
}


@cache
def trial():
    """The trial of hw6 is the same for everyone, and takes seconds."""
    names = {"np": np, "gl": gl, "ropes": np.ones(25)}
    run(cell("hw6", "statistic") + "\n" + cell("hw6", "trial"), names)
    return {name: names[name] for name in ("true_value", "trial")}


@cache
def _given(name, student):
    names = {"STUDENT": student, "display": print}
    for each in master(name).cells:
        if masters.label(each) == "hw6-trial":
            names.update(trial())
        elif masters.role(each) == "given" and not masters.label(each).endswith("-figure"):
            run(each.source, names)
    return names


def given(name, student="s0042"):
    """Return the variables that a student has before answering anything."""
    names = _given(name, student)
    return names | {"by_eye": copy.copy(names["by_eye"])}


def answered(name, question, answer, student="s0042"):
    names = given(name, student)
    run(answer, names)
    return names


def checked(name, question, names, notebook=master):
    """Run the grader's check, or with `blank` the student's. Return the score and the output."""
    said = run(cell(name, f"q{question}-check", notebook), names)
    steps = names["_check"].steps
    assert 2 <= len(steps) <= 4
    assert sum(points for _, points, _ in steps) == 4
    for _, _, fault in steps:
        assert not re.search(r"Error: |is not right\.($| Look at)", fault)
    return sum(points for _, points, fault in steps if not fault), said


def functions(name, question):
    return re.findall(r"^def (\w+)(\(.*\)):", cell(name, f"q{question}-answer"), re.MULTILINE)


QUESTIONS = [(name, question) for name in SETS for question in (1, 2, 3, 4)]
FUNCTIONS = [pair for pair in QUESTIONS if functions(*pair)]


@pytest.mark.parametrize("name", SETS)
def test_conventions(name):
    notebook = master(name)
    assert name in masters.names()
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
            assert "✓ These checks pass.\nSTUDENT is empty" in each.outputs[-1].text
            assert each.metadata.nbgrader.points == 4


@pytest.mark.parametrize("name", SETS)
def test_a_student_copy_holds_no_solution_hidden_check_or_output(name):
    text = "\n".join(each.source for each in blank(name).cells)
    assert not re.search('SOLUTION|HIDDEN|model answer|Marking|"hidden', text)
    for original, handed in zip(master(name).cells, blank(name).cells, strict=True):
        assert not handed.get("outputs")
        for secret in re.findall(r"### BEGIN.*?\n(.*?)### END", original.source, re.DOTALL):
            assert max(map(str.strip, secret.splitlines()), key=len) not in text


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize(
    ("student", "notebook"), [("Zoë O'Neill", master), ("s0042", blank), ("李明", master)]
)
def test_each_answer_of_the_master_passes_on_its_own(name, student, notebook):
    for question in (1, 2, 3, 4):
        names = answered(name, question, cell(name, f"q{question}-answer"), student)
        before = dict(names)
        score, said = checked(name, question, names, notebook)
        assert (score, said.splitlines()[-1]) == (4, "✓ These checks pass.")
        assert all(key.startswith("_") or names[key] is before.get(key) for key in names)


@pytest.mark.parametrize(("name", "question"), QUESTIONS)
def test_the_blank_copy_earns_nothing(name, question):
    for notebook in (blank, master):
        names = answered(name, question, cell(name, f"q{question}-answer", blank))
        score, said = checked(name, question, names, notebook)
        assert (score, said[:9]) == (0, "Not yet: ")


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("student", ["Zoë O'Neill", "s0042", "李明"])
def test_the_sliders_start_position_earns_nothing(name, student):
    names = given(name, student)
    sliders = names["by_eye"]
    sliders._kept = sliders._start
    assert checked(name, 1, names)[0] == 0


@pytest.mark.parametrize(
    ("name", "question", "right", "wrong", "hint", "score"),
    [(*question, *mistake) for question, mistakes in MISTAKES.items() for mistake in mistakes],
)
def test_the_visible_check_names_a_slip_that_is_charged_once(
    name, question, right, wrong, hint, score
):
    answer = cell(name, f"q{question}-answer")
    assert right in answer
    with np.errstate(divide="ignore", invalid="ignore"):
        names = answered(name, question, answer.replace(right, wrong))
        for notebook in (blank, master):
            earned, said = checked(name, question, names, notebook)
            assert said.startswith("Not yet: ")
            assert hint in said
            assert earned == score, said


def test_every_question_has_a_mistake():
    assert list(MISTAKES) == QUESTIONS


@pytest.mark.parametrize(("name", "question"), FUNCTIONS)
def test_a_trivial_function_earns_nothing(name, question):
    found = functions(name, question)
    for values in zip(*(TRIVIAL[function] for function, _ in found)):
        answer = "\n".join(f"def {f}{a}: return {v}" for (f, a), v in zip(found, values))
        assert checked(name, question, answered(name, question, answer))[0] == 0, answer


@pytest.mark.parametrize(("name", "question"), FUNCTIONS)
def test_the_visible_numbers_hard_coded_earn_nothing(name, question):
    def remembering(function):
        def recall(*arguments):
            key = repr([a for a in arguments if not callable(a)])
            if is_learning:
                known[key] = function(*arguments)
            return known.get(key, next(iter(known.values())))

        known = {}
        return recall

    names = answered(name, question, cell(name, f"q{question}-answer"))
    names.update({f: remembering(names[f]) for f, _ in functions(name, question)})
    is_learning = True
    assert checked(name, question, names, blank)[0] == 4
    is_learning = False
    assert checked(name, question, names)[0] == 0


@pytest.mark.parametrize(("name", "question"), FUNCTIONS)
def test_calling_the_library_earns_nothing(name, question):
    answer = cell(name, f"q{question}-answer").replace("### BEGIN SOLUTION", "gl.GLD(0, 1, 1, 1)")
    score, said = checked(name, question, answered(name, question, answer))
    assert (score, said) == (0, "Not yet: write this one yourself, without gldlib.\n")


@pytest.mark.parametrize("name", SETS)
def test_a_friends_setting_does_not_pass(name):
    friend = answered(name, 1, cell(name, "q1-answer"))
    copied = f"by_eye.keep(**{friend['by_eye'].kept})"
    assert checked(name, 1, answered(name, 1, copied, "s0043"))[0] < 4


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
