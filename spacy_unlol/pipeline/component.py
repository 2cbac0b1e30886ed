"""The `unlol_normalizer` component."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from spacy.vocab import Vocab
from thinc.api import Optimizer, noop

from ..errors import UnlolError
from ..normalizer.decisions import Located
from ..normalizer.loading import bundled_resources, self_contained
from ..normalizer.normalizer import Normalizer
from ..normalizer.settings import Settings
from ..resources.archive import Archive
from ..resources.store import Resources
from ..text.words import keys_of, split_words
from . import extensions
from .annotation import Annotator
from .forking import before_workers_fork
from .saved_settings import unescaped
from .user_data import read_text

if TYPE_CHECKING:
    from ..methods.unlol.training import Trainer


class UnlolNormalizer(TrainablePipe):
    """Uses the bundled model until it is trained or loaded. Its settings live in config.cfg alone."""

    def __init__(
        self,
        vocab: Vocab,
        tokenizer: Callable[[str], Doc],
        name: str = "unlol_normalizer",
        *,
        settings: Settings,
        scorer: Callable | None = None,
    ) -> None:
        super().__init__(vocab, noop(), name)
        self.settings, self.scorer = settings, scorer
        self._annotate = Annotator(tokenizer, settings.set_norm)
        self._normalizer: Normalizer | None = None
        self._trainer: Trainer | None = None
        self._loaded = False
        extensions.register(warn=True)  # after unpickling, spaCy may not have imported the factories

    @property
    def normalizer(self) -> Normalizer:
        """The part that works on plain words, with the weights as they stand."""
        if self._normalizer is None:
            resources = self._trainer.trained_resources() if self._trainer else bundled_resources()
            self._normalizer = Normalizer(resources, self.settings)
        return self._normalizer

    def normalize_words(self, words: Sequence[str], targets: Iterable[int] | None = None) -> list[str]:
        """One string for each word, `""` for a word merged into the one before.

        `targets` lists the indices known to need a change: each gets its best other form, and no other changes.
        """
        return self.normalizer.normalize_words(words, targets)

    def predict(self, docs: Iterable[Doc]) -> list[list[Located]]:
        """Each Doc's decisions. The Docs stay as they are."""
        return self.normalizer.normalize_texts([*map(read_text, docs)])

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[Located]]) -> None:
        """Write what `predict` returned into the Docs, in place of this component's earlier results."""
        for doc, results in zip(docs, scores):
            self._annotate(doc, results, self.name)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        channel: dict[str, Any] | None = None,
        work: Path | None = None,
    ) -> None:
        """Start training UNLOL with the `channel` settings, on the `work` folder or else on the examples.

        Without either, or once a saved model is loaded, nothing happens: initializing a pipeline for
        another component's sake must not wipe this one.
        """
        if self._loaded or (channel is None and work is None):
            return
        from ..methods.unlol.settings import ChannelSettings
        from ..methods.unlol.training import Trainer
        from ..training.work_folder import WorkFolder

        if self.settings.method != "unlol":
            raise UnlolError(
                'spaCy\'s training loop trains method="unlol". For the others, use `unlol train`.'
            )
        settings = ChannelSettings.from_dict(channel or {})
        with tempfile.TemporaryDirectory() as scratch:
            folder = WorkFolder(Path(unescaped(str(work or scratch))))
            if work is None:
                folder.build_lexicon(
                    (example.predicted.text for example in get_examples()), seed=settings.seed
                )
                folder.build_language_model()
            self._trainer = Trainer(Resources(folder.archive()), folder.shards, settings)
        self.model, self._normalizer = self._trainer.model, None

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Learn from the examples' text; labels are not read. A bundled or loaded model stays as it is."""
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        validate_examples(examples, "UnlolNormalizer.update")
        if self._trainer:
            losses[self.name] += self._trainer.update(
                [keys_of(split_words(e.predicted.text)) for e in examples]
            )
            if sgd not in (None, False):
                self.finish_update(sgd)
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        """Apply the gradients that `update` has gathered, if the component is in training."""
        if self._trainer:
            self.model.finish_update(sgd)
            self._normalizer = None

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The whole model, without the settings. Nothing can be excluded."""
        return self._saved_resources().archive.to_bytes()

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "UnlolNormalizer":
        """Take the model that `to_bytes` gave, and return the component. Damage raises ModelError."""
        return self.use(Resources(Archive.from_bytes(bytes_data)))

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Save the whole model as the folder `path`, without the settings."""
        self._saved_resources().archive.to_disk(Path(path))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "UnlolNormalizer":
        """Take the model in the folder `path`, and return the component. Damage raises ModelError."""
        return self.use(Resources(Archive.from_disk(Path(path))))

    def use(self, resources: Resources) -> "UnlolNormalizer":
        """Take these files as the model."""
        self._normalizer = Normalizer(resources, self.settings)
        self.model, self._trainer, self._loaded = noop(), None, True
        return self

    def _saved_resources(self) -> Resources:
        return self_contained(self.normalizer.resources, self.settings)

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.vocab, self._annotate.tokenizer, self.name, self.settings, self.scorer
        return _unpickle, (*parts, self._saved_resources())


def _unpickle(
    vocab: Vocab, tokenizer: Callable, name: str, settings: Settings, scorer: Callable, resources: Resources
) -> UnlolNormalizer:
    return UnlolNormalizer(vocab, tokenizer, name, settings=settings, scorer=scorer).use(resources)


def _load_model(component: Any) -> None:
    if isinstance(component, UnlolNormalizer) and component._trainer is None:
        with suppress(UnlolError):  # the worker that needs the model will report it
            component.normalizer.load()


before_workers_fork(_load_model)
