"""The pretrained encoder in PyTorch, with its low-rank adapters (LoRA; Hu et al. 2021)."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor, nn
from transformers import MODEL_FOR_MASKED_LM_MAPPING, AutoConfig
from transformers.utils import logging as transformers_logging

from .batches import padded_length
from .inputs import Passage
from .pretrained import PretrainedEncoder

PADDING_MARKER = -1
UNSEEN_SCORE = -1e4  # added to the attention scores of the tokens that another may not see


class LowRankAdapter(nn.Module):
    """A frozen linear layer, to whose weights the product `up @ down` is added."""

    def __init__(self, layer: nn.Linear, rank: int) -> None:
        super().__init__()
        self.layer = layer
        self.down = nn.Parameter(torch.randn(rank, layer.in_features) / layer.in_features**0.5)
        self.up = nn.Parameter(torch.zeros(layer.out_features, rank))

    def forward(self, inputs: Tensor) -> Tensor:
        flat = inputs.flatten(0, -2)
        outputs = self.layer(flat).addmm_(flat @ self.down.T.to(flat.dtype), self.up.T.to(flat.dtype))
        return outputs.unflatten(0, inputs.shape[:-1])

    def merged(self) -> nn.Linear:
        """One layer that does the same in less time."""
        self.layer.weight.data = self.layer.weight.data.float() + self.up.data @ self.down.data
        return self.layer


class Encoder(nn.Module):
    """A masked language model, of which only the adapters can be trained."""

    def __init__(self, pretrained: PretrainedEncoder, rank: int) -> None:
        super().__init__()
        model = self.model = _masked_language_model(pretrained).requires_grad_(False)
        # All subwords' scores would cost as much as the encoder, and only a few are needed.
        decoder = model.get_output_embeddings()
        self.word_vectors, self.word_biases = decoder.weight, decoder.bias
        model.set_submodule(next(n for n, layer in model.named_modules() if layer is decoder), nn.Identity())
        self.width, self._padding = model.config.hidden_size, model.config.pad_token_id
        self._first_position = self._padding + 1 if "roberta" in model.config.model_type else 0
        # Adapters in the lowest layers, or on the wide side of a feed-forward block, would slow training by a third.
        layers = next(module for module in model.modules() if isinstance(module, nn.ModuleList))
        frozen = set(layers[: len(layers) // 3].modules())
        for name, layer in list(model.named_modules()):
            if isinstance(layer, nn.Linear) and layer.in_features == self.width and layer not in frozen:
                model.set_submodule(name, LowRankAdapter(layer, rank))

    def merge_adapters(self, dtype: torch.dtype) -> None:
        """Make it fast, and no longer trainable."""
        for name, layer in list(self.model.named_modules()):
            if isinstance(layer, LowRankAdapter):
                self.model.set_submodule(name, layer.merged().to(dtype))
        self.freeze_in(dtype)

    def freeze_in(self, dtype: torch.dtype) -> None:
        """Give the pretrained weights the type in which it is to compute."""
        for weights in self.parameters():
            if not weights.requires_grad:
                weights.data = weights.data.to(dtype)

    def forward(self, passages: Sequence[Passage]) -> tuple[Tensor, Tensor]:
        """Each token's last state, and the vector that predicts its subword. Both are (passages, tokens, width)."""
        tokens = np.zeros((len(passages), max(map(padded_length, passages)), 5), np.int64)
        tokens[:] = self._padding, 0, PADDING_MARKER, 0, 0
        for own, passage in zip(tokens, passages):
            own[: len(passage.tokens)] = passage.tokens
        ids, positions, markers, starts, ends = (
            torch.from_numpy(tokens).to(self.word_vectors.device).unbind(2)
        )
        others = torch.arange(ids.shape[1], device=ids.device)
        is_hidden = (starts[:, :, None] <= others) & (others < ends[:, :, None])
        sees = (markers[:, None, :] == markers[:, :, None]) | ((markers == 0)[:, None, :] & ~is_hidden)
        outputs = self.model(
            input_ids=ids,
            position_ids=positions + self._first_position,
            attention_mask=~sees[:, None] * self.word_vectors.new_tensor(UNSEEN_SCORE),
            output_hidden_states=True,
        )
        return outputs.hidden_states[-1], outputs.logits


def _masked_language_model(pretrained: PretrainedEncoder) -> nn.Module:
    config = AutoConfig.for_model(**pretrained.config)
    with _quietly():
        weights = {name: torch.from_numpy(array) for name, array in pretrained.weights.items()}
        return MODEL_FOR_MASKED_LM_MAPPING[type(config)].from_pretrained(
            None, config=config, state_dict=weights, dtype=torch.float16, attn_implementation="eager"
        )


@contextmanager
def _quietly() -> Iterator[None]:
    """Without the library's bar and its report of unused weights, and PyTorch's warning of read-only arrays."""
    verbosity, has_bar = transformers_logging.get_verbosity(), transformers_logging.is_progress_bar_enabled()
    transformers_logging.set_verbosity_error()
    transformers_logging.disable_progress_bar()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        transformers_logging.set_verbosity(verbosity)
        if has_bar:
            transformers_logging.enable_progress_bar()
