"""Whether one study can carry on from another without changing or dropping any of its runs."""

import dataclasses
from collections.abc import Iterator

from compare.catalogue import CATALOGUE, models_taking
from compare.options import options_of
from compare.request import RunOptions
from compare.studies.study import RunKey, Study

CAN_GROW = ("models", "replicates", "fit_n")  # the run options that change no run that is already made


def obstacles(earlier: Study, study: Study) -> Iterator[str]:
    """Each way in which `study` is not `earlier` with values, models or replicates added."""
    yield from changed_settings(earlier, study, earlier.models)
    if type(earlier.world) is not type(study.world):
        return
    if earlier.replicates > study.replicates:
        yield f"they have {earlier.replicates} replicates, more than {study.replicates}"
    if earlier.values.keys() != study.values.keys():
        yield "they set a parameter for each species where this study sets it for all, or the reverse"
        return
    old, new = ({"model": each.models, **each.values} for each in (earlier, study))
    for name, values in old.items():
        wanted = set(new[name])
        if dropped := [value for value in values if value not in wanted]:
            listed = ", ".join(map(str, dropped[:5])) + ", ..." * (len(dropped) > 5)
            yield f"they include {name} = {listed}, which this study leaves out"


def changed_settings(earlier: Study, study: Study, models: tuple[str, ...]) -> Iterator[str]:
    """Each difference that would change the numbers of these models at a point of both studies."""
    if type(earlier.world) is not type(study.world):
        yield f"they are of the models {', '.join(earlier.models)}"
        return
    takers = {name: models_taking(name) or models for name in options_of(RunOptions) if name not in CAN_GROW}
    fixed = [name for name in takers if set(takers[name]) & set(models)]
    pairs = {name: (getattr(earlier, name), getattr(study, name)) for name in fixed}
    pairs |= {
        name: (earlier.settings.get(name), study.settings.get(name)) for name in earlier.settings | study.settings
    }
    for name, (before, now) in pairs.items():
        if before != now:
            yield f"they have {name} = {before}, not {now}"


def moved_worlds(earlier: Study, study: Study) -> Iterator[str]:
    """Adding a lattice can move n, which would set new runs beside old ones of another size."""
    before = dataclasses.replace(earlier, own_classes=study.own_classes)
    for point in earlier.sized_points():
        was, now = before.describe(point), study.describe(point)
        if was != now:
            sizes = [
                f"n = {world.parameters()['n']}" if not world.maps() else world.parameters()["habitat"]
                for world in (was, now)
            ]
            padded = ", as a map is padded until patches tile it" * bool(now.maps())
            yield f"{earlier.where_sized(point)} they have {sizes[0]}, and these models need {sizes[1]}{padded}"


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


def mixture_note(study: Study, oldest: int) -> str:
    """Say so if runs of that revision stand beside new ones, for a model whose numbers have changed since."""
    revisions = [study.ask_each("revision", study.describe(point), 1) for point in study.sized_points()]
    changed = [name for name, *each in zip(study.models, *revisions, strict=True) if max(each, default=1) > oldest]
    return (
        f"These results mix runs of two releases, between which the numbers of {', '.join(changed)} for a seed changed "
        "in this world; with a kernel that is not uniform, so did the patches of refined. Use --overwrite to make all "
        "the runs again."
    ) * bool(changed)
