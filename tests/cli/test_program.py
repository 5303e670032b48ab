import builtins

import openpyxl
import pytest
from support.command import EXAMPLE, run, save


def test_help_on_a_command():
    assert run("help", "sweep") == run("sweep", "--help")


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ((EXAMPLE,), "To solve it: freightfront solve"),
        (("solve", EXAMPLE, "--deadline", "2:30"), "is 2.5"),
        (("solve", EXAMPLE, "--flow", "1,000"), "no thousands mark"),
    ],
)
def test_a_slip_is_told_how_to_mend(arguments, hint):
    status, _, err = run(*arguments)
    assert (status, hint in err) == (2, True)


def test_ctrl_c_during_the_first_imports(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(builtins, "__import__", interrupted)
        ran = run("--help")
    assert ran == (130, "", "Interrupted.\n")


@pytest.mark.parametrize("command", [("solve",), ("sweep", "--flow", "1:1:1", "--workers", 1)])
def test_a_cost_has_the_same_decimals_in_every_medium(tmp_path, command):
    problem = save(tmp_path / "p.json", {"supply": [1], "demand": [1], "unit_cost": [[32166.1]]})
    out = run(*command, problem, "-o", tmp_path / "r.html", "-o", tmp_path / "r.xlsx").out
    assert "32,166.10" in out
    assert "32,166.10" in (tmp_path / "r.html").read_text(encoding="utf-8")
    cells = (cell for row in openpyxl.load_workbook(tmp_path / "r.xlsx").active for cell in row)
    assert {cell.number_format for cell in cells if cell.value == 32166.1} == {"#,##0.00"}
