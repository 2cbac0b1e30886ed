"""Training the cloze model on unlabelled text, by sampled softmax."""

from collections.abc import Iterator

import numpy as np
from scipy import special
from thinc.api import Adam

from ...progress import progress
from ...resources.cloze_model import REACH, ClozeModel, quantized, windows
from ...text.words import Shape
from ..layers import EmbeddingTable, feed_forward, linear_layers

INPUT_WIDTH, LAYERS = 64, (384, 256, 96)
POSITIONS_PER_STEP, NEGATIVES = 1024, 512
MAX_EPOCHS, MIN_CLOZE_STEPS = 3, 30
LAYER_RATE, TABLE_RATE, WARM_UP_STEPS = 0.002, 0.2, 200
FREQUENT = 4e-3  # a word with a larger share of the corpus is sampled less often
LOWERED_CONTEXT_SHARE = 0.2
NORMALIZER_PENALTY = 0.05  # keeps ln Z near 0, so that one word's score means something without the others'


class ClozeTrainer:
    """`rows` and `shapes` describe each token of the corpus. `boundary` is the row of `<s>`, which is never masked."""

    def __init__(self, rows: np.ndarray, shapes: np.ndarray, height: int, boundary: int, seed: int) -> None:
        self._rows, self._shapes, self._rng = rows, shapes, np.random.default_rng(seed)
        counts = np.bincount(rows, minlength=height).astype(float)
        counts[boundary] = 0
        self._chances = np.minimum(np.sqrt(FREQUENT * counts.sum() / np.maximum(counts, 1)), 1) * (counts > 0)
        self._sampled = counts * self._chances + 1e-3
        self._noise = self._sampled**0.75 / (self._sampled**0.75).sum()
        self._inputs = EmbeddingTable(self._rng.normal(0, 0.1, (height, INPUT_WIDTH)))
        self._shape_inputs = EmbeddingTable(self._rng.normal(0, 0.1, (len(Shape), INPUT_WIDTH)))
        # The last column is a bias.
        self._outputs = EmbeddingTable(
            np.hstack([np.zeros((height, LAYERS[-1])), self._log_prior()[:, None]])
        )
        self._case_outputs = EmbeddingTable(np.zeros((len(Shape), LAYERS[-1] + 1)))
        self._network = feed_forward((2 * REACH * INPUT_WIDTH, *LAYERS), seed)
        self._optimizer = Adam(LAYER_RATE, L2=0.01, grad_clip=0.0, use_averages=False)

    def _log_prior(self) -> np.ndarray:
        """The score of each word where the neighbours say nothing."""
        return np.log(self._sampled / self._sampled.sum() / self._noise)

    def train(self, examples: int) -> ClozeModel:
        """Learn from this many masked words, or fewer in a small corpus."""
        steps = max(
            int(min(examples, MAX_EPOCHS * self._sampled.sum()) / POSITIONS_PER_STEP), MIN_CLOZE_STEPS
        )
        return self._run(steps, min(WARM_UP_STEPS, steps / 4), 1.0, "Training the cloze model")

    def _run(self, steps: int, warm_up: float, rate: float, description: str) -> ClozeModel:
        """`rate` scales the learning rates, which rise for `warm_up` steps."""
        cumulative = np.cumsum(self._noise)
        for step, positions in zip(progress(range(steps), description), self._batches()):
            negatives = np.searchsorted(cumulative[:-1], self._rng.random(NEGATIVES))
            self.step(positions, negatives, rate * min((step + 1) / warm_up, 1), 1 - step / steps)
        return self.network()

    def _batches(self) -> Iterator[np.ndarray]:
        while True:
            draws = self._rng.random(len(self._rows), np.float32)
            positions = np.flatnonzero(draws < self._chances.astype(np.float32)[self._rows]).astype(np.int32)
            self._rng.shuffle(positions)
            if len(positions):
                yield from np.array_split(positions, max(len(positions) // POSITIONS_PER_STEP, 1))

    def step(self, positions: np.ndarray, negatives: np.ndarray, warmth: float, remaining: float) -> float:
        """One update on the masked words at `positions`. Returns the words' mean loss."""
        size, around = len(positions), windows(positions, positions)
        rows, shapes, answers = self._rows[around], self._shapes[around], self._rows[positions]
        lowered = self._rng.random(size) < LOWERED_CONTEXT_SHARE
        shapes[lowered] = np.minimum(shapes[lowered], Shape.LOWER)
        inputs = self._inputs.values[rows] + self._shape_inputs.values[shapes]
        outputs, backprop = self._network.begin_update(inputs.reshape(size, -1))
        contexts = np.hstack([outputs, np.ones((size, 1), np.float32)])

        right, wrong = self._outputs.values[answers], self._outputs.values[negatives]
        own, others = np.einsum("ij,ij->i", contexts, right), contexts @ wrong.T
        peaks = np.maximum(others.max(axis=1), own)
        others -= peaks[:, None]
        np.exp(others, out=others)
        own = np.exp(own - peaks)
        totals = others.sum(axis=1) + own
        pull = (1 + 2 * NORMALIZER_PENALTY * (peaks + np.log(totals / (len(negatives) + 1)))) / totals
        others *= pull[:, None]
        d_own = (own * pull - 1)[:, None]
        d_cases = special.softmax(contexts @ self._case_outputs.values.T, axis=1)
        d_cases[np.arange(size), self._shapes[positions]] -= 1

        d_contexts = others @ wrong + d_own * right + d_cases @ self._case_outputs.values
        d_inputs = backprop(np.ascontiguousarray(d_contexts[:, :-1])).reshape(-1, INPUT_WIDTH)
        self._optimizer.learn_rate = LAYER_RATE * warmth * remaining
        self._network.finish_update(self._optimizer)
        rate = TABLE_RATE * warmth * min(2 * remaining, 1)
        self._inputs.update(rows.ravel(), d_inputs, rate)
        self._shape_inputs.update(shapes.ravel(), d_inputs, rate / 3)
        self._outputs.update(
            np.append(answers, negatives), np.vstack([d_own * contexts, others.T @ contexts]), rate
        )
        self._case_outputs.update(np.arange(len(Shape)), d_cases.T @ contexts, rate / 3)
        return float(-np.log(own / totals + 1e-30).mean())

    def network(self) -> ClozeModel:
        """The network as it stands, in its saved form."""
        outputs, cases = self._outputs.values, self._case_outputs.values
        arrays = {
            "shapes": self._shape_inputs.values.copy(),
            "output_biases": (outputs[:, -1] - self._log_prior()).astype(np.float32),
            "case_outputs": cases[:, :-1].copy(),
            "case_biases": cases[:, -1].copy(),
        }
        arrays["inputs"], arrays["input_scales"] = quantized(self._inputs.values)
        arrays["outputs"], arrays["output_scales"] = quantized(outputs[:, :-1])
        for number, layer in enumerate(linear_layers(self._network)):
            arrays[f"W{number}"] = np.asarray(layer.get_param("W"), np.float16)
            arrays[f"b{number}"] = np.array(layer.get_param("b"))
        return ClozeModel(arrays)
