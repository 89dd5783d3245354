"""Which runs of two models met the same weather.

Good and bad years move every model alike. A difference is therefore measured within each pair of runs that shared them.
"""

from collections.abc import Sequence

import numpy as np


def partners(ours: Sequence[int | None], theirs: Sequence[int | None]) -> np.ndarray:
    """The places of the runs that form pairs: a row of ours, and a row of theirs.

    Each side gives, for each of its runs, the number of the weather that it met, or None if that was not shared.
    """
    places = {weather: place for place, weather in enumerate(theirs) if weather is not None}
    pairs = [(place, places[weather]) for place, weather in enumerate(ours) if weather in places]
    return np.array(pairs, int).reshape(-1, 2).T
