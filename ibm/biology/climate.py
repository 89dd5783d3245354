"""What the weather is like, for all species alike. How much it matters to each is a trait of that species."""

from dataclasses import dataclass
from functools import partial

from ibm.checks import real_number
from ibm.parameters.declaration import check_parameters, parameter


@dataclass(frozen=True, kw_only=True)
class Climate:
    weather_memory: float = parameter(
        0,
        "The correlation of one year's weather with the last, from -1 to 1.",
        "NUMBER",
        check=partial(real_number, low=-1, high=1),
        since=3,
    )

    def __post_init__(self) -> None:
        check_parameters(self)
