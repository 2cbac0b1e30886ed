"""Features from the cloze model: how a form fits its place, and how its neighbours fit beside it."""

from functools import cache

import numpy as np

from ...arrays import max_within
from ...resources.cloze_model import REACH, windows
from ...text.words import Shape
from .candidate_table import CandidateTable
from .network import FeatureBlock, bounded

_FIT_NAMES = (
    "gap: form fits",
    "gap: last word fits",
    "gap: written fits",
    "gap: gain",
    "gap: behind the best",
    "gap: likeness",
)
_CLASS_NAMES = ("gap: number fits", "gap: code fits", "gap: digit fits", "gap: letter fits")
_CASE_NAMES = tuple(f"gap: {shape.name.lower()} expected" for shape in Shape)


def cloze_features(table: CandidateTable) -> list[FeatureBlock]:
    """What the network expects in each span's place. It reads once for each span."""
    batch = table.batch
    network, groups = batch.lexical.cloze, table.groups
    around = windows(table.firsts, table.lasts)
    contexts = network.read(batch.context_rows[around], batch.shapes[around])
    form_rows = batch.lexical.vocab.cloze_rows[table.column("form_ids")]
    rows = np.concatenate([form_rows, batch.own_rows[table.firsts[groups], None]], axis=1)
    vectors, of_rows = network.vectors(rows), contexts[groups]
    first, last, written = (np.vecdot(vectors, of_rows[:, None, :]) + network.biases(rows)).T
    squares = np.vecdot(vectors, vectors)
    likeness = np.vecdot(vectors[:, 0], vectors[:, 2]) / np.sqrt(squares[:, 0] * squares[:, 2] + 1e-6)
    fits = np.array([first, last, written, first - written, first - max_within(groups, first), likeness]).T
    class_vectors, class_biases = batch.lexical.class_outputs
    classes = np.vecdot(contexts[:, None, :], class_vectors) + class_biases
    return [
        (_FIT_NAMES, fits),
        (_CLASS_NAMES, classes[groups]),
        (_CASE_NAMES, bounded(network.cases(contexts))[groups]),
        # From the vector itself, the rankers learn where the corpus's own errors mislead the fits.
        (_context_names(contexts.shape[1]), of_rows),
    ]


@cache
def _context_names(width: int) -> tuple[str, ...]:
    return tuple(f"gap: context {number}" for number in range(width))


_NEIGHBOURS = ("second before", "before", "after", "second after")
_NEIGHBOUR_FIT_NAMES = (
    *(f"echo: {neighbour} {what}" for what in ("fits", "gains") for neighbour in _NEIGHBOURS),
    "echo: gain",
)
# A stretch has this many tokens on each side of two slots, which hold a filling's first and last word.
_SIDE = REACH + len(_NEIGHBOURS) // 2
_SLOTS = slice(_SIDE, _SIDE + 2)
_STRETCH = np.arange(-_SIDE, _SIDE + 2)


def _readings(width: int) -> np.ndarray:
    """For each neighbour of a filling of one or two words: its column in the stretch, then those of its window."""
    columns = np.delete(np.arange(len(_STRETCH)), [_SIDE + 1] * (2 - width))
    places = np.r_[REACH:_SIDE, _SIDE + width : len(columns) - REACH]
    return columns[np.column_stack([places, windows(places, places)])]


_READINGS = np.array([_readings(1), _readings(2)])
_CASE_OF_FORM = {Shape.TITLE: Shape.TITLE, Shape.LONE_CAPITAL: Shape.TITLE, Shape.UPPER: Shape.UPPER}
_FORM_SHAPES = np.array([_CASE_OF_FORM.get(shape, Shape.LOWER) for shape in Shape])  # by the written word's


def neighbour_fit_features(table: CandidateTable) -> list[FeatureBlock]:
    """How well the network predicts the neighbours with each form in place, and with the written word.

    It errs there in other ways than in the span itself, and it sees both ends of a phrase.
    """
    batch = table.batch
    vocab, network, groups = batch.lexical.vocab, batch.lexical.cloze, table.groups
    ends, form_ids = np.array([table.firsts, table.lasts]).T, table.column("form_ids")
    positions = np.where(_STRETCH <= 0, ends[:, :1], ends[:, 1:] - 1) + _STRETCH
    # The written words' stretches come first, then the forms'.
    positions = np.concatenate([positions, positions[groups]])
    rows, shapes = batch.context_rows.take(positions, mode="clip"), batch.shapes.take(positions, mode="clip")
    rows[:, _SLOTS] = np.concatenate([batch.own_rows[ends], vocab.cloze_rows[form_ids]])
    shapes[len(ends) :, _SIDE] = _FORM_SHAPES[shapes[len(ends) :, _SIDE]]
    shapes[len(ends) :, _SIDE + 1] = Shape.LOWER
    first, last = np.concatenate([ends, form_ids]).T
    cells = _READINGS[(first != last).astype(int)] + len(_STRETCH) * np.arange(len(rows))[:, None, None]
    inside = rows.take(cells[:, :, 0]) != vocab.cloze_rows[vocab.boundary]
    rows, shapes = rows.take(cells[inside]), shapes.take(cells[inside])
    fits = np.zeros(inside.shape, np.float32)
    fits[inside] = network.fits(network.read(rows[:, 1:], shapes[:, 1:]), rows[:, 0])
    of_forms = fits[len(ends) :]
    gains = of_forms - fits[groups]
    return [
        (_NEIGHBOUR_FIT_NAMES, np.concatenate([of_forms, gains, gains.sum(axis=1, keepdims=True)], axis=1))
    ]
