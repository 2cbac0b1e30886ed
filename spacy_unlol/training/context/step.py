"""Building the context model, or reusing the one in the work folder if it was built from the same inputs."""

import hashlib
import io
import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...io.records import corpus_files, read_messages
from ...io.typos import read_listed_words
from ...progress import progress
from ...resources.archive import Archive
from ...resources.cloze_model import ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.lexicon import Kind
from ...resources.ngrams import Ngrams
from .cloze_training import ClozeTrainer
from .corpus import Corpus, count_ngrams
from .counting import build_vocabulary, listing_flags, single_source_words, stream_of
from .mean_contexts import find_mean_contexts

MEAN_CONTEXTS, SINGLE_SOURCE, INPUTS = "mean_contexts.npy", "single_source_words.txt", "inputs.sha256"
MODEL_FILES = (CorpusVocabulary.FILE, Ngrams.FILE, ClozeModel.FILE)

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class ContextInputs:
    """All that the context model depends on."""

    corpora: Sequence[Path]
    word_list: dict[str, tuple[int, Kind]]
    further_lists: Sequence[Path]
    left_out: Sequence[str]  # the ranker's training messages, which must be as new to it as a user's are
    examples: int
    seed: int
    general_words: Mapping[str, str]  # further words to know, each a `word` or a `name`

    def digest(self) -> bytes:
        """It changes when any of the inputs does."""
        digest = hashlib.sha256(
            repr((sorted(self.word_list), sorted(self.left_out), self.examples, self.seed)).encode()
        )
        digest.update(repr(sorted(self.general_words.items())).encode())
        lists = (
            file
            for path in self.further_lists
            for file in (sorted(path.iterdir()) if path.is_dir() else [path])
        )
        for file in (*(file for path in self.corpora for file in corpus_files(path)), *lists):
            with file.open("rb") as stream:
                digest.update(hashlib.file_digest(stream, "sha256").digest())
        return digest.hexdigest().encode()


class ContextModel(NamedTuple):
    """The files that a model keeps, and what only the rankers' training needs."""

    files: dict[str, bytes]
    mean_contexts: np.ndarray  # (vocabulary, width)
    single_source_words: list[str]


def context_model(inputs: ContextInputs, folder: Path) -> ContextModel:
    """`folder` keeps it for the next run."""
    digest = inputs.digest()
    if (folder / INPUTS).is_file() and (folder / INPUTS).read_bytes() == digest:
        logger.info(f"Reusing the context model in {folder}, whose inputs are unchanged.")
        archive = Archive.from_disk(folder)
    else:
        archive = Archive({**_build(inputs), INPUTS: digest})
        archive.to_disk(folder)
    mean_contexts = archive.parse(MEAN_CONTEXTS, lambda data: np.load(io.BytesIO(data), allow_pickle=False))
    files = {name: archive.read(name) for name in MODEL_FILES}
    return ContextModel(files, mean_contexts, archive.read(SINGLE_SOURCE).decode().split())


def _build(inputs: ContextInputs) -> dict[str, bytes]:
    general = (word.title() if kind == "name" else word for word, kind in inputs.general_words.items())
    listed = listing_flags(
        [*(word for path in inputs.further_lists for word in read_listed_words(path)), *general]
    )
    seen = {_fingerprint(message) for message in inputs.left_out}
    sources = (_unseen(file, seen) for path in inputs.corpora for file in corpus_files(path))
    corpus = Corpus.read(*sources)
    vocab = build_vocabulary(corpus, inputs.word_list, listed, inputs.general_words)
    stream, single_source = stream_of(corpus, vocab), " ".join(single_source_words(corpus, vocab))
    del corpus
    ngrams = count_ngrams(stream.ids, vocab.boundary, vocab.unknown)
    logger.info(f"Training the cloze model on {np.count_nonzero(stream.ids != vocab.boundary):,} tokens.")
    height, boundary = int(vocab.cloze_rows.max()) + 1, int(vocab.cloze_rows[vocab.boundary])
    network = ClozeTrainer(stream.rows, stream.shapes, height, boundary, inputs.seed).train(inputs.examples)
    np.save(buffer := io.BytesIO(), find_mean_contexts(stream, vocab, network, inputs.seed))
    files = zip(MODEL_FILES, (vocab.to_bytes(), ngrams.to_bytes(), network.to_bytes()))
    return {**dict(files), MEAN_CONTEXTS: buffer.getvalue(), SINGLE_SOURCE: single_source.encode()}


def _unseen(file: Path, seen: set[int]) -> Iterator[str]:
    """Each message once, so that spam does not pass for usage."""
    for message in progress(read_messages(file), f"Reading {file.name}", " messages"):
        if (mark := _fingerprint(message)) not in seen:
            seen.add(mark)
            yield message


def _fingerprint(message: str) -> int:
    return hash(" ".join(message.split()))
