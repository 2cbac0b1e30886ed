"""Fitting the adapters and heads: a softmax over each span's rows and keeping it, and one over each word's cases."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from ...arrays import groups_of
from ...methods.transformer.batches import batches_of
from ...methods.transformer.model import TransformerModel
from ...methods.transformer.network import TransformerNetwork
from ...methods.transformer.settings import TransformerSettings
from ...progress import progress
from .passages import LabelledPassage

HEAD_RATE_FACTOR, WARM_UP_SHARE, MOST_GRADIENT_NORM = 2.0, 0.03, 1.0
OWN_LOSS_WEIGHT = 0.5  # alone, the network also learns from the errors that the default method mends anyway
CASE_LOSS_WEIGHT = 0.3
SUBWORDS_PER_SPAN = 8  # only scales the loss
IMPOSSIBLE = -1e4


class Fitter:
    """`feature_names` are those of the passages' features."""

    def __init__(
        self, network: TransformerNetwork, model: TransformerModel, feature_names: Sequence[str]
    ) -> None:
        self._network, self._model, self._names = network, model, feature_names

    def fit(self, epochs: Sequence[Sequence[LabelledPassage]], settings: TransformerSettings) -> None:
        network, rng, batches = self._network, np.random.default_rng(settings.seed), []
        for passages in epochs:
            shuffled = [passages[i] for i in rng.permutation(len(passages))]
            own = batches_of([item.passage for item in shuffled], settings.batch_subwords)
            batches += [[shuffled[i] for i in own[number]] for number in rng.permutation(len(own))]
        adapters = [weights for weights in network.encoder.parameters() if weights.requires_grad]
        heads = [weights for name, weights in network.named_parameters() if not name.startswith("encoder.")]
        optimizer = torch.optim.AdamW(
            [{"params": adapters}, {"params": heads, "lr": HEAD_RATE_FACTOR * settings.learning_rate}],
            settings.learning_rate,
            betas=(0.9, 0.99),
            fused=True,
        )
        steps = len(batches)
        schedule = torch.optim.lr_scheduler.LambdaLR(
            optimizer, lambda step: min((step + 1) / max(WARM_UP_SHARE * steps, 10), 1 - step / steps)
        )
        for batch in progress(batches, "Training the transformer"):
            (self._loss(batch) * SUBWORDS_PER_SPAN / settings.batch_subwords).backward()
            torch.nn.utils.clip_grad_norm_(adapters + heads, MOST_GRADIENT_NORM)
            optimizer.step()
            optimizer.zero_grad()
            schedule.step()

    def calibrate(self, passages: Sequence[LabelledPassage], batch_subwords: int) -> None:
        """Fit the mixture anew on messages that neither the ensemble nor the network has learned from."""
        numbers = batches_of([item.passage for item in passages], batch_subwords)
        batches = [[passages[number] for number in own] for own in numbers]
        with torch.no_grad():
            parts = torch.cat([self.score_parts(batch)[0] for batch in progress(batches, "Calibrating")])
        mixture = self._network.mixture
        span_loss = SpanLoss([item for batch in batches for item in batch], self._network)
        optimizer = torch.optim.LBFGS([mixture], line_search_fn="strong_wolfe")

        def step() -> Tensor:
            optimizer.zero_grad()
            (loss := span_loss(parts @ mixture)).backward()
            return loss

        optimizer.step(step)

    def score_parts(self, batch: Sequence[LabelledPassage]) -> tuple[Tensor, Tensor]:
        """The network's `score_parts` for the batch's rows, and the encoder's states."""
        passages = [item.passage for item in batch]
        features = self._model.standardized(self._names, np.concatenate([item.features for item in batch]))
        read, base = self._network.encoder(passages), np.concatenate([item.base for item in batch])
        return self._network.score_parts(passages, read, features, base), read[0]

    def _loss(self, batch: Sequence[LabelledPassage]) -> Tensor:
        network, (parts, states) = self._network, self.score_parts(batch)
        span_loss = SpanLoss(batch, network)
        loss = span_loss(parts @ network.mixture) + OWN_LOSS_WEIGHT * span_loss(parts[:, 1])
        cases = network.tensor(np.concatenate([item.cases for item in batch]))
        weights = np.concatenate([np.full(len(item.cases), item.case_weight) for item in batch])
        scores = network.case_scores(states, [item.case_tokens for item in batch])
        case_losses = torch.nn.functional.cross_entropy(scores, cases, reduction="none")
        return loss + CASE_LOSS_WEIGHT * case_losses @ network.tensor(weights, torch.float32)


class SpanLoss:
    """From log odds (rows,) to the weighted sum of each span's -ln P(any right answer)."""

    def __init__(self, batch: Sequence[LabelledPassage], network: TransformerNetwork) -> None:
        sizes, right, keeping, is_target, weights = (
            np.concatenate([getattr(item, name) for item in batch])
            for name in ("sizes", "right", "keeping", "is_target", "weights")
        )
        # A matrix with a line for each span. Column 0 is keeping it.
        groups = groups_of(sizes)
        columns = np.arange(len(groups)) - (sizes.cumsum() - sizes)[groups] + 1
        blank, is_right = (
            np.full((len(sizes), sizes.max() + 1), IMPOSSIBLE),
            np.zeros((len(sizes), sizes.max() + 1)),
        )
        blank[~is_target, 0] = 0
        is_right[:, 0], is_right[groups, columns] = keeping, right
        self._cells = network.tensor(groups), network.tensor(columns)
        self._blank, self._penalties, self._weights = (
            network.tensor(array, torch.float32) for array in (blank, IMPOSSIBLE * (1 - is_right), weights)
        )

    def __call__(self, scores: Tensor) -> Tensor:
        matrix = self._blank.index_put(self._cells, scores)
        return (matrix.logsumexp(1) - (matrix + self._penalties).logsumexp(1)) @ self._weights
