"""The workflow's ensemble step: the context model, the rankers and the threshold."""

from ...en import WORD_LIST, tables
from ...methods import CONVENTIONS
from ...methods.ensemble.method import Ensemble
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.shared.protocol import Options
from ...resources.lexicon import read_word_list
from ...resources.store import Resources
from ...resources.tables import WordTables
from ..context.step import ContextInputs, context_model
from ..data import TrainingData
from ..threshold import best_threshold
from .trainer import EnsembleTrainer


def train_ensemble(settings: EnsembleSettings, resources: Resources, given: TrainingData) -> dict[str, bytes]:
    """The files that the ensemble adds to `resources`."""
    sources, folder, work, dev = given.sources, given.files.data, given.work, given.dev
    data = sources.read(folder, given.labelled, given.cased)
    general = tables.general_words() if settings.general_words else {}
    inputs = ContextInputs(
        sources.paths("corpora", folder) or [work.messages()],
        read_word_list(given.files.word_list or WORD_LIST),
        sources.paths("names", folder),
        [*(message.text for message in data.labelled), *data.prose],
        settings.gap_examples,
        settings.seed,
        {word: kind for word, (_, kind) in general.items() if kind},
    )
    context = context_model(inputs, work.context_folder)
    files = dict(context.files)
    files[WordTables.FILE] = (
        resources.tables if WordTables.FILE in resources.archive else WordTables.current()
    ).to_bytes()
    resources = resources.plus(files)
    model = EnsembleTrainer(resources, context, data, settings).train()
    if settings.threshold is None and dev:
        method = Ensemble(resources, Options(CONVENTIONS[0]), model)
        model.threshold = best_threshold(method, resources, dev, settings.metric)
    return {**files, EnsembleModel.FILE: model.to_bytes()}
