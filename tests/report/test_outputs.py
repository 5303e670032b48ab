import csv
import sys

import pytest
from support.fronts import depots, odd_fronts, untimed

import freightfront as ff
from freightfront.report import outputs
from freightfront.report.data import csv_tables

FRONTS = odd_fronts()
OPENINGS = {".csv": b"plan,cost", ".xlsx": b"PK", ".html": b"<!doctype html>", ".svg": b"<?xml"}


@pytest.mark.parametrize("kind", FRONTS)
def test_every_kind_of_front_is_written_in_every_format(kind, tmp_path):
    for suffix, opening in OPENINGS.items():
        path = tmp_path / f"out{suffix}"
        FRONTS[kind].save(path)
        assert path.read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(opening)


def test_the_ending_counts_in_any_case(tmp_path):
    depots().save(str(tmp_path / "FRONT.PNG"))
    assert (tmp_path / "FRONT.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "cause"), [("out.pdf", r"\.xlsx"), ("out", r"\.html"), ("missing/out.csv", "folder")]
)
def test_a_bad_path_is_refused(name, cause, tmp_path):
    with pytest.raises(ff.InputError, match=cause):
        outputs.FRONT.refuse(tmp_path / name)


def test_an_input_is_refused_as_output(tmp_path):
    (tmp_path / "in.csv").write_text("data")
    with pytest.raises(ff.InputError, match="input"):
        outputs.FRONT.refuse(tmp_path / "in.csv", [tmp_path / "in.csv"])


def test_a_picture_without_matplotlib_is_refused_beforehand(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ff.InputError, match=r"freightfront\[plot\]"):
        outputs.FRONT.refuse(tmp_path / "out.png")


def test_a_failed_write_keeps_the_old_file(monkeypatch, tmp_path):
    def fail(result, file):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(csv_tables, "write_front", fail)
    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(ff.InputError, match="No space"):
        depots().save(tmp_path / "out.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def csv_rows(front, tmp_path):
    front.save(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_csv_has_a_row_per_shipment(tmp_path):
    rows = csv_rows(depots(), tmp_path)
    assert len(rows) == 10
    assert ",".join(rows[1]) == "1,100,9,100,0,optimal,North,Ayr,rail,6,9,2,12,20"


def test_csv_keeps_a_plan_that_ships_nothing(tmp_path):
    assert csv_rows(untimed(0), tmp_path)[1:] == [["1", "0", "0", "0", "0", "optimal", *[""] * 8]]


def test_csv_holds_no_formula(tmp_path):
    names = {row[6] for row in csv_rows(FRONTS["hostile"], tmp_path)}
    assert {"'@SUM(A1)", "Zürich 東京"} <= names
    assert not any(name[0] in "=+-@" for name in names)


def test_a_path_that_is_no_name_is_bad_input():
    with pytest.raises(ff.InputError, match="The path is None"):
        depots().save(None)
