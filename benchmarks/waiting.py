"""How long `ibmcml compare` keeps a user waiting, as a share of an earlier release's time. The two take turns.

python -m benchmarks.waiting FOLDER               # which holds that release, as `git archive` gives it
python -m benchmarks.waiting FOLDER cold bell     # only some parts

`cold` is the command with nothing compiled, and `compiled` is the same again. Each other part is a kind of world. Its
time is what its first run takes beyond its second, when only the paper's world has been compiled. `fit` sets a
compiled fit of the example, checks included, against the earlier release's compiled `compare`.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.beside_release import OURS, python_with

KINDS = {
    "community": "--community host-parasitoid",
    "map": "--habitat example",
    "bell": "--kernel bell",
    "poisson": "--offspring poisson",
}
PARTS = ["cold", "compiled", *KINDS, "fit"]
SHORT = "--generations 200 --replicates 2"  # so that noise in the runs' own time does not hide the compiling


class Release:
    """A release, with a cache of its own that holds the paper's world."""

    def __init__(self, source: Path, scratch: Path) -> None:
        self._source = source
        self._scratch = scratch
        self._papers_cache = scratch / "paper"
        scratch.mkdir()

    def seconds(self, part: str) -> float:
        if part == "cold":
            shutil.rmtree(self._papers_cache, ignore_errors=True)
            return self._compare("", self._papers_cache)
        if not self._papers_cache.exists():
            self._compare(SHORT, self._papers_cache)
        if part == "fit" and self._source == OURS:
            self._time("fit --observed example --draws 256", self._papers_cache)  # compiles
            return self._time("fit --observed example", self._papers_cache)
        if part in ("compiled", "fit"):
            return self._compare("", self._papers_cache)
        cache = Path(tempfile.mkdtemp(dir=self._scratch))
        shutil.copytree(self._papers_cache, cache, dirs_exist_ok=True)
        first = self._compare(f"{KINDS[part]} {SHORT}", cache)
        second = self._compare(f"{KINDS[part]} {SHORT}", cache)
        return first - second

    def _compare(self, flags: str, cache: Path) -> float:
        return self._time(f"compare {flags}", cache)

    def _time(self, line: str, cache: Path) -> float:
        folder = Path(tempfile.mkdtemp(dir=self._scratch))  # so that there is nothing to resume
        command = ["-m", "ibmcml", *line.split(), "--seed", "1"]
        began = time.perf_counter()
        process = python_with(self._source, *command, folder=folder, NUMBA_CACHE_DIR=str(cache))
        process.communicate()
        if process.returncode:
            sys.exit(f"ibmcml {line} failed in {self._source}")
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the earlier release")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all, if none is given")
    parser.add_argument("--turns", type=int, default=3, help="how often each part is timed; medians are shown")
    asked = parser.parse_args()
    if not (asked.folder / "ibmcml").is_dir():  # Python would find the installed release instead
        parser.error(f"{asked.folder} holds no release of ibmcml")
    if not set(asked.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if asked.turns < 1:
        parser.error("--turns must be at least 1")
    print("| Part | Earlier (s) | Now (s) | Share of the time |\n|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        earlier = Release(asked.folder, Path(scratch, "earlier"))
        ours = Release(OURS, Path(scratch, "ours"))
        for part in asked.parts or PARTS:
            turns = [(earlier.seconds(part), ours.seconds(part)) for _ in range(asked.turns)]
            before, now = map(statistics.median, zip(*turns, strict=True))
            print(f"| {part} | {before:.1f} | {now:.1f} | {now / before:.2f} |", flush=True)


if __name__ == "__main__":
    main()
