"""Course sites: their exports in, and their gradebooks out."""

import json
import re
import zipfile
from decimal import Decimal

import pytest

from moe.grader import CheckResult, Report, grade
from moe.grader.reports import points_text
from moe.grader.sites.gradebooks import scaled

pytestmark = pytest.mark.usefixtures("no_workers")

GOOD = "macro 'twice(%e)': '2 * (%e)'\n"
BAD = "macro 'twice(%e)': '0'\n"
THIRD = "macro 'twice(%e)': '2'\n"
LIB = "fun double(n): 2 * n\n"
NOON, NIGHT = "attempt_2026-10-01-12-00-00", "attempt_2026-10-01-23-00-00"


def importing(name):
    return f"import \"{name}\"\nmacro 'twice(%e)': 'double(%e)'\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


@pytest.fixture(autouse=True)
def assignment(folder):
    checks = "check: twice(1) ~is 2\ncheck: twice(2) ~is 4 ~points 2"
    write(folder, {"hw/assignment.toml": "", "hw/tests.moe": checks})


def rows(*paths):
    """Each score, with a `?` if its row needs a look."""
    return {r.submission: f"{r.score}{'?' * bool(r.concerns)}" for r in grade("hw", *paths)}


EXPORTS = {
    "Canvas groups": (
        {
            "team_7_101_9001_main.moe": importing("lib.moe"),
            "team_7_101_9002_lib.moe": LIB,
            "team_8_LATE_102_9003_hw.moe": BAD,
            "group3_103_9004_1_hw.moe": GOOD,
        },
        {"group3_103": "3", "team_7_101": "3", "team_8_102": "0"},
    ),
    "Canvas anonymous": (
        {
            "anon_aB3xZ_9001_2_hw.moe": GOOD,
            "anon_ab3xz_9002_a.moe": BAD,
            "anon_12345_text.html": "",
        },
        {"anon_12345": "0?", "anon_aB3xZ": "3", "anon_ab3xz": "0"},
    ),
    "Canvas copies": (
        {
            "studenta_101_9001_main-3.moe": importing("part-1.moe"),
            "studenta_101_9002_part-1-2.moe": LIB,
            "studentb_102_999_hw-2.moe": BAD,
            "studentb_102_1000_hw.moe": GOOD,
            "studentc_103_9005_part-1.moe": GOOD,
            "studentc_103_9006_part-2.moe": "macro 'other': '1'",
        },
        {"studenta_101": "3", "studentb_102": "3?", "studentc_103": "3"},
    ),
    "Canvas copies, whatever their comments and their layout": (
        {
            "studenta_101_9001_hw.moe": BAD + "\n/*\nmacro 'draft': '1'\n*/",
            "studenta_101_9002_hw-1.moe": GOOD,
            "studentb_102_9003_hw.moe": BAD,
            "studentb_102_9004_hw-1.moe": GOOD + '\n// this is "hw-1.moe"',
            "studentc_103_9005_hw.moe": BAD + "\nmacro '%a <+> %b': '%a'",
            "studentc_103_9006_hw-1.moe": GOOD + "\nmacro\n| '%x <+> %y': '%x'",
        },
        {"studenta_101": "3?", "studentb_102": "3?", "studentc_103": "3?"},
    ),
    "Canvas, with a file that another site named": (
        {"studenta_101_9001_hw.moe": GOOD, "studentb_102_9002_hw.moe": BAD}
        | {f"studentc_103_9003_HW_c_{NOON}_hw.moe": GOOD},
        {"studenta_101": "3", "studentb_102": "0", "studentc_103": "3"},
    ),
    "one student of Canvas": (
        {"studenta_101_9001_main.moe": importing("lib.moe"), "studenta_101_9002_lib.moe": LIB},
        {"studenta_101": "3?"},
    ),
    "not Canvas": (
        {"hw_3_1_a.moe": GOOD, "hw_3_2_b.moe": BAD},
        {"hw_3_1_a": "3?", "hw_3_2_b": "0?"},
    ),
    "not Canvas, by their endings": (
        {"cs_101_1_hw.moe": GOOD, "cs_101_2_hw.moe": BAD},
        {"cs_101_1_hw": "3?", "cs_101_2_hw": "0?"},
    ),
    "Blackboard": (
        {
            f"HW_3_student_a_{NOON}.txt": "Name: Student A (student_a)\n",
            f"HW_3_student_a_{NOON}_hw.moe": BAD,
            f"HW_3_student_a_{NIGHT}.txt": "Name: Student A (student_a)\n",
            f"HW_3_student_a_{NIGHT}_hw.moe": GOOD,
            f"HW_3_student_b_{NOON}.txt": "Name: Student B (student_b)\n",
            f"HW_3_student_b_{NOON}_hw.txt": GOOD,
            f"HW_3_student_c_{NOON}.txt": "Name: Student C (student_c)\n",
        },
        {"student_a": "3", "student_b": "3", "student_c": "0?"},
    ),
    "Blackboard, a file at a time": (
        {
            f"HW_a_{NOON}_hw.moe": GOOD,
            f"HW_a_{NIGHT}_report.pdf": "",
            f"HW_b_{NOON}_hw.moe": GOOD,
            f"HW_b_{NIGHT}_lib.moe": LIB,
        },
        {"a": "3?", "b": "0?"},
    ),
    "Brightspace": (
        {
            "101-500 - Student A - Oct 9, 2026 1205 PM/hw.moe": BAD,
            "101-500 - Student A - Oct 9, 2026 105 PM/hw.moe": GOOD,
            "102-500 - Student A - 31 December 2026 2359 - main.moe": BAD,
            "102-500 - Student A - 1 January 2027 0001 - main.moe": importing("a - b.moe"),
            "102-500 - Student A - 1 January 2027 0001 - a - b.moe": LIB,
            "103-500 - Student C - 10 okt 2026 1000/hw.moe": GOOD,
            "103-500 - Student C - 9 okt 2026 1000/hw.moe": BAD,
            "index.html": "",
        },
        {"Student A_101": "3", "Student A_102": "3", "Student C_103": "0?"},
    ),
    "Moodle groups": (
        {
            "Default group_assignsubmission_file/hw.moe": GOOD,
            "Default group_assignsubmission_onlinetext/onlinetext.html": "",
            "Group 1_5_assignsubmission_file/hw.moe": BAD,
        },
        {"Default group": "3", "Group 1_5": "0"},
    ),
    "Classroom, beside a late file": (
        {"hw-submissions/hw-a/a.moe": GOOD, "hw-submissions/hw-b/a.moe": BAD, "c.moe": GOOD},
        {"c": "3", "hw-a": "3", "hw-b": "0"},
    ),
    "a section in place of a student": (
        {"lab/a_101_9001_hw.moe": GOOD, "lab/b_102_9002_hw.moe": GOOD, "c.moe": GOOD},
        {"c": "3", "lab": "3?"},
    ),
    "namesakes, and nothing to read": (
        {"a.moe": GOOD, "a/hw.moe": BAD, "b.moe": "\n", "c/hw.moe": BAD, "c/final.zip": "PK"},
        {"a": "0?", "a (2)": "3?", "b": "0?", "c": "0?"},
    ),
}


@pytest.mark.parametrize(("files", "expected"), EXPORTS.values(), ids=EXPORTS)
def test_an_export_as_a_folder_and_as_a_zip(folder, files, expected):
    write(folder / "in", files)
    with zipfile.ZipFile("in.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    assert rows("in") == rows("in.zip") == expected


def test_a_glob_and_a_zip_named_like_a_student_are_still_the_class(folder):
    files, expected = EXPORTS["Brightspace"]
    write(folder / "in", files)
    with zipfile.ZipFile("gradebook_2026_10_hw.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    assert rows(*(folder / "in").iterdir()) == rows("gradebook_2026_10_hw.zip") == expected


def test_a_lone_folder_is_a_class_if_it_holds_clones(folder):
    write(folder, {"in/repos/a/hw.moe": GOOD, "in/repos/b/hw.moe": GOOD})
    assert rows("in") == {"repos": "3?"}
    write(folder, {"in/repos/a/.git/HEAD": "", "in/repos/b/.git/HEAD": ""})
    assert rows("in") == {"a": "3", "b": "3"}


GRADESCOPE = {
    "submission_1/hw.moe": GOOD,
    "submission_2/hw.moe": BAD,
    "submission_metadata.yml": """\
---
submission_1:
  :submitters:
  - :name: 'Student ''A'''
    :sid: '007'
    :email: a@example.edu
  - :name: "\\xC9tudiant B"
    :sid:
    :email: B@example.edu
  :results:
    output: |-
      :submitters:
      - :name: printed
  :history:
  - :submitters:
    - :name: earlier
""",
}


def test_gradescope_names_each_member_of_a_group(moe, folder):
    write(folder / "in", GRADESCOPE)
    _, out, err = moe("grade", "hw", "in", "--format", "json")
    first, second = json.loads(out)["submissions"]
    assert first["submitters"] == [
        {"name": "Student 'A'", "id": "007", "email": "a@example.edu"},
        {"name": "Étudiant B", "id": "", "email": "B@example.edu"},
    ]
    assert first["concerns"] == [] and second["concerns"][0] in err


@pytest.mark.parametrize("format", ["text", "csv", "json", "junit", "gradescope"])
def test_concerns_are_listed_as_text_in_every_format(moe, folder, format):
    write(folder, {"in/\x1bscan.pdf": ""})
    code, _, err = moe("grade", "hw", "in", "--format", format)
    assert code == 0 and "<U+001B>scan (0/3): there is no `.moe` file" in err and "\x1b" not in err


CANVAS = {"a_101_9001_hw.moe": GOOD, "b_102_9002_hw.moe": THIRD}
CANVAS_TOP = "Student,ID,SIS User ID,SIS Login ID,HW (7),Final Score\n,,,,Manual Posting,\n"
CANVAS_TOP += "    Points Possible,,,,10.00,(read only)\n"
MOODLE_TOP = "Identifier,Full name,Group,Grade,Maximum grade\n"

# In each, `{before|after}` is a cell that is filled.
GRADEBOOKS = {
    "Canvas": (
        CANVAS | {"c_103_9003_hw.moe": GOOD, "d_104_9004_hw.moe": GOOD},
        CANVAS_TOP + '"A, Student",101,007,=a,{|10},1\n"B, Student",102,,,{4.00|3.33},\n'
        '"C, Student",103,,,EX,\n"E, Student",105,,,2,\n',
        ["(102): 3.33 replaces 4.00", "(103): left as `EX`", "d_104: not", "(105): left as it is"],
    ),
    "Canvas, with grades that are not plain numbers": (
        {f"s{id}_{id}_9{id}_hw.moe": GOOD for id in range(101, 107)},
        CANVAS_TOP + "A,101,,,{B+|10},\nB,102,,,{-10|10},\nC,103,,,{10.000|10},\n"
        "D,104,,,{10.00|10},\nE,105,,,{.5|10},\nF,106,,,Excused,\n",
        ["replaces B+", "replaces -10", "replaces 10.000", "replaces .5", "left as `Excused`"],
    ),
    "Canvas, from a German Excel": (
        CANVAS,
        "\ufeffsep=;\r\nStudent;ID;HW (7)\r\nPoints Possible;;1.000,00\r\n"
        "Ä, Student;101{|;1000}\r\nB, Student;102.0;{|333,33}\r\n;;\r\n",
        [],
    ),
    "Gradescope into Canvas": (
        GRADESCOPE,
        CANVAS_TOP + "A,1,007,,{|10},\nB,2,,b@example.edu,{|10},\nC,3,,,,\n",
        ["submission_2: not entered", "C (3): left as it is"],
    ),
    "Moodle": (
        {
            "Student OA_11_assignsubmission_file/hw.moe": THIRD,
            "Participant_12_assignsubmission_file/hw.moe": GOOD,
        },
        MOODLE_TOP
        + 'Participant 11,Student O\'A,,{|"2,5"},"7,50"\nParticipant 12,,,{|"7,5"},"7,50"',
        [],
    ),
    "Moodle, where a group's id is also a student's": (
        {
            "Group 1_13_assignsubmission_file/hw.moe": GOOD,
            "Default group_assignsubmission_file/hw.moe": THIRD,
        },
        MOODLE_TOP
        + "Participant 11,Student A,Group 1,{|3},3\nParticipant 12,Student B,Group 1,{|3},3\n"
        "Participant 13,Student C,Group 2,,3\nParticipant 14,Student D,Default group,{|1},3\n",
        ["(Participant 13): left as it is"],
    ),
    "Moodle, with a locked grade and drafts": (
        {f"S_{id}_assignsubmission_file/hw.moe": GOOD for id in range(1, 5)},
        "Identifier,Full name,Status,Grade,Maximum grade,Grade can be changed\n"
        "Participant 1,S,Submitted for grading,1,3,No\n"
        "Participant 2,S,Draft (not submitted) - 2 days late,{|3},3,Yes\n"
        "Participant 3,S,Reopened,{|3},3,Yes\nParticipant 4,S,Submitted for grading,{|3},3,Yes\n",
        ["1): left as it is, since the site has locked it", "`Draft (not", "`Reopened`"],
    ),
    "Brightspace, without names": (
        {"1-500 - Student A - Oct 9, 2026 105 PM/hw.moe": GOOD},
        "Username,Last Name,HW Points Grade <Numeric MaxPoints:9>,HW Scheme Symbol,"
        "Calculated Final Grade Scheme Symbol\n#a,A,,,\n",
        ["the gradebook has no names (`First Name` and `Last Name`)", "left as it is"],
    ),
    "another site's gradebook": (
        {"a_101_9001_hw.moe": GOOD},
        "Username,HW [Total Pts: 6]\na,\n",
        ["the gradebook has no Canvas ids", "left as it is"],
    ),
    "Blackboard": (
        {f"HW_3_a_b_{NOON}_hw.moe": GOOD, f"HW_3_b_{NOON}_hw.moe": BAD},
        '"Username"\t"Total [Total Pts: up to 9 Score] |1"\t"HW [Total Pts: 6 Score] |2"\n'
        '"a_b"\t""\t"{Needs Grading|6}"\n"B"\t""\t"{|0}"\n',
        ["6 replaces Needs Grading"],
    ),
    "Brightspace": (
        {
            "1-500 - E\u0301tudiant A. - Oct 9, 2026 105 PM/hw.moe": GOOD,
            "2-500 - Student B - Oct 9, 2026 105 PM/hw.moe": GOOD,
            "3-500 - Student B 900003 - Oct 9, 2026 105 PM/hw.moe": THIRD,
        },
        "OrgDefinedId,Last Name,First Name,HW Points Grade <Numeric MaxPoints:9 Weight:5>,End\n"
        "#900001,A,Étudiant,{|9},#\n#900002,B,Student,,#\n#900003,B,Student,{|3},#\n",
        ["Student B_2: not entered, as it fits several", "(900002): left as it is"],
    ),
}


def before_and_after(template):
    first, *rest = template.split("{")
    cells = [(*cell.split("|"), tail) for cell, tail in (piece.split("}") for piece in rest)]
    return [first + "".join(cell[side] + cell[2] for cell in cells) for side in (0, 1)]


@pytest.mark.parametrize(("files", "template", "listed"), GRADEBOOKS.values(), ids=GRADEBOOKS)
def test_only_the_sure_cells_of_a_gradebook_change(moe, folder, files, template, listed):
    before, after = before_and_after(template)
    write(folder / "in", files)
    (folder / "book.csv").write_bytes(before.encode())
    code, out, err = moe("grade", "hw", "in", "--gradebook", "book.csv")
    assert (code, out) == (0, after)
    column, _, remarks = err.partition("In the gradebook:\n")[2].partition("\n")
    assert re.match(rf"  the column `(HW.*|Grade)` is filled for {template.count('{')} of", column)
    assert len(remarks.splitlines()) == len(listed) and all(each in remarks for each in listed)


@pytest.mark.parametrize(("encoding", "is_guessed"), [("utf-16", False), ("cp1252", True)])
def test_a_gradebook_comes_out_as_utf_8(moe, folder, encoding, is_guessed):
    write(folder / "in", CANVAS)
    (folder / "book.csv").write_text(CANVAS_TOP + "É,101,,,,\nB,102,,,,\n", encoding=encoding)
    _, out, err = moe("grade", "hw", "in", "--gradebook", "book.csv")
    assert "É,101,,,10," in out and ("is not UTF-8" in err and "book.csv:4:1" in err) == is_guessed


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("assignment.toml", '# Ответ\ntitle = "Ответ"', "assignment.toml:2:10"),
        ("assignment.toml", '# Ответ\ntitle = "Answer"', None),
        ("tests.moe", '// Ответ\ncheck: twice(1) ~is 2 ~name "Ответ"', "tests.moe:2:30"),
        ("tests.moe", "// Ответ\ncheck: twice(1) ~is 2", None),
    ],
)
def test_an_assignment_in_a_code_page_is_graded_with_a_warning(moe, folder, name, text, place):
    write(folder, {"a.moe": GOOD})
    (folder / "hw" / name).write_text(text, encoding="cp1251")
    code, out, err = moe("grade", "hw", "a.moe")
    assert code == 0 and "FAIL" not in out
    assert ("is not UTF-8" in err and place in err) if place else err == ""


def test_two_submissions_for_one_student_are_not_chosen_between(moe, folder):
    write(folder, {"x/a_101_9001_hw.moe": GOOD, "y/a_101_9002_hw.moe": BAD})
    write(folder, {"book.csv": CANVAS_TOP + "A,101,,,,\n"})
    _, out, err = moe("grade", "hw", "x", "y", "--gradebook", "book.csv")
    assert "A,101,,,," in out and "several submissions: a_101, a_101 (2)" in err


TWO_COLUMNS = "Student,ID,HW (7),HW (8),Quiz (9)\nPoints Possible,,1,2,0\n"
BLACKBOARD_TOP = "Username,Attendance [Total Pts: 5 Score] |1,HW [Total Pts: 100 {}] |2\n"
BRIGHTSPACE_TOP = "Username,Attendance Points Grade <Numeric MaxPoints:5>,HW {}\n"


@pytest.mark.parametrize(
    ("book", "flags", "said"),
    [
        ("", [], "not a gradebook"),
        ("PK\x03\x04", [], "save it as CSV"),
        ("Student,ID,HW (7)\nA,101,\n", [], "no row of `Points Possible`"),
        (TWO_COLUMNS, [], "several columns"),
        (TWO_COLUMNS, ["--column", "hw"], "`HW (7)`, `HW (8)`"),
        (TWO_COLUMNS, ["--column", "ID"], "no column of points named `ID`"),
        (TWO_COLUMNS, ["--column", "Quiz"], "book.csv:2:22"),
        (BLACKBOARD_TOP.format("Percentage"), [], "`Attendance`, `HW`"),
        (BLACKBOARD_TOP.format("Complete/Incomplete"), [], "`Attendance`, `HW`"),
        (BLACKBOARD_TOP.format("Letter"), ["--column", "HW"], "`HW` is shown as `Letter`"),
        ("Username\tHW [Total Pts: 1,000 Percentage]\n", [], "shown as `Percentage`"),
        (BRIGHTSPACE_TOP.format("Scheme Symbol"), [], "`Attendance`, `HW`"),
        (BRIGHTSPACE_TOP.format("Grade Symbol <Selectbox MaxPoints:1>"), [], "`Attendance`, `HW`"),
        (BRIGHTSPACE_TOP.format("Weighted Grade"), ["--column", "HW"], "as `Weighted Grade`"),
        (TWO_COLUMNS, ["--format", "json"], "drop `--format`"),
        (CANVAS_TOP.replace("10.00", "1.000"), [], "two different numbers"),
        (CANVAS_TOP + '"A, Student,101,,,,\n', [], "book.csv:4:1"),
        (CANVAS_TOP + "A, Student,101,,,,5\n", [], "more cells"),
        ("Identifier,Grade,Scale\nParticipant 1,,good\n", [], "no `Maximum grade`"),
    ],
)
def test_a_faulty_gradebook_exits_with_2(moe, folder, book, flags, said):
    write(folder, {"book.csv": book, "a.moe": GOOD})
    code, out, err = moe("grade", "hw", "a.moe", "--gradebook", "book.csv", *flags)
    assert (code, out) == (2, "") and said in err


@pytest.mark.parametrize("flags", [["--published"], ["--column", "HW"]])
def test_a_flag_that_would_do_nothing_is_refused(moe, flags):
    code, _, err = moe("grade", "hw", "hw", *flags)
    assert code == 2 and flags[0] in err


@pytest.mark.parametrize(
    ("earned", "lost", "maximum", "expected"),
    [("0.1", "0.2", "3", "1"), ("1", "7", "1", "0.13"), ("0.125", "0.875", "1.00", "0.125")],
)
def test_scaling_is_exact_for_decimals(earned, lost, maximum, expected):
    checks = [CheckResult("", Decimal(each), "visible", each is earned) for each in (earned, lost)]
    assert points_text(scaled(Report("a", tuple(checks)), Decimal(maximum))) == expected


def test_moodle_gets_its_feedback_in_a_zip(moe, folder):
    write(folder / "in", {"Student A_11_assignsubmission_file/hw.moe": GOOD, "late.moe": BAD})
    write(folder / "in", {"Reds_12_assignsubmission_file/hw.moe": GOOD})
    rows = "Participant 11,Student A,,3\nParticipant 12,Student B,,3\n"
    write(folder, {"book.csv": MOODLE_TOP.replace("Group,", "") + rows})
    _, _, err = moe("grade", "hw", "in", "--feedback", "out", "--gradebook", "book.csv")
    assert "`moodle-feedback.zip` leaves out Reds_12:" in err
    with zipfile.ZipFile("out/moodle-feedback.zip") as archive:
        (name,) = archive.namelist()
        assert name == "Student A_11_assignsubmission_file_/feedback.txt"
        assert archive.read(name) == (folder / "out/Student A_11.txt").read_bytes()
        assert archive.read(name).endswith(b"Score: 3/3\n")


@pytest.mark.parametrize("flags", [[], ["--gradebook", "book.csv"]])
def test_no_zip_is_written_that_moodle_could_give_to_another_group(moe, folder, flags):
    write(folder / "in", {"Reds_7_assignsubmission_file/hw.moe": GOOD})
    write(folder, {"book.csv": MOODLE_TOP + "Participant 7,A,Blues,,3\nParticipant 8,B,Reds,,3\n"})
    code, _, err = moe("grade", "hw", "in", "--feedback", "out", *flags)
    assert code == 0 and "`moodle-feedback.zip` is not written" in err
    assert [path.name for path in (folder / "out").iterdir()] == ["Reds_7.txt"]
