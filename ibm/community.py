"""Several species that share the sites of one world."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ibm.arena import Arena
from ibm.biology.species import Frozen, Species
from ibm.checks import one_of

MOST_SPECIES = 8
TRAITS = {field.name: field.default for field in dataclasses.fields(Species)}

_MATURE = range(7)  # at most six hosts on a site
PRESETS: dict[str, dict[str, Any]] = {
    "host-parasitoid": {
        "n": 200,
        "species": {
            "host": Species(s=2, b=2, rule={"host": list(_MATURE), "parasitoid": [1, 0]}),
            "parasitoid": Species(s=2, b=1, rule={"host": list(_MATURE), "parasitoid": [0, 1]}, start_density=0.5),
        },
    },
    # The dominant wins every site that it reaches. The fugitive lives on the rest, by having more young.
    "competitors": {
        "n": 120,
        "species": {
            "dominant": Species(s=2, b=2, rule="contest"),
            "fugitive": Species(s=4, b=8, rule={"fugitive": "contest", "dominant": [1, 0]}),
        },
    },
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Community(Arena):
    """Up to eight named species on an n×n torus, or on a landscape as a `World` can be.

    Arrays of densities have them in the order given.
    As a parameter, the b of the species "host" is called "host.b". A plain "s" or "b" sets that of every species.
    """

    always_axes: ClassVar[tuple[str, ...]] = ("n",)

    species: Mapping[str, Species]

    def __post_init__(self) -> None:
        if not isinstance(self.species, Mapping) or not 1 <= len(self.species) <= MOST_SPECIES:
            raise ValueError(
                f"species must map 1 to {MOST_SPECIES} names to a Species each, as in {{'host': Species()}}"
            )
        for name, species in self.species.items():
            # Names go into files, spreadsheet cells and plot labels, so they must be plain words.
            if not isinstance(name, str) or not re.fullmatch(r"[^\W\d_][\w-]*", name) or name in ("run", "generation"):
                raise ValueError(f"{name!r} cannot name a species; use one plain word, other than run or generation")
            if not isinstance(species, Species):
                raise ValueError(f"{name} is a {type(species).__name__}; describe it with Species(...)")
            for counted in species.rules(name).keys() - self.species.keys():
                raise ValueError(
                    f"the rule of {name} names an unknown species, {counted!r}; choose from {', '.join(self.species)}"
                )
        vars(self).update(species=Frozen(self.species))
        self._check_space()

    @classmethod
    def preset(cls, name: str, **values: Any) -> Self:
        """Either "host-parasitoid" or "competitors", with any parameters changed, as in `n=120, s=3`."""
        return cls(**PRESETS[one_of("community", name, PRESETS)]).with_values(values)

    @property
    def inhabitants(self) -> Mapping[str, Species]:
        return self.species

    @property
    def series(self) -> tuple[str, ...]:
        return tuple(self.species)

    @property
    def sizing(self) -> tuple[str, ...]:
        return "n", "s", *(f"{name}.s" for name in self.species)

    @classmethod
    def spelling(cls, name: str) -> str:
        species, dot, trait = name.rpartition(".")
        return species + dot + one_of("parameter", trait, TRAITS if dot else [*cls.__dataclass_fields__, *TRAITS])

    @classmethod
    def can_sweep(cls, name: str) -> bool:
        return name.rpartition(".")[2] in ("n", "s", "b", "start_density")

    @classmethod
    def merged(cls, earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
        for name in later:
            if "." in name and (trait := name.rpartition(".")[2]) in {**earlier, **later}:
                raise ValueError(f"{trait} is set for every species, and {name} as well; give it for each by name")
        return super().merged(
            {name: value for name, value in earlier.items() if "." not in name or name.rpartition(".")[2] not in later},
            later,
        )

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> Self:
        given = {cls.spelling(name): value for name, value in parameters.items()}
        shared = {trait: given.pop(trait) for trait in TRAITS if trait in given}
        if "rule" in shared:
            raise ValueError("each species of a community has its own rule; set one by name, as in host.rule=0,1,0")
        traits: dict[str, dict[str, Any]] = {name: {} for name in given.pop("species", ())}
        for key in [key for key in given if "." in key]:
            name, _, trait = key.rpartition(".")
            traits[one_of("species", name, traits) if name not in traits else name][trait] = given.pop(key)
        return super().from_parameters(
            given | {"species": {name: _species(name, own | shared) for name, own in traits.items()}}
        )

    def parameters(self) -> dict[str, Any]:
        traits = {
            f"{name}.{trait}": value for name, each in self.species.items() for trait, value in vars(each).items()
        }
        return super().parameters() | {"species": self.series} | traits

    def changes(self) -> dict[str, Any]:
        defaults = TRAITS | {name: field.default for name, field in self.__dataclass_fields__.items()}
        return {name: value for name, value in self.parameters().items() if value != defaults[name.rpartition(".")[2]]}

    def notable(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in self.parameters().items()
            if name.rpartition(".")[2] in ("n", "s", "b", "edges", "habitat", "start_in")
        }

    def _in_words(self) -> str:
        return f"{', '.join(self.species)} share {self.shape[0]}×{self.shape[1]} sites."


def _species(name: str, traits: dict[str, Any]) -> Species:
    try:
        return Species(**traits)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
