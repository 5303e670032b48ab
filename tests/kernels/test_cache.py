"""Where compiled code is kept, and what happens when that goes wrong."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import freightfront

# Compiling one small kernel shows what compiling all of them would.
SCRIPT = """
import logging, os, sys, tempfile
import numpy as np
from freightfront.kernels import compiling, loading, simplex

def refuse_writing(event, arguments):
    if event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        raise PermissionError(13, "read-only")

if "read-only" in sys.argv:
    sys.addaudithook(refuse_writing)  # unlike permissions, this stops root too
tempfile._mkstemp_inner = None  # on Windows it tries two billion names in a folder that takes no files
logging.basicConfig(level=logging.INFO)
compiling.ENTRY_POINTS[:] = [entry for entry in compiling.ENTRY_POINTS if entry[0].__name__ == "list_cheap"]
loading.ensure_compiled()
ends, costs = np.zeros(3, np.uint32), np.array([1, 9, 2])
assert simplex.list_cheap(ends, ends, costs, costs, 0, 3, 5, np.zeros(4, np.int64)) == 2
"""


@pytest.fixture
def site(tmp_path):
    source, copy = Path(freightfront.__file__).parent, tmp_path / "site" / "freightfront"
    shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))
    return copy.parent


def compiles(site, *arguments, **variables):
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(site.parent / "cache"), **variables}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, *arguments], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return "Compiling" in done.stderr


def test_it_compiles_once_and_says_so_where_the_package_folder_takes_no_files(site):
    (site / "freightfront" / "kernels" / "__pycache__").touch()
    assert [compiles(site), compiles(site)] == [True, False]
    assert list((site.parent / "cache").rglob("*.nbc"))


def test_a_read_only_install_runs_and_uses_a_warm_cache(site):
    assert [compiles(site, "read-only"), compiles(site), compiles(site, "read-only")] == [True, True, False]


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 255]) + content[middle + 1 :]


def test_a_damaged_file_is_made_again(site):
    assert compiles(site)
    for pattern, damage in (("*.nbi", lambda _: b""), ("*.nbc", lambda _: b""), ("*.nbc", flip_a_byte)):
        (file,) = site.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert [compiles(site), compiles(site)] == [True, False]


def test_an_edit_to_an_imported_file_meets_no_stale_code(site):
    assert compiles(site)
    with (site / "freightfront" / "kernels" / "tree.py").open("a") as file:
        file.write("# edited\n")
    assert compiles(site)


def test_disabling_the_jit_leaves_the_kernels_compiled(site):
    assert compiles(site, NUMBA_DISABLE_JIT="1")
