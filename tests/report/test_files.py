import errno
import json
import os

import pytest
from support.command import wait_until

import freightfront as ff
from freightfront.report import checkpoint
from freightfront.report.files import atomic_write, refuse_unwritable
from freightfront.report.text import number, percent, printable


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "a.json").write_text("old")
    with pytest.raises(ff.InputError, match="No space"), atomic_write(path) as file:
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_links_and_permissions_survive(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o600)
    with pytest.raises(ff.InputError, match="is an input"):
        refuse_unwritable(link, [real])


def test_the_tables_of_an_input_folder_are_inputs(tmp_path):
    (tmp_path / "lanes.csv").touch()
    with pytest.raises(ff.InputError, match="is an input"):
        refuse_unwritable(tmp_path / "lanes.csv", [tmp_path])


def test_the_last_offer_reaches_the_file_and_a_full_disk_is_outlived(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(checkpoint, "PAUSE", 0.01)
    path, full = tmp_path / "a.json", []

    def pieces(value):
        yield b"["
        if full:
            raise OSError(errno.ENOSPC, "No space left on device")
        yield f"{value}]".encode()

    with checkpoint.Checkpoint([path], pieces) as saver:
        saver.offer(1)
        wait_until(path.exists)
        full.append(True)
        saver.offer(2)
        saver.offer(3)
        wait_until(lambda: "No space" in caplog.text)
        assert json.loads(path.read_text()) == [1]
        full.clear()
        wait_until(lambda: json.loads(path.read_text()) == [3])
    assert len(caplog.records) == 1


def test_text():
    assert printable("Köln\x1b[2J\n\u202e") == r"Köln\x1b[2J\n\u202e"
    shown = [number(value) for value in (506.0, 0.1 + 0.2, -0.0, 1040444.375, 1e-6, 1e15)]
    assert shown == ["506", "0.3", "0", "1,040,444.375", "0.000001", "1,000,000,000,000,000"]
    assert [percent(share) for share in (0, 1e-7, 0.01234, 1)] == ["0%", "<0.01%", "1.23%", "100%"]
