import highspy
import pytest

import laycan
from laycan.formats import limits, set_json
from laycan.formats.mps import write_mps
from tests.shared.formats.samples import read, refusal

BY_COLUMN = b"3 4\n5 2 1 2\n4 1 3\n3.5 1 1\n7 2 2 3\n"
BY_ROW = b"3 4\n5 4 3.5 7\n2 1 3\n2 1 4\n2 2 4\n"
SETS = {"rows": 3, "costs": [5, 4, 3.5, 7], "columns": [[1, 2], [3], [1], [2, 3]]}


@pytest.mark.parametrize(
    ("name", "body", "options", "kind"),
    [
        ("crew.txt", BY_COLUMN, {}, "partition"),
        ("scp41.txt", BY_ROW, {}, "cover"),
        ("pb_1.dat", BY_ROW, {}, "pack"),
        ("scp41.txt", BY_ROW, {"format": "pack"}, "pack"),
        ("crew.txt", b"\xef\xbb\xbf " + BY_COLUMN.replace(b" ", b"\r\n\t"), {}, "partition"),
        ("crew.txt", BY_COLUMN.decode().encode("utf-16"), {}, "partition"),
    ],
)
def test_each_layout_gives_the_same_columns(name, body, options, kind):
    problem = read([(name, body)], **options)
    assert set_json.to_dict(problem).items() >= (SETS | {"kind": kind}).items()
    assert set_json.to_dict(laycan.load(set_json.to_dict(problem))) == set_json.to_dict(problem)


@pytest.mark.parametrize(
    ("name", "body", "expected"),
    [
        ("sets.txt", BY_ROW, "--format cover or --format pack"),
        ("crew.txt", BY_COLUMN.replace(b"4 1 3", b"4 1 9"), "column 2: Row 9 is out of range"),
        ("spp.txt", BY_COLUMN.replace(b"4 1 3", b"4 1 0"), "column 2: Row 0 is out of range"),
        ("scp.txt", BY_ROW.replace(b"2 2 4", b"2 2 5"), "row 3: Column 5 is out of range"),
        ("spp.txt", BY_COLUMN[:-3], "cut off"),
        ("scp.txt", BY_ROW[:9], "cut off"),
        ("spp.txt", BY_COLUMN + b"1 1 1", "3 numbers follow"),
        ("spp.txt", BY_COLUMN.replace(b"3.5", b"3,5"), 'line 4: "3,5" is not a number'),
        ("spp.txt", BY_COLUMN.replace(b"3.5", b"nan"), "not a number"),
        ("spp.txt", BY_COLUMN.replace(b"3.5", b"1e999"), "not a finite number|too large"),
        ("spp.txt", b"-3 4", "counts of rows and of columns"),
        ("spp.txt", b"3 99999999999", "The limits are"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(name, body, expected):
    with pytest.raises(laycan.InputError, match=expected):
        read([(name, body)])


def test_too_many_numbers_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_JSON_VALUES", 10)
    assert "limit of 10 numbers" in refusal([("spp.txt", BY_COLUMN)])


def test_a_row_given_twice_in_a_column_counts_once_with_a_warning():
    problem = read([("spp.txt", b"2 1\n5 3 1 2 1")])
    assert problem.rows.tolist() == [0, 1]
    assert "row 1 twice" in problem.warnings[0]


def test_every_public_set_file_is_recognised(data):
    for kind in ("partition", "cover", "pack"):
        for path in (data / kind).iterdir():
            problem = laycan.load(path)
            counts = [int(word) for word in path.read_text().split(maxsplit=2)[:2]]
            assert [problem.kind, problem.row_count, problem.column_count] == [kind, *counts]


@pytest.mark.parametrize(("kind", "optimum"), [("partition", 9), ("cover", 9), ("pack", -10.5)])
def test_a_general_solver_finds_the_optimum_of_the_mps_file(tmp_path, kind, optimum):
    write_mps(
        laycan.load(SETS | {"format": "laycan.sets/1", "kind": kind, "name": "a\nb"}), tmp_path / "a.mps"
    )
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    assert highs.readModel(str(tmp_path / "a.mps")) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum)
