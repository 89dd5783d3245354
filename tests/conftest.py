import subprocess
import sys

import pytest

from ibmcml.cli import main


@pytest.fixture
def ibmcml(tmp_path, monkeypatch, capsys):
    """Run a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["ibmcml", *line.split(), *map(str, more)])
        with pytest.raises(SystemExit) as ending:
            main()
        return subprocess.CompletedProcess(line, ending.value.code, *capsys.readouterr())

    return run
