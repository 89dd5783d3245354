"""Folders that release 1.1 wrote, finished or not, open whole and carry on under the same command."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from ibmcml import CML, Engine, load
from tests.released_folders import COMMANDS, SHORT, totals, write_maps

FOLDERS = Path(__file__).parent / "data" / "release-1.1"
RECORD = json.loads((FOLDERS / "folders.json").read_text())
FINISHED = [case for case in COMMANDS if not case.endswith("unfinished")]


@pytest.fixture
def runs_made(monkeypatch):
    """A list that grows by one whenever a model is built."""
    made = []

    def count(kind):
        build = kind.__init__

        def counted(self, *arguments, **options):
            made.append(kind)
            build(self, *arguments, **options)

        monkeypatch.setattr(kind, "__init__", counted)

    count(Engine)
    count(CML)
    return made


def restore(case, home):
    """Put a folder back under the name that release 1.1 chose for it."""
    write_maps(home)
    return shutil.copytree(FOLDERS / case, home / "results" / RECORD[case]["name"])


def assert_released_totals(results, case):
    now = totals(results)
    for name, released in RECORD[case]["totals"].items():
        assert now[name] == pytest.approx(released), name


@pytest.mark.parametrize("case", FINISHED)
def test_a_finished_folder_opens_whole(case):
    written = pd.read_csv(FOLDERS / case / "summary.csv")
    with load(FOLDERS / case) as results:
        pd.testing.assert_frame_equal(results.summary[list(written)], written, check_dtype=False)
        assert_released_totals(results, case)
        assert list(results.world(b=6).shape) == RECORD[case]["shape"]


@pytest.mark.parametrize("case", COMMANDS)
def test_the_same_command_finds_its_folder_and_makes_only_the_missing_runs(ibmcml, tmp_path, runs_made, case):
    folder = restore(case, tmp_path)
    ended = ibmcml(f"{COMMANDS[case]} {SHORT}")
    assert ended.returncode == 0, ended.stderr
    assert list(folder.parent.iterdir()) == [folder]
    assert len(runs_made) == RECORD[case]["missing"]
    assert not (folder / "unfinished.sqlite").exists()
    with load(folder) as results:
        assert_released_totals(results, case)


@pytest.mark.parametrize("case", ["padded-map", "rule-from-a-map"])
def test_the_stored_study_file_extends_its_folder(ibmcml, tmp_path, runs_made, case):
    folder = restore(case, tmp_path)
    ended = ibmcml("sweep --replicates 3", folder / "study.toml", "--out", folder)
    assert ended.returncode == 0, ended.stderr
    with load(FOLDERS / case) as before, load(folder) as after:
        assert len(runs_made) == len(before.summary)  # one more for each model at each point
        assert after.dataset["density"].isel(replicate=[0, 1]).equals(before.dataset["density"])
