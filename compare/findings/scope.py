"""What kind of results these are, which decides the findings that suit them."""

from compare.measures.quantities import FRONT
from compare.results import Results
from compare.studies.study import Study


def holds_fronts(results: Results) -> bool:
    """Whether the runs recorded the position of an invasion front."""
    return results.study.quantity is FRONT


def is_comparison(results: Results) -> bool:
    """Whether these are densities at one point."""
    return not holds_fronts(results) and results.study.point_count == 1


def is_sweep(results: Results) -> bool:
    """Whether these are densities at several points."""
    return not holds_fronts(results) and results.study.point_count > 1


def swept(study: Study) -> dict[str, tuple[float, ...]]:
    """The parameters that have more than one value, with those values."""
    return {name: values for name, values in study.axes.items() if len(values) > 1}
