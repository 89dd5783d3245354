"""What is said before a study runs."""

import itertools
from collections.abc import Iterator

from compare.notices import notices
from compare.studies.study import Study, repeated
from ibm.tiling import how_tiled

MOVES_SHOWN = 8


def introduce(study: Study, *, to_run: bool = True) -> None:
    """Say what the models and the worlds will be, where that is not just what was asked for."""
    for remark in study.world.remarks():
        notices.info(remark)
    if to_run:  # stored runs may have been made by a model's earlier revision, of which a remark is not true
        for remark in dict.fromkeys(_model_remarks(study)):
            notices.info(remark)
    if study.sizes is None:
        return
    moves = _moves(study)
    for move in itertools.islice(moves, MOVES_SHOWN):
        notices.info(move)
    if next(moves, None):
        notices.info("The size also changes at other points; summary.csv has the n used at each.")
    if repeated(study.sizes).any():
        notices.info("Values of n that move to the same size are one world, which is run and listed once.")


def _model_remarks(study: Study) -> Iterator[str]:
    for point in itertools.islice(study.sized_points(), MOVES_SHOWN):
        yield from filter(None, study.ask_each("remark", study.describe(point), ""))


def _moves(study: Study) -> Iterator[str]:
    for point in study.sized_points():
        asked = study.world.with_values(point)
        used = study.describe(point)
        if used != asked:
            move = how_tiled(asked, used)
            yield f"At {study.where_sized(point)}, {move} for all models, so that patches tile the world."
