"""The encoder with its two heads: one scores the rows of a candidate table, and one gives words their case."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ...arrays import groups_of
from ...text.case_tokens import Case
from .encoder import Encoder
from .inputs import NO_SUBWORD, Passage, Place
from .pretrained import PretrainedEncoder

HEAD_WIDTH = 128
FIT_SCALE = 1 / 8  # brings the masked-word head's scores near 1
BASE_LIMIT = 12.0  # of the default method's log odds
_POOLINGS = 3  # of a form's subwords: the first, the last and their mean


class TransformerNetwork(nn.Module):
    """`feature_count` is the number of a row's plain features."""

    def __init__(self, pretrained: PretrainedEncoder, rank: int, feature_count: int) -> None:
        super().__init__()
        self.encoder = Encoder(pretrained, rank)
        width, fits = self.encoder.width, len(Place) * (2 * _POOLINGS + 1)
        self.of_span = nn.Linear(3 * width, 2 * HEAD_WIDTH)
        self.of_form = nn.Linear(2 * width, 2 * HEAD_WIDTH)
        self.of_features = nn.Linear(feature_count + fits, HEAD_WIDTH)
        self.hidden = nn.Sequential(nn.GELU(), nn.Linear(2 * HEAD_WIDTH, HEAD_WIDTH), nn.GELU())
        self.output = nn.Linear(HEAD_WIDTH + fits, 2)
        self.mixture = nn.Parameter(torch.tensor([0.6, 0.3, 1.0, 0.0]))  # the weights of `score_parts`
        self.case_head = nn.Sequential(
            nn.Linear(width, HEAD_WIDTH), nn.GELU(), nn.Linear(HEAD_WIDTH, len(Case))
        )

    def trained_arrays(self) -> dict[str, np.ndarray]:
        """The adapters and the heads."""
        trained = ((name, weights) for name, weights in self.named_parameters() if weights.requires_grad)
        return {name: weights.detach().cpu().half().numpy() for name, weights in trained}

    def set_trained(self, arrays: Mapping[str, np.ndarray]) -> None:
        for name, weights in self.named_parameters():
            if weights.requires_grad:
                weights.data.copy_(torch.from_numpy(arrays[name].astype(np.float32)))

    def tensor(self, array: np.ndarray, dtype: torch.dtype = torch.long) -> Tensor:
        return torch.as_tensor(array, dtype=dtype, device=self.mixture.device)

    def score_parts(
        self, passages: Sequence[Passage], read: tuple[Tensor, Tensor], features: np.ndarray, base: np.ndarray
    ) -> Tensor:
        """What `mixture` weighs for each of the passages' rows: (rows, 4).

        They are the default method's log odds `base` (rows,), the network's own, a correction to both, and 1.
        `read` is the encoder's output, and `features` (rows, features) are standardized.
        """
        owners = self.tensor(groups_of([len(passage.places) for passage in passages]))[:, None]
        places = self.tensor(np.concatenate([passage.places for passage in passages]))
        present = (places > 0)[:, :, None]
        states, predictors = (outputs[owners, places].float() * present for outputs in read)
        vectors, biases = self._pooled(self.tensor(np.concatenate([p.subwords for p in passages])))
        of_forms, of_written = ((predictors @ vectors.mT + biases[:, None]) * present).split(_POOLINGS, 2)
        fits = torch.cat([FIT_SCALE * of_forms, FIT_SCALE * (of_forms - of_written), present], 2).flatten(1)

        span, span_factor = self.of_span(states[:, : Place.FORM_FIRST].flatten(1)).chunk(2, 1)
        marker = states[:, Place.FORM_FIRST :].mean(1)
        embedding = nn.functional.layer_norm(vectors[:, _POOLINGS - 1], vectors.shape[-1:])
        form, form_factor = self.of_form(torch.cat([marker, embedding], 1)).chunk(2, 1)
        plain = self.of_features(torch.cat([self.tensor(features, torch.float32), fits], 1))
        hidden = self.hidden(torch.cat([span + form + plain, span_factor * form_factor], 1))
        scores = self.output(torch.cat([hidden, 4 * fits], 1))
        log_odds = self.tensor(base, torch.float32).clamp(-BASE_LIMIT, BASE_LIMIT)[:, None]
        return torch.cat([log_odds, scores, torch.ones_like(log_odds)], 1)

    def _pooled(self, subwords: Tensor) -> tuple[Tensor, Tensor]:
        """From ids (rows, 2, subwords) to the poolings' vectors (rows, 6, width) and biases (rows, 6)."""
        is_real = subwords != NO_SUBWORD
        counts, steps = is_real.sum(2, keepdim=True), torch.arange(subwords.shape[2], device=subwords.device)
        shares = torch.stack([(steps == 0).expand_as(is_real), steps == counts - 1, is_real / counts], 2)
        vectors = (shares.to(self.encoder.word_vectors.dtype) @ self.encoder.word_vectors[subwords]).float()
        biases = shares @ self.encoder.word_biases[subwords].float()[..., None]
        return vectors.flatten(1, 2), biases.flatten(1)

    def case_scores(self, states: Tensor, firsts: Sequence[np.ndarray]) -> Tensor:
        """Each Case's log odds (words, cases), for the words of each passage that begin at these tokens."""
        owners = self.tensor(groups_of([*map(len, firsts)]))
        return self.case_head(states[owners, self.tensor(np.concatenate(firsts))].float())
