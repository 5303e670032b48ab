"""The commands of docs/walk-through.md print what the page shows."""

import re
import shutil
from pathlib import Path

import pytest
from support.command import flat, run

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/walk-through.md").read_text(encoding="utf-8")
STEPS = re.findall(r"```sh\nfreightfront (.*?)\n```\s+```text\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize(("command", "shown"), STEPS, ids=re.findall(r"^## (.*)", PAGE, re.MULTILINE))
def test_a_step_prints_what_the_page_shows(command, shown, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    ran = run(*command.split())
    assert ran.status == 0
    assert [part for part in shown.split("...") if flat(part) not in flat(ran.err + ran.out)] == []
