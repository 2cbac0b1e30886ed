"""The workflow's ensemble step: the context model, the ranker and its threshold."""

from collections.abc import Sequence
from pathlib import Path

from ...io.edited import Edited
from ...io.labelled import Labelled
from ...methods import CONVENTIONS
from ...methods.ensemble.method import Ensemble
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.shared.protocol import Options
from ...resources.store import Resources
from ...resources.tables import WordTables
from ..context.step import ContextInputs, context_model
from ..threshold import best_threshold
from ..work_folder import WorkFolder
from .sources import Sources
from .trainer import EnsembleTrainer


def train_ensemble(
    settings: EnsembleSettings,
    resources: Resources,
    work: WorkFolder,
    labelled: Sequence[Edited],
    dev: Sequence[Edited],
    cased: Sequence[Labelled],
    sources: Sources,
    folder: Path,
) -> dict[str, bytes]:
    """The files that the ensemble adds to `resources`. The paths in `sources` are relative to `folder`."""
    data = sources.read(folder, labelled, cased)
    inputs = ContextInputs(
        sources.paths("corpora", folder) or [work.messages()],
        work.word_list(),
        sources.paths("names", folder),
        [*(message.text for message in labelled), *data.prose],
        settings.gap_examples,
        settings.seed,
    )
    files, habitats = context_model(inputs, work.context_folder)
    files[WordTables.FILE] = (WordTables.current() if resources.is_format_1 else resources.tables).to_bytes()
    resources = resources.plus(files)
    model = EnsembleTrainer(resources, habitats, data, settings).train()
    if settings.threshold is None and dev:
        method = Ensemble(resources, Options(CONVENTIONS[0]), model)
        model.threshold = best_threshold(method, resources, dev, settings.metric)
    return {**files, EnsembleModel.FILE: model.to_bytes()}
