"""Which rows of a candidate table are right."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...methods.ensemble.candidate_table import CandidateTable
from ...methods.shared.protocol import KEPT
from .examples import Example


class Answers(NamedTuple):
    right: np.ndarray  # (rows,)
    keeping: np.ndarray  # (spans,) whether it is right to keep the span
    weights: np.ndarray  # (spans,) its example's, or 0 where there is nothing to learn
    synthetic: np.ndarray  # (spans,)
    owners: np.ndarray  # (spans,) the number of its example


def answers_in(table: CandidateTable, examples: Sequence[Example]) -> Answers:
    """`examples` are those of the table's messages."""
    owners, firsts = table.batch.locate(table.firsts)
    spans = [(examples[owner], span) for owner, span in zip(owners, zip(firsts, table.widths.tolist()))]
    answers = [example.right_forms(*span) for example, span in spans]
    right = np.array([form in answers[g] for g, form in zip(table.groups.tolist(), table.forms)])
    offered = np.bincount(table.groups, right) > 0
    # Where the right form is not on offer, leaving the word alone does the least harm.
    keeping = (np.array([KEPT in forms for forms in answers]) | ~offered) & ~table.is_target
    usable = np.array([*map(bool, answers)]) & (offered | keeping)
    weights = np.array([example.weight for example, _ in spans]) * usable
    synthetic = np.array([span in example.synthetic for example, span in spans])
    return Answers(right, keeping, weights, synthetic, np.array(owners))
