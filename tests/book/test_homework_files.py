"""Grade files through reruns and spreadsheets, and what is read from a submission."""

import csv
import io
import json
import shutil
from pathlib import Path

import pytest

from tools import notebooks
from tools.homework import grade, handout, masters, submissions
from tools.homework.gradebook import Gradebook

STORED = Path(__file__).parent / "homework"
STUDENTS = ["007", "=1+1", "Zoë, Jr", "李明"]


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def scores(path):
    return [row["score"] for row in rows(path)]


def rerun(path, students=STUDENTS, automatic=12, answer="=Take the tram."):
    book = Gradebook(path, "hw1", 16, 4)
    marks = [book.enter(student, automatic, "", answer) for student in students]
    book.save()
    return marks


def resave(path, changes, delimiter=",", encoding="utf-8"):
    """Edit a file as a spreadsheet would, with its damage to names."""
    table = [{**row, **change} for row, change in zip(rows(path), changes)]
    with open(path, "w", encoding=encoding, errors="replace", newline="") as file:
        header = list(dict.fromkeys(name for row in table for name in row))
        writer = csv.DictWriter(file, header, delimiter=delimiter)
        writer.writeheader()
        writer.writerows({**row, "student": row["student"].lstrip("0'")} for row in table)


@pytest.fixture
def grades(tmp_path):
    rerun(tmp_path / "grades.csv")
    return tmp_path / "grades.csv"


@pytest.fixture
def marks(grades):
    return grades.with_name("grades-marks.csv")


def test_text_stays_text(grades, marks):
    assert grades.read_bytes().startswith(b"student,score,max_score,note\r\n")
    assert [row["student"] for row in rows(grades)] == ["007", "'=1+1", "Zoë, Jr", "李明"]
    assert rows(marks)[0]["answer"] == "'=Take the tram."


@pytest.mark.parametrize(
    ("delimiter", "encoding", "half"),
    [(",", "utf-8-sig", "2.5"), (";", "cp1252", "2,5"), ("\t", "utf-16", "2.5")],
)
def test_typed_marks_survive_a_spreadsheet_and_reruns(grades, marks, delimiter, encoding, half):
    typed = [
        {"written": half, "comment": "Très bien;\n- yes"},
        {"written": "0"},
        {},
        {"final": "9"},
    ]
    resave(marks, typed, delimiter, encoding)
    resave(grades, [{"group": "A"}, {}, {"score": "19"}, {}], delimiter, encoding)
    assert rerun(grades)[0].comment == "Très bien;\n- yes"
    assert scores(grades) == ["14.5", "12", "19", "9"]
    rerun(grades, automatic=16)
    assert scores(grades) == ["18.5", "16", "19", "9"]
    assert [row["student"] for row in rows(marks)] == ["007", "'=1+1", "Zoë, Jr", "李明"]
    assert rows(grades)[0]["group"] == "A"
    resave(marks, [{}, {}, {"final": ""}, {}])
    rerun(grades)
    assert scores(grades)[2] == "12"


def test_a_late_submission_leaves_the_other_rows(grades, marks):
    resave(marks, [{"written": "3"}] * 4)
    rerun(grades)
    rerun(grades, ["late"])
    assert scores(grades) == ["15"] * 4 + ["12"]
    assert "No file in the last run" in rows(grades)[0]["note"]
    rerun(grades, answer="Take the taxi.")
    assert scores(grades) == ["15"] * 4 + ["12"]
    assert "changed since it was marked" in rows(grades)[0]["note"]


def test_an_overwritten_note_keeps_its_score_and_is_backed_up(grades):
    resave(grades, [{"score": "17", "note": "see me"}] * 4, encoding="cp1252")
    before = grades.read_bytes()
    rerun(grades)
    assert scores(grades)[:4] == ["17"] * 4
    assert before in [path.read_bytes() for path in grades.with_name("grades-backups").iterdir()]


@pytest.mark.parametrize("typed", ["5", "-1", "3/4", "nan", "03. Mai"])
def test_an_impossible_mark_is_refused_and_nothing_changes(grades, marks, typed):
    resave(marks, [{"written": typed}] * 4)
    before = grades.read_bytes(), marks.read_bytes()
    with pytest.raises(ValueError, match=r"written for 7 .* from 0 to 4"):
        rerun(grades)
    assert (grades.read_bytes(), marks.read_bytes()) == before


def test_another_sets_file_or_a_foreign_one_is_refused(grades, tmp_path):
    with pytest.raises(ValueError, match="'hw1', not hw2"):
        Gradebook(grades, "hw2", 16, 4)
    (tmp_path / "roll.csv").write_text("name,email\n")
    with pytest.raises(ValueError, match="with the columns"):
        rerun(tmp_path / "roll.csv")


def test_the_stored_grade_files_are_still_read(tmp_path):
    for name in ("grades.csv", "grades-marks.csv"):
        shutil.copy(STORED / name, tmp_path)
    first, second = rerun(tmp_path / "grades.csv", ["s0042", "=Zoë 1+1"], automatic=8)
    assert (first.score, first.comment, second.score) == (11.5, "Name the quantile.", 15)
    assert len(rows(tmp_path / "grades.csv")) == 2


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\xfe\x00", b"[]", b'{"cells": [1]}', b'{"cells": [{}]}', b"[" * 10**5],
    ids=range(6),
)
def test_a_corrupt_file_is_a_note(tmp_path, content):
    (tmp_path / "a.ipynb").write_bytes(content)
    (found,) = submissions.read_all([tmp_path / "a.ipynb"], "hw1", masters.read("hw1"))
    assert found.notebook is None
    assert "corrupt" in found.notes[0]


def test_cells_are_known_without_metadata_and_added_prose_is_the_answer(tmp_path):
    notebook = json.loads((STORED / "s0042.json").read_bytes())
    for cell in notebook["cells"]:
        cell["metadata"] = {}
    notebook["cells"].insert(-1, {"cell_type": "markdown", "source": "A second thought."})
    (tmp_path / "s0042.ipynb").write_text(json.dumps(notebook))
    (found,) = submissions.read_all([tmp_path / "s0042.ipynb"], "hw1", masters.read("hw1"))
    assert found.written.endswith("tram.\n\nA second thought.")
    assert sum(bool(cell.metadata.get("question")) for cell in found.notebook.cells) == 4


def test_handing_out_spares_the_masters_and_work_in_progress(tmp_path):
    (tmp_path / "hw2.ipynb").write_text("my work")
    with pytest.raises(SystemExit, match="--force"):
        handout.main(["--out", str(tmp_path)])
    assert [path.name for path in tmp_path.iterdir()] == ["hw2.ipynb"]
    handout.main(["--out", str(tmp_path), "--force"])
    handout.main(["--out", str(tmp_path)])
    assert "The honest loaf" in notebooks.read(tmp_path / "hw2.ipynb").cells[0].source
    with pytest.raises(SystemExit, match="holds the masters"):
        handout.main(["--out", str(masters.FOLDER)])


def test_a_mistyped_marker_or_id_in_a_master_is_caught(tmp_path, monkeypatch):
    text = (masters.FOLDER / "hw1.ipynb").read_text(encoding="utf-8")
    monkeypatch.setattr(masters, "FOLDER", tmp_path)
    for right, wrong, why in [
        ("BEGIN HIDDEN TESTS", "begin hidden tests", "mistyped marker"),
        ("hw1-q2-check", "hw1-q1-check", "repeats the id"),
        ("hw1-q2-check", "hw1-q2-test", "needs grade: False"),
    ]:
        (tmp_path / "hw1.ipynb").write_text(text.replace(right, wrong), encoding="utf-8")
        with pytest.raises(ValueError, match=why):
            handout.student_copy(masters.read("hw1"))


def test_a_folder_without_notebooks_is_refused(tmp_path):
    with pytest.raises(SystemExit, match=r"no \.ipynb files"):
        grade.main(["hw1", str(tmp_path), "--out", str(tmp_path / "grades.csv")])
    assert list(tmp_path.iterdir()) == []
