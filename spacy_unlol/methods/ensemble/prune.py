"""The `prune` stage: dropping unlikely forms, to a Width, before the costly scorer reads them.

The screener (`screener.py`) reads no context, so its cut is made once for each spelling, in the lookup.
The gate reads each remaining row with its neighbours.
"""

import numpy as np

from .candidate_table import CandidateTable
from .context_features import gate_features
from .network import Network
from .width import Width

SCREENER, GATE = "screener", "gate"


def prune(table: CandidateTable, gate: Network, width: Width) -> CandidateTable:
    """The rows that pass the gate, with its features and its scores. A target's rows all pass."""
    if not len(table):
        return table
    table.features = gate_features(table)
    table.scores = gate([table.features])
    return table.only(passes_gate(table, width))


def passes_gate(table: CandidateTable, width: Width) -> np.ndarray:
    """A mask (rows,) of a table that has the gate's scores."""
    return (table.scores > width.least_gate_scores[table.convention]) | table.is_target[table.groups]
