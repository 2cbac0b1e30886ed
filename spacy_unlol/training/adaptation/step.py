"""The `adapt` command and workflow step: from a user's files to a saved pipeline."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ...io.edited import Edited
from ...io.learned import FILE, Learned, write_learned
from ...pipeline.loading import blank_pipeline, load_pipeline, with_normalizer_settings
from ...pipeline.saving import check_replaceable, replacing_pipeline
from .adapt import Adaptation, adapt


def adapt_pipeline(
    texts: Iterable[str],
    output: Path,
    *,
    base: str | Path | None = None,
    labelled: Sequence[Edited] = (),
    given: Learned | None = None,
    seed: int = 0,
) -> Adaptation:
    """Save `base`, or the bundled model, adapted to the texts. `given` is a corrected copy of a `learned.tsv`."""
    check_replaceable(output)
    nlp, component = load_pipeline(base) if base else blank_pipeline("ensemble")
    result = adapt(component.normalizer.resources, texts, labelled=labelled, given=given, seed=seed)
    # What the user wrote down is always applied, which a model that reads the context could not promise.
    pairs = [[spelling, form] for spelling, (form, _) in given.spellings.items()] if given else []
    component = with_normalizer_settings(
        nlp, component, method="ensemble", overrides=[*component.settings.overrides, *pairs]
    )
    component.use(result.resources)
    with replacing_pipeline(output) as scratch:
        nlp.to_disk(scratch)
        write_learned(scratch / FILE, result.learned)
    return result
