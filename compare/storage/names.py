"""The files of a result folder."""

RESULTS = "results.nc"
SUMMARY = "summary.csv"
THEORY = "theory.csv"
STUDY = "study.toml"
OBSERVED_COPY = "observed.csv"
JOURNAL = "unfinished.sqlite"
SPARE_JOURNALS = "unfinished.spare-*.sqlite"  # runs of an interrupted study that the present one has no use for


def map_copy(parameter: str) -> str:
    return f"stored-{parameter.replace('_', '-')}.npy"
