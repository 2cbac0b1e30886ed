"""The training step that puts a truecaser and a hashtag segmenter into a model's folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...en import WORD_LIST
from ...errors import UnlolError
from ...io.hashtag_lists import read_hashtags
from ...io.records import read_messages
from ...io.typos import read_listed_words
from ...progress import progress
from ...resources.archive import MANIFEST, Archive
from ...resources.lexicon import read_word_list
from ...resources.segmenter import Segmenter
from ...resources.truecaser import Truecaser
from .segmenter_training import count_pieces, with_ranker
from .truecaser_training import TruecaserTrainer
from .written_corpus import WrittenCorpus

EDITED_PROSE_WEIGHT = 4  # there is little of it, and its capitals can be trusted


@dataclass
class FinishingData:
    """Paths of files or folders. Without `hashtags` the segmenter is not trained."""

    corpora: Sequence[Path]
    prose: Sequence[Path] = ()  # edited text
    held_out: Sequence[Path] = ()  # messages that are never learned from
    names: Sequence[Path] = ()  # lists of words and names, in their standard case
    hashtags: Path | None = None  # lines of `hashtag TAB reading TAB reading ...`
    word_list: Path = WORD_LIST


def train_finishing(data: FinishingData, model: Path, examples: int, seed: int) -> None:
    """Train the truecaser on this many words, and the segmenter, and save both in `model` beside its other files."""
    if not (model / MANIFEST).is_file():
        raise UnlolError(f"{model} holds no model. Give the folder unlol_normalizer of a saved pipeline.")
    hashtags = dict(read_hashtags(data.hashtags)) if data.hashtags else None
    word_list = read_word_list(data.word_list)
    listed = [word for path in data.names for word in read_listed_words(path)]
    held_out = {
        line.strip() for path in data.held_out for text in read_messages(path) for line in text.split("\n")
    }
    weighted = [*((path, EDITED_PROSE_WEIGHT) for path in data.prose), *((path, 1) for path in data.corpora)]
    sources = [(progress(read_messages(path), "Reading", " messages"), weight) for path, weight in weighted]
    corpus = WrittenCorpus.read(sources, held_out)
    if not len(corpus.weights):
        raise UnlolError("The corpus has no messages to learn from. Check the paths and --held-out.")
    files = {}
    if hashtags is not None:
        files[Segmenter.FILE] = with_ranker(
            count_pieces(corpus, word_list, listed), hashtags, seed
        ).to_bytes()
    files[Truecaser.FILE] = TruecaserTrainer(corpus, word_list, listed, seed).train(examples).to_bytes()
    Archive.from_disk(model).plus(files).to_disk(model)
