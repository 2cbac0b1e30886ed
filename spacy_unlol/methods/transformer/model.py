"""What we trained of the transformer method, and its saved file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from threading import Lock

import numpy as np

from ...resources.mapped import Buffer, pack_mapped, unpack_mapped
from .. import TRANSFORMER_FILE
from .devices import chosen_device, single_threaded
from .network import TransformerNetwork
from .pretrained import EncoderSource, PretrainedEncoder
from .subwords import Subwords


@dataclass(eq=False)
class TransformerModel:
    """The adapters and heads. The pretrained encoder has a file of its own, and only in a saved pipeline."""

    FILE = TRANSFORMER_FILE

    source: EncoderSource
    rank: int
    threshold: float
    feature_names: Sequence[str]
    feature_scaling: (
        np.ndarray
    )  # (2, features) each one's mean in training, and the factor that standardizes it
    weights: dict[str, np.ndarray]  # by their names in the network; none before training
    _loaded: dict[object, tuple[TransformerNetwork, Subwords]] = field(default_factory=dict, init=False)
    _loading: Lock = field(default_factory=Lock, init=False)

    def for_use(
        self, folder: str | None, fetch: Callable[[], PretrainedEncoder]
    ) -> tuple[TransformerNetwork, Subwords]:
        """The fast network and its tokenizer, built once for all pipelines that name the same encoder's folder."""
        device, dtype = chosen_device()
        with self._loading, single_threaded():
            if (folder, device) not in self._loaded:
                network = self.network(pretrained := fetch())
                network.encoder.merge_adapters(dtype)
                self._loaded[folder, device] = network.to(device), Subwords(pretrained.tokenizer)
        return self._loaded[folder, device]

    def network(self, pretrained: PretrainedEncoder) -> TransformerNetwork:
        """The network with its adapters still apart."""
        network = TransformerNetwork(pretrained, self.rank, len(self.feature_names))
        if self.weights:
            network.set_trained(self.weights)
        return network.eval()

    def standardized(self, names: Sequence[str], values: np.ndarray) -> np.ndarray:
        """From named features (rows, names) to the network's. One that an older ensemble lacks is at its mean."""
        columns = np.array([names.index(name) if name in names else -1 for name in self.feature_names])
        means, factors = self.feature_scaling
        return (values[:, columns] - means) * factors * (columns >= 0)

    def to_bytes(self) -> bytes:
        meta = [self.source, self.rank, self.threshold, self.feature_names]
        return pack_mapped(
            dict(zip(_META_KEYS, meta)), {"feature_scaling": self.feature_scaling, **self.weights}
        )

    @classmethod
    def from_bytes(cls, data: Buffer) -> "TransformerModel":
        meta, arrays = unpack_mapped(data)
        source, rank, threshold, names = map(meta.__getitem__, _META_KEYS)
        return cls(EncoderSource(*source), rank, threshold, names, arrays.pop("feature_scaling"), arrays)


_META_KEYS = ("source", "rank", "threshold", "features")
