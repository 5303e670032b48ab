"""What differs on Windows, as far as it can be simulated elsewhere."""

import contextlib
import errno
import io
import sys
from pathlib import Path

import pytest
from support.command import EXAMPLE, run

import freightfront as ff
from freightfront.cli import main
from freightfront.report.terminal.shell import quoted


def test_a_closed_pipe_is_no_error():
    class Closed(io.StringIO):
        def writelines(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with contextlib.redirect_stdout(Closed()):
        assert main(["solve", str(EXAMPLE)]) == 0


def test_a_workbook_that_is_open_in_excel_is_refused_before_the_solve(tmp_path, monkeypatch):
    (held := tmp_path / "plans.xlsx").write_bytes(b"yesterday's")
    usual_open = Path.open

    def sharing_violation(path, mode="r", *others, **options):
        if path == held and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        return usual_open(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", sharing_violation)
    monkeypatch.setattr("freightfront.entry.solve", lambda *_, **__: pytest.fail("it should not begin"))
    status, _, err = run("solve", EXAMPLE, "-o", held)
    assert (status, "Close it in other programs" in err) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"yesterday's"]


@pytest.mark.parametrize(
    ("platform", "argument", "typed"),
    [
        ("win32", "My rates!F1=time", '"My rates!F1=time"'),
        ("win32", "F1=time", "F1=time"),
        ("linux", "Rates!F1=time", "'Rates!F1=time'"),
        ("linux", "Bob's!F1=time", "'Bob'\"'\"'s!F1=time'"),
    ],
)
def test_a_suggestion_is_quoted_for_the_users_shell(platform, argument, typed, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    assert quoted(argument) == typed


def test_single_quotes_that_cmd_passes_on_are_understood(tmp_path):
    (path := tmp_path / "a.csv").write_text("From,To,Cost,X,Supply,Demand\nA,B,1,7,5,5\n")
    assert ff.solve(ff.read(path, read_as="'D1=time'")).points[0].time == 7
