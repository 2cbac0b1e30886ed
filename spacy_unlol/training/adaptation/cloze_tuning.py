"""Training the cloze model further on a field's messages."""

from typing import Any

import numpy as np

from ...resources.cloze_model import ClozeModel
from ..context.cloze_training import POSITIONS_PER_STEP, ClozeTrainer
from ..context.counting import Stream
from ..layers import linear_layers

TUNING_RATE = 0.25  # of the rates that a new model is trained with
TUNING_EPOCHS, MOST_TUNING_STEPS, TUNING_WARM_UP = 3, 1000, 20


class ClozeTuner(ClozeTrainer):
    """A trainer that starts from a trained model. `boundary` is the row of `<s>`."""

    def __init__(self, start: ClozeModel, stream: Stream, boundary: int, seed: int) -> None:
        arrays, height = start.arrays, len(start.arrays["inputs"])
        super().__init__(stream.rows, stream.shapes, height, boundary, seed)
        self._inputs.values[:] = arrays["inputs"] * arrays["input_scales"][:, None]
        self._shape_inputs.values[:] = arrays["shapes"]
        self._outputs.values[:, :-1] = start.vectors(np.arange(height))
        self._outputs.values[:, -1] += arrays["output_biases"]  # on top of the field's own word frequencies
        self._case_outputs.values[:] = np.column_stack([arrays["case_outputs"], arrays["case_biases"]])
        for number, layer in enumerate(linear_layers(self._network)):
            for name in "Wb":
                weights: Any = arrays[f"{name}{number}"].astype(np.float32)
                layer.set_param(name, weights)

    def tune(self) -> ClozeModel:
        """The model after a few gentle passes over a small field, or one over a sample of a large one."""
        steps = min(int(TUNING_EPOCHS * self._sampled.sum() / POSITIONS_PER_STEP), MOST_TUNING_STEPS)
        return self._run(steps, TUNING_WARM_UP, TUNING_RATE, "Learning the field's contexts")
