"""Every recipe, by paper."""

from collections.abc import Iterable

from experiments import aparicio, bascompte_sole, brannstrom_sumpter, kendall, kessler_shnerb, ours
from experiments.recipe import Recipe
from ibm.checks import one_of

PAPERS = tuple(study.PAPER for study in (brannstrom_sumpter, aparicio, kessler_shnerb, bascompte_sole, kendall, ours))
RECIPES = {recipe.name: recipe for paper in PAPERS for recipe in paper.recipes}


def chosen_recipes(names: Iterable[str]) -> list[Recipe]:
    """The recipes named one by one, by paper or as "all", in their usual order."""
    groups: dict[str, tuple[Recipe, ...]] = {name: (recipe,) for name, recipe in RECIPES.items()}
    for paper in PAPERS:
        groups[paper.name] = paper.recipes
    groups["all"] = tuple(RECIPES.values())
    wanted: set[str] = set()
    for name in names:
        group = groups[one_of("figure", name, groups)]
        wanted.update(recipe.name for recipe in group)
    return [recipe for recipe in RECIPES.values() if recipe.name in wanted]
