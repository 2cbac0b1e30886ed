"""The workflow's transformer step: a new model on a pretrained encoder, or an old one tuned further."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch
from thinc.api import prefer_gpu

from ...errors import UnlolError
from ...io.edited import Edited
from ...methods.ensemble.model import EnsembleModel
from ...methods.shared.protocol import KEPT
from ...methods.transformer.devices import chosen_device
from ...methods.transformer.model import TransformerModel
from ...methods.transformer.pretrained import PretrainedEncoder, encoder_for, fetch_encoder, named_source
from ...methods.transformer.settings import TransformerSettings
from ...methods.transformer.subwords import Subwords
from ...normalizer.loading import with_transformer
from ...progress import progress
from ...resources.store import Resources
from ..data import TrainingData
from ..ensemble.examples import FOLDS, STANDARD, example_of
from .epochs import EpochExample, Epochs
from .fitting import Fitter
from .held_out import LabelRemover
from .passages import LabelledPassage, PassageLabeller

NEW_MODEL_THRESHOLD = 0.65
LEAST_CALIBRATION_EDITS = 500  # fewer would make the mixture worse
LEAST_FEATURE_SPREAD = 0.3

logger = logging.getLogger("spacy_unlol")


def train_transformer(
    settings: TransformerSettings, resources: Resources, given: TrainingData
) -> dict[str, bytes]:
    """The files that the method adds to `resources`, which has an ensemble."""
    if EnsembleModel.FILE not in resources.archive:
        raise UnlolError(
            "The transformer method scores the ensemble's candidates, and this pipeline has no such ensemble. "
            "Leave --base out to build on the bundled model."
        )
    model, pretrained = _starting_point(settings, resources)
    ensemble, subwords = EnsembleModel.load(resources), Subwords(pretrained.tokenizer)
    labeller = PassageLabeller(resources, subwords, settings)
    every = PassageLabeller(resources, subwords, replace(settings, easy_share=1.0))
    calibrates = sum(len(message.edits) for message in given.dev) >= LEAST_CALIBRATION_EDITS
    has_own_dev = given.files.dev or given.sources.dev
    labelled = given.labelled if calibrates or has_own_dev else [*given.labelled, *given.dev]
    data = given.sources.read(given.files.data, labelled, given.cased)
    epochs = _passages(Epochs(data, ensemble.lexical, settings), labeller, ensemble, settings)
    if not any(passage.right.any() for passage in epochs[0]):
        raise UnlolError(
            "No labelled edit is among the candidates, so there is nothing to learn. Give more labels."
        )
    if not settings.seen_by_ensemble:
        _report_missing_forms(labelled, every, ensemble)
    if not model.weights:
        features = np.concatenate([passage.features for passage in epochs[0]], dtype=np.float32)
        scaling = np.array(
            [features.mean(axis=0), 1 / np.maximum(features.std(axis=0), LEAST_FEATURE_SPREAD)]
        )
        model = replace(model, feature_names=labeller.feature_names, feature_scaling=scaling)

    prefer_gpu()
    torch.manual_seed(settings.seed)
    (device, dtype), network = chosen_device(), model.network(pretrained)
    network.to(device).encoder.freeze_in(dtype)
    size = sum(len(item.passage.tokens) for epoch in epochs for item in epoch)
    logger.info(f"Reading {size:,} subwords on the {device.type.upper()}.")
    fitter = Fitter(network, model, labeller.feature_names)
    fitter.fit(epochs, settings)
    if calibrates:
        dev = [EpochExample(example_of(message, STANDARD)) for message in given.dev]
        fitter.calibrate([*every.passages(dev, ensemble)], settings.batch_subwords)
    threshold = model.threshold if settings.threshold is None else settings.threshold
    model = replace(model, weights=network.trained_arrays(), threshold=threshold)
    return {model.FILE: model.to_bytes(), pretrained.FILE: pretrained.to_bytes()}


def _report_missing_forms(
    labelled: Sequence[Edited], labeller: PassageLabeller, ensemble: EnsembleModel
) -> None:
    examples = [example_of(message, STANDARD) for message in labelled]
    wanted = sum(bool(forms) and KEPT not in forms for e in examples for forms in e.answers.values())
    passages = labeller.passages([*map(EpochExample, examples)], ensemble)
    if missing := max(wanted - sum(int((~passage.keeping).sum()) for passage in passages), 0):
        logger.warning(
            f"{missing:,} of {wanted:,} labelled forms are no candidates, and tuning cannot teach them. Give the "
            "labels to `unlol adapt --labelled` first, and its pipeline as --base; or use `overrides`."
        )


def _starting_point(
    settings: TransformerSettings, resources: Resources
) -> tuple[TransformerModel, PretrainedEncoder]:
    if settings.start == "trained":
        resources = with_transformer(resources)
        model = resources.get(TransformerModel.FILE, TransformerModel.from_bytes)
        return model, encoder_for(model.source, resources, settings.encoder or None)
    is_folder = Path(settings.encoder).expanduser().is_dir()
    source = named_source(settings.encoder, "" if is_folder else settings.revision)
    pretrained = fetch_encoder(source, settings.encoder if is_folder else None)
    return TransformerModel(
        pretrained.source, settings.rank, NEW_MODEL_THRESHOLD, (), np.zeros(0), {}
    ), pretrained


def _passages(
    epochs: Epochs, labeller: PassageLabeller, ensemble: EnsembleModel, settings: TransformerSettings
) -> Sequence[Sequence[LabelledPassage]]:
    examples = [epochs.examples(number) for number in range(settings.epochs)]
    if not settings.seen_by_ensemble:
        return [[*labeller.passages(own, ensemble)] for own in examples]
    remover, passages = LabelRemover(ensemble), [list[LabelledPassage]() for _ in examples]
    for fold in progress(range(FOLDS), "Finding candidates"):
        without = remover.without([example for example in epochs.labelled if example.fold == fold])
        for found, own in zip(passages, examples):
            found += labeller.passages([item for item in own if item.example.fold == fold], without)
    return passages
