"""The `adapt` command and workflow step: from a user's files to a saved pipeline."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ...io.edited import Edited
from ...io.learned import FILE, Learned, write_learned
from ...io.review_table import Reviewed
from ...pipeline.loading import blank_pipeline, load_pipeline, with_normalizer_settings
from ...pipeline.saving import check_replaceable, replacing_pipeline
from ...resources.corrections import Corrections
from ...text.words import fold
from .adapt import Adaptation, adapt
from .reviewed import warn_of_lost_overrides


def adapt_pipeline(
    texts: Iterable[str],
    output: Path,
    *,
    base: str | Path | None = None,
    labelled: Sequence[Edited] = (),
    given: Learned | Reviewed | None = None,
    seed: int = 0,
) -> Adaptation:
    """Save `base`, or the bundled model, adapted to the texts. `given` is a table that the user has corrected."""
    check_replaceable(output)
    nlp, component = load_pipeline(base) if base else blank_pipeline("ensemble")
    result = adapt(component.normalizer.resources, texts, labelled=labelled, given=given, seed=seed)
    # Settings outrank saved corrections, so the base's must give way where the table is the later word.
    settings, corrected = component.settings, result.corrections.forms
    if isinstance(given, Reviewed):
        overrides = {fold(written): form for written, form in settings.overrides}
        warn_of_lost_overrides(given, {**overrides, **Corrections.load(result.resources).forms})
    changed = {written for written, form in corrected.items() if fold(form) != written}
    component = with_normalizer_settings(
        nlp,
        component,
        method="transformer" if settings.method == "transformer" else "ensemble",
        overrides=[pair for pair in settings.overrides if fold(pair[0]) not in corrected],
        keep=[word for word in settings.keep if fold(word) not in changed],
        vocabulary=[word for word in settings.vocabulary if fold(word) not in changed],
    )
    component.use(result.resources)
    with replacing_pipeline(output) as scratch:
        nlp.to_disk(scratch)
        write_learned(scratch / FILE, result.learned)
    return result
