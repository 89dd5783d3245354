"""Time and memory of a sweep against its number of runs, each size in a fresh process.

python -m benchmarks.scaling [RUNS]      # compares RUNS (4000) with ten times as many
"""

import os
import subprocess
import sys
import tempfile
import time


def measure(runs: int) -> tuple[float, int]:
    """Seconds and peak memory of the whole command, figures included."""
    grid = f"--n 20 --s 2 --b 2:11 --start-density 1:2:{200 / runs} --models ibm,refined --replicates 10"
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        command = [sys.executable, "-m", "ibmcml", "sweep", *grid.split(), "--generations", "2000", "--out", folder]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("the sweep failed")
        return time.perf_counter() - began, usage.ru_maxrss


def main(runs: int = 4000) -> None:
    measure(200)  # so that compiling is not counted
    (time_1, memory_1), (time_10, memory_10) = measure(runs), measure(10 * runs)
    print(f"{runs:,} runs: {time_1:.0f} s, {memory_1 / 1024:.0f} MB")
    print(f"Ten times the runs: time × {time_10 / time_1:.1f}, memory × {memory_10 / memory_1:.2f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
