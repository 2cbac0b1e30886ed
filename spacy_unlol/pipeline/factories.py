"""spaCy imports this module for every pipeline on the machine, so all that is heavy is imported on use."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry

from ..errors import UnlolError
from ..normalizer.settings import Settings, as_pairs
from . import extensions

extensions.register()


class _ConfigsWithPairs(dict):
    """spaCy records a component's config after its factory has run, and this is the one way to step in.

    Dict keys such as `#1` would not survive config.cfg, so `overrides` is recorded as pairs.
    """

    def __setitem__(self, name: str, config: Any) -> None:
        if config.get("factory") == "unlol_normalizer" and "overrides" in config:
            config["overrides"] = as_pairs(config["overrides"])
        super().__setitem__(name, config)


# Settings checks the values, since its messages name the valid ones.
@Language.factory(
    "unlol_normalizer",
    assigns=["token.norm", "token._.normalized", "doc._.normalized", "doc._.norm_edits"],
    default_config={**vars(Settings()), "scorer": {"@scorers": "spacy_unlol.Scorer.v1"}},
    default_score_weights={"norm_err": 1.0, "norm_f": 0.0, "norm_p": 0.0, "norm_r": 0.0},
)
def make_normalizer(
    nlp: Language,
    name: str,
    method: Any,
    threshold: Any,
    keep: Any,
    overrides: Any,
    blocklist: Any,
    expand_acronyms: Any,
    set_norm: Any,
    scorer: Callable | None,
) -> Any:
    from .component import UnlolNormalizer

    if nlp.lang != "en":
        raise UnlolError(
            f"unlol_normalizer corrects English, and this pipeline's language is {nlp.lang!r}. "
            'Add it to an English pipeline, such as spacy.blank("en").'
        )
    settings = Settings(method, threshold, keep, overrides, blocklist, expand_acronyms, set_norm)
    if isinstance(overrides, dict):
        nlp._pipe_configs = _ConfigsWithPairs(nlp._pipe_configs)
    return UnlolNormalizer(nlp.vocab, nlp.tokenizer, name, settings=settings, scorer=scorer)


@Language.factory("unlol_rewriter", requires=["doc._.norm_edits"], retokenizes=True)
def make_rewriter(nlp: Language, name: str) -> Any:
    from .rewriter import Rewriter

    return Rewriter(nlp, name)


@Language.factory("unlol_restorer", retokenizes=True)
def make_restorer(nlp: Language, name: str) -> Any:
    from .restorer import Restorer

    return Restorer(nlp, name)


@registry.scorers("spacy_unlol.Scorer.v1")
def make_scorer() -> Callable:
    from .examples import score

    return score


@registry.readers("spacy_unlol.Messages.v1")
def make_message_reader(path: Path | None, seed: int = 0) -> Callable[[Language], Iterable[Example]]:
    from .examples import MessageReader

    return MessageReader(path, seed)


@registry.readers("spacy_unlol.Labelled.v1")
def make_labelled_reader(path: Path | None) -> Callable[[Language], Iterable[Example]]:
    from .examples import labelled_examples

    return lambda nlp: labelled_examples(nlp, Path(path)) if path else []


@registry.optimizers("spacy_unlol.TruncatedGradient.v1")
def make_optimizer(
    learn_rate: float, half_life: float, l1: dict[str, float], rate_scales: dict[str, float], adaptive: bool
) -> Any:
    from ..methods.unlol.optimizer import TruncatedGradient

    return TruncatedGradient(
        learn_rate, half_life=half_life, l1=l1, rate_scales=rate_scales, adaptive=adaptive
    )
