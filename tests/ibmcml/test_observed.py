"""Users' files and paths, through the command line."""

from pathlib import Path

from compare import read_series

COUNTS = [400, 620, 310, 700, 280, 650]
QUICK = "--s 2 --models ibm --replicates 2"


def test_behaviorspace_gives_the_size_of_the_world(ibmcml):
    title = "min-pxcor,max-pxcor,min-pycor,max-pycor\n-10,9,0,19\n[run number],[step],count turtles\n"
    Path("mine.csv").write_text(title + "".join(f"1,{t},{x}\n" for t, x in enumerate(COUNTS)))
    assert ibmcml(f"compare {QUICK} --observed mine.csv --counts --out a").returncode == 0
    assert "n = 20" in Path("a/study.toml").read_text()
    assert read_series("a/observed.csv").runs.tolist() == [[x / 400 for x in COUNTS]]
    assert "its world is 20×20" in ibmcml(f"compare {QUICK} --observed mine.csv --counts --n 30").stderr


def test_a_study_file_takes_reading_options_lists_and_the_home_folder(ibmcml, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    Path("home").mkdir()
    Path("home/mine.csv").write_text("day,a,b\n" + "".join(f"{7 * t},{x},{x + 1}\n" for t, x in enumerate(COUNTS)))
    Path("home/study.toml").write_text(
        'n = 20\nobserved = "~/mine.csv"\ncolumn = ["a", 3]\ntime = "day"\nout = "~/a"\nformat = ["png", "svg"]'
    )
    assert "2 runs of 6 values in columns 'a', 'b'" in ibmcml(f"sweep ~/study.toml {QUICK}").stdout
    assert {"comparison.png", "comparison.svg"} <= {path.name for path in Path("home/a").iterdir()}
    assert ibmcml("run ibm --n 20 --generations 5 --out ~/run.csv").returncode == 0
    assert Path("home/run.csv").exists() and not Path("~").exists()


def test_a_flag_of_the_world_is_not_a_companions_parameter(ibmcml):
    refused = ibmcml("run kessler-shnerb --n 50")
    assert refused.returncode == 2 and "--set N=50" in refused.stderr
    assert ibmcml("run kessler-shnerb --set N=50 --set L=5 --generations 5").returncode == 0


def test_survivorship_says_when_it_uses_a_logistic_curve(ibmcml):
    rows = zip([10, 12, 20, 30, 40, 50, 9], [10, 12, 19, 24, 24, 20, 8], strict=True)
    Path("birds.csv").write_text("number,survivors\n" + "".join(f"{n},{m}\n" for n, m in rows))
    assert "logistic curve" in ibmcml("survivorship birds.csv").stdout
    assert "logistic" not in ibmcml("survivorship --example").stdout
