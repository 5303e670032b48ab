"""Whether memory stays flat over a long solve.

    python benchmarks/memory.py [--seconds 600]

It runs the real command, checkpoints included, on a problem that is too hard to prove, and samples its
resident memory. The figure is the peak of the last quarter over the peak of the second: the first
quarter is left to start-up, and peaks are compared because each proof attempt takes memory and frees it.
"""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from generate import routes_problem


def sample(command):
    """Resident megabytes, five times a second."""
    samples = []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                samples.append(watched.memory_info().rss / 1e6)
            time.sleep(0.2)
        if process.returncode:
            raise SystemExit(process.stderr.read())
    return samples


def peaks(samples, parts):
    return [max(samples[k * len(samples) // parts : (k + 1) * len(samples) // parts]) for k in range(parts)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--size", type=int, default=100, help="origins, and destinations")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        problem, front = Path(folder, "problem.json"), Path(folder, "front.json")
        keywords = routes_problem(args.size, args.size, seed=1)
        problem.write_text(json.dumps(keywords, default=lambda array: array.tolist()))
        command = [sys.executable, "-m", "freightfront", "solve", problem, "-o", front]
        samples = sample([*command, "--time-limit", str(args.seconds)])
        if json.loads(front.read_text())["status"] != "stopped":
            raise SystemExit("The front was proved before the time was up. Raise --size.")
    print("Peak MB in each tenth:", ", ".join(f"{peak:.0f}" for peak in peaks(samples, 10)))
    _, second, _, last = peaks(samples, 4)
    print(f"Last quarter over second quarter: {last:.0f} / {second:.0f} MB = {last / second:.2f}")


if __name__ == "__main__":
    main()
