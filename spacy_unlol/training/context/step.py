"""Building the context model, or reusing the one in the work folder if it was built from the same inputs."""

import hashlib
import io
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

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
from .counting import build_vocabulary, listing_flags, stream_of
from .mean_contexts import find_mean_contexts

MEAN_CONTEXTS, INPUTS = "habitats.npy", "inputs.sha256"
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

    def digest(self) -> bytes:
        """It changes when any of the inputs does."""
        digest = hashlib.sha256(
            repr((sorted(self.word_list), sorted(self.left_out), self.examples, self.seed)).encode()
        )
        lists = (
            file
            for path in self.further_lists
            for file in (sorted(path.iterdir()) if path.is_dir() else [path])
        )
        for file in (*(file for path in self.corpora for file in corpus_files(path)), *lists):
            with file.open("rb") as stream:
                digest.update(hashlib.file_digest(stream, "sha256").digest())
        return digest.hexdigest().encode()


def context_model(inputs: ContextInputs, folder: Path) -> tuple[dict[str, bytes], np.ndarray]:
    """The context model's files, and the words' habitats. `folder` keeps them for the next run."""
    digest = inputs.digest()
    if (folder / INPUTS).is_file() and (folder / INPUTS).read_bytes() == digest:
        logger.info(f"Reusing the context model in {folder}, whose inputs are unchanged.")
        archive = Archive.from_disk(folder)
    else:
        archive = Archive({**_build(inputs), INPUTS: digest})
        archive.to_disk(folder)
    mean_contexts = archive.parse(MEAN_CONTEXTS, lambda data: np.load(io.BytesIO(data), allow_pickle=False))
    return {name: archive.read(name) for name in MODEL_FILES}, mean_contexts


def _build(inputs: ContextInputs) -> dict[str, bytes]:
    listed = listing_flags(word for path in inputs.further_lists for word in read_listed_words(path))
    messages = (message for path in inputs.corpora for message in read_messages(path))
    corpus = Corpus.read(progress(_distinct(messages, inputs.left_out), "Reading", " messages"))
    vocab = build_vocabulary(corpus, inputs.word_list, listed)
    stream = stream_of(corpus, vocab)
    del corpus
    ngrams = count_ngrams(stream.ids, vocab.boundary, vocab.unknown)
    logger.info(f"Training the cloze model on {np.count_nonzero(stream.ids != vocab.boundary):,} tokens.")
    height, boundary = int(vocab.cloze_rows.max()) + 1, int(vocab.cloze_rows[vocab.boundary])
    network = ClozeTrainer(stream.rows, stream.shapes, height, boundary, inputs.seed).train(inputs.examples)
    np.save(buffer := io.BytesIO(), find_mean_contexts(stream, vocab, network, inputs.seed))
    files = zip(MODEL_FILES, (vocab.to_bytes(), ngrams.to_bytes(), network.to_bytes()))
    return {**dict(files), MEAN_CONTEXTS: buffer.getvalue()}


def _distinct(messages: Iterable[str], left_out: Iterable[str]) -> Iterator[str]:
    """Each message once, so that spam does not pass for usage."""
    seen = {hash(" ".join(message.split())) for message in left_out}
    for message in messages:
        if (mark := hash(" ".join(message.split()))) not in seen:
            seen.add(mark)
            yield message
