"""The one way to be a model."""

from typing import Any, Protocol

import numpy as np


class Model(Protocol):
    """What a class needs in order to take part in any comparison, sweep or plot.

    It is built as `YourModel(description, seed)`, where the description is usually a `World` and the
    seed is an integer. `world.start(seed)` gives the field that the other models start from.
    """

    def advance(self, generations: int) -> np.ndarray:
        """Move on by so many `generations`, and return the density after each.

        Advancing by 2 and then by 3 must give the same numbers as advancing by 5.
        """

    @property
    def density(self) -> Any:
        """The present density. For a `Community` this, and each generation of `advance`, has one for each species."""

    @property
    def field(self) -> np.ndarray:
        """The present density in each site or patch, in two dimensions (1×1 if there is no space).

        For a `Community` there is one such field for each species, along a first axis.
        """
