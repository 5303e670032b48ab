"""Where compiled code is kept."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import freightfront

# Compiling one small kernel shows what compiling all of them would.
SCRIPT = """
import logging
from freightfront.kernels import compiling, loading
logging.basicConfig(level=logging.INFO)
compiling.ENTRY_POINTS[:] = [entry for entry in compiling.ENTRY_POINTS if entry[0].__name__ == "list_cheap"]
loading.ensure_compiled()
"""


def test_it_compiles_once_and_says_so_where_the_package_folder_takes_no_files(tmp_path):
    copy = tmp_path / "site" / "freightfront"
    shutil.copytree(Path(freightfront.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "kernels" / "__pycache__").touch()  # unlike permissions, this stops root too
    environment = os.environ | {"PYTHONPATH": str(copy.parent), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    environment.pop("NUMBA_CACHE_DIR", None)
    first, second = (
        subprocess.run(
            [sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True, check=True
        )
        for _ in range(2)
    )
    assert "Compiling" in first.stderr
    assert second.stderr == ""
    assert list((tmp_path / "cache").rglob("*.nbc"))
