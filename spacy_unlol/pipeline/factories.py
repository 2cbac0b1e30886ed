"""spaCy imports this module for every pipeline on the machine, so all that is heavy is imported on use."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import get_minor_version_range, registry
from thinc.api import Optimizer

from .. import __version__
from ..errors import UnlolError
from ..normalizer.settings import Settings, as_pairs
from . import extensions
from .saved_settings import PipeConfigs, through_config, unescaped

ScoreFunction = Callable[..., dict[str, Any]]

TRANSFORMER_EXTRA = f"spacy_unlol[transformer]{get_minor_version_range(__version__)}"

extensions.register()

_ConfigsWithPairs = PipeConfigs  # its name in pickles of release 0.1


def _checked_by_settings(factory: Callable[..., TrainablePipe]) -> Callable[..., TrainablePipe]:
    """Keep spaCy from checking the settings' types, so that a mistake gets the UnlolError that names the remedy."""
    factory.__annotations__.update(dict.fromkeys(vars(Settings()), Any))
    return factory


@Language.factory(
    "unlol_normalizer",
    assigns=["token.norm", "token._.normalized", "doc._.normalized", "doc._.norm_edits"],
    default_config={**vars(Settings()), "scorer": {"@scorers": "spacy_unlol.Scorer.v1"}},
    default_score_weights={"norm_err": 1.0, "norm_f": 0.0, "norm_p": 0.0, "norm_r": 0.0},
)
@_checked_by_settings
def make_normalizer(
    nlp: Language,
    name: str,
    method: str,
    threshold: float | None,
    keep: Sequence[str],
    overrides: Sequence[Sequence[str]] | Mapping[str, str],
    blocklist: Sequence[str] | None,
    expand_acronyms: bool,
    set_norm: bool,
    scorer: ScoreFunction | None,
    convention: str = "standard",
    skip_types: Sequence[str] = (),
    vocabulary: Sequence[str] = (),
    restore_case: bool = False,
    split_hashtags: bool = False,
    fix_characters: bool = False,
    spelling: str | None = None,
    encoder: str | None = None,
) -> TrainablePipe:
    """Build the component that finds each word's standard form. A wrong setting raises UnlolError.

    nlp: An English pipeline.
    name: The component's name in it.
    method: Which of the six methods decides.
    threshold: The least confidence at which a word is changed, or None for the method's own.
    keep: Words and phrases that are never changed.
    overrides: Fixed replacements, as [written, standard] pairs or a dict.
    blocklist: Words that are never produced, or None for the model's list of slurs.
    expand_acronyms: Whether to expand `idk`, `omg` and the like.
    set_norm: Whether to write `token.norm_`.
    scorer: What `nlp.evaluate` calls with the examples.
    convention: Which edits the default method makes: `standard` or `multilexnorm`.
    skip_types: Values of `norm_type` that are not applied.
    vocabulary: The user's own words, which are never changed and are offered as corrections.
    restore_case: Whether to give sentence starts, names and acronyms their capitals.
    split_hashtags: Whether to write each hashtag as its words.
    fix_characters: Whether to mend mojibake and HTML entities, and drop invisible marks that serve nothing.
    spelling: `american` or `british` to make regional spellings that one, or None to leave them.
    encoder: A folder with the transformer method's pretrained encoder, or None to download it on first use.
    """
    from .component import UnlolNormalizer

    if nlp.lang != "en":
        raise UnlolError(
            f"unlol_normalizer corrects English, and this pipeline's language is {nlp.lang!r}. "
            'Add it to an English pipeline, such as spacy.blank("en").'
        )
    settings = Settings(
        method,
        threshold,
        keep,
        as_pairs(overrides),
        blocklist,
        expand_acronyms,
        set_norm,
        convention,
        skip_types,
        vocabulary,
        restore_case,
        split_hashtags,
        fix_characters,
        spelling,
        encoder,
    )
    settings = through_config(nlp, name, settings)
    if method == "transformer":  # `spacy package` would list this package, but not its extra
        nlp.meta["requirements"] = [*dict.fromkeys([*nlp.meta.get("requirements", []), TRANSFORMER_EXTRA])]
    return UnlolNormalizer(nlp.vocab, nlp.tokenizer, name, settings=settings, scorer=scorer)


@Language.factory("unlol_rewriter", requires=["doc._.norm_edits"], retokenizes=True)
def make_rewriter(nlp: Language, name: str) -> Callable[[Doc], Doc]:
    """Build the component that hands on a Doc of the normalized text."""
    from .rewriter import Rewriter

    return Rewriter(nlp, name)


@Language.factory("unlol_restorer", retokenizes=True)
def make_restorer(nlp: Language, name: str) -> Callable[[Doc], Doc]:
    """Build the component that returns the original Doc, with the rewritten one's annotations."""
    from .restorer import Restorer

    return Restorer(nlp, name)


@registry.scorers("spacy_unlol.Scorer.v1")
def make_scorer() -> ScoreFunction:
    """The scorer that gives `norm_err`, `norm_f`, `norm_p` and `norm_r` for labelled examples."""
    from .examples import score

    return score


@registry.readers("spacy_unlol.Messages.v1")
def make_message_reader(path: Path | None, seed: int = 0) -> Callable[[Language], Iterable[Example]]:
    """A reader of the unlabelled messages in a file or folder, shuffled by `seed`."""
    from .examples import MessageReader

    return MessageReader(Path(unescaped(str(path))) if path else None, seed)


@registry.readers("spacy_unlol.Labelled.v1")
def make_labelled_reader(path: Path | None) -> Callable[[Language], Iterable[Example]]:
    """A reader of a labelled file. Without a path it gives no examples."""
    from .examples import labelled_examples

    return lambda nlp: labelled_examples(nlp, Path(unescaped(str(path)))) if path else []


@registry.optimizers("spacy_unlol.TruncatedGradient.v1")
def make_optimizer(
    learn_rate: float, half_life: float, l1: dict[str, float], rate_scales: dict[str, float], adaptive: bool
) -> Optimizer:
    """Build UNLOL's optimizer.

    learn_rate: The first step's size.
    half_life: The number of steps in which the rate halves.
    l1: The L1 penalty of each parameter: `pairs`, `rules` or `dense`.
    rate_scales: Each parameter's factor on the rate.
    adaptive: Whether to scale steps as AdaGrad does.
    """
    from ..methods.unlol.optimizer import TruncatedGradient

    return TruncatedGradient(
        learn_rate, half_life=half_life, l1=l1, rate_scales=rate_scales, adaptive=adaptive
    )
