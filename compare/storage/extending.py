"""Whether one study can carry on from another without changing or dropping any of its runs."""

import dataclasses
from collections.abc import Iterator

from compare.catalogue import CATALOGUE
from compare.study import RunKey, Study
from ibm import World


def obstacles(earlier: Study, study: Study) -> Iterator[str]:
    """Each way in which `study` is not `earlier` with values, models or replicates added."""
    yield from changed_settings(earlier, study, earlier.models)
    if earlier.description is not study.description:
        return
    if earlier.replicates > study.replicates:
        yield f"they have {earlier.replicates} replicates, more than {study.replicates}"
    old, new = ({"model": each.models, **each.values} for each in (earlier, study))
    for name, values in old.items():
        wanted = set(new[name])
        if dropped := [value for value in values if value not in wanted]:
            listed = ", ".join(map(str, dropped[:5])) + ", ..." * (len(dropped) > 5)
            yield f"they include {name} = {listed}, which this study leaves out"


def changed_settings(earlier: Study, study: Study, models: tuple[str, ...]) -> Iterator[str]:
    """Each difference that would change the numbers of these models at a point of both studies."""
    if earlier.description is not study.description:
        yield f"they are of the models {', '.join(earlier.models)}"
        return
    fixed = ["generations", "keep", "seed", *(["patch"] if "refined" in models else [])]
    pairs = {name: (getattr(earlier, name), getattr(study, name)) for name in fixed}
    pairs |= {name: (value, study.settings[name]) for name, value in earlier.settings.items()}
    for name, (before, now) in pairs.items():
        if before != now:
            yield f"they have {name} = {before}, not {now}"


def moved_worlds(earlier: Study, study: Study) -> Iterator[str]:
    """Adding a lattice can move n, which would set new runs beside old ones of another size."""
    if study.description is not World:
        return
    first = next(earlier.points())
    before = dataclasses.replace(earlier, own_classes=study.own_classes)
    for n in earlier.values["n"]:
        for s in earlier.values["s"]:
            was, now = (each.describe(first | {"n": n, "s": s}).n for each in (before, study))
            if was != now:
                yield f"at s = {s} they have n = {was}, and these models need n = {now}"


def serves(earlier: Study, study: Study, key: RunKey) -> bool:
    """Whether a run made for `earlier` is one that `study` needs, exactly as it would make it."""
    if earlier is study:
        return True
    if any(changed_settings(earlier, study, (key.model,))) or not study.includes(key):
        return False
    if earlier.fit_n and not set(earlier.models) <= {*CATALOGUE, *study.own_classes}:
        return False  # a class that is not at hand may have moved n
    before = dataclasses.replace(earlier, own_classes=study.own_classes)
    return before.describe(key.point) == study.describe(key.point)
