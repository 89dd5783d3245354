"""What is said before a study runs."""

import itertools

from compare.notices import notices
from compare.studies.study import Study, repeated

MOVES_SHOWN = 8


def introduce(study: Study, *, to_run: bool = True) -> None:
    """Say what the models and the worlds will be, where that is not just what was asked for."""
    for remark in study.world.remarks():
        notices.info(remark)
    # Runs that are stored may have been made by a model's earlier revision, of which a remark is not true.
    worlds = map(study.describe, itertools.islice(study.sized_points(), MOVES_SHOWN if to_run else 0))
    for remark in dict.fromkeys(each for world in worlds for each in study.ask_each("remark", world, "") if each):
        notices.info(remark)
    if study.sizes is None:
        return
    worlds_asked = ((point, study.world.with_values(point), study.describe(point)) for point in study.sized_points())
    moves = ((point, asked.how_tiled(used)) for point, asked, used in worlds_asked if used != asked)
    for point, move in itertools.islice(moves, MOVES_SHOWN):
        notices.info(f"A{study.where_sized(point)[1:]}, {move} for all models, so that patches tile the world.")
    if next(moves, None):
        notices.info("The size also changes at other points; summary.csv has the n used at each.")
    if repeated(study.sizes).any():
        notices.info("Values of n that move to the same size are one world, which is run and listed once.")
