"""How soon the command answers, against Python merely importing Numba in the same run."""

import os
import shutil
import statistics
import tempfile
from pathlib import Path

from measuring import row, run_measured, table

import freightfront

EXAMPLE = Path(__file__).parents[1] / "examples" / "published.json"
SOLVE = ("-m", "freightfront", "solve", EXAMPLE)


def median_seconds(*arguments):
    return statistics.median(run_measured(*arguments)[1] for _ in range(9))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # A cache is read from several places, the package's own folder among them.
        package = Path(freightfront.__file__).parent
        shutil.copytree(package, Path(folder, package.name), ignore=shutil.ignore_patterns("__pycache__"))
        os.environ |= dict.fromkeys(("PYTHONPATH", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "TMPDIR"), folder)
        seconds = {"the first solve, which compiles": run_measured(*SOLVE)[1]}
        seconds["the example after that"] = median_seconds(*SOLVE)
    seconds["`--help`"] = median_seconds("-m", "freightfront", "--help")
    peer = median_seconds("-c", "import numba")
    table("Start-up", "command", "seconds", "in imports of Numba")
    for name, own in seconds.items():
        row(name, f"{own:.2f}", f"{own / peer:.1f}")
