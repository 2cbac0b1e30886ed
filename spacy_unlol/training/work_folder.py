"""The training steps that every method builds on. They fill one work folder."""

import gzip
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from pathlib import Path

import numpy as np

from ..candidates.retrieval import Retriever
from ..en import WORD_LIST
from ..errors import UnlolError
from ..io.atomic import replacing
from ..resources.archive import Archive
from ..resources.bigrams import Bigrams
from ..resources.kneser_ney import estimate_arpa
from ..resources.language_model import LanguageModel
from ..resources.lexicon import Kind, Lexicon, Status, read_word_list
from ..resources.shards import Shards, message_numbers
from ..resources.tables import WordTables
from ..resources.vectors import Vectors

MESSAGES = "messages.txt"
MESSAGES_PER_NOISY_WORD = 50


class WorkFolder:
    """Where the `lexicon` and `lm` steps leave their results for the methods' training."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lexicon_folder = path / "lexicon"
        self.lm_folder = path / "lm"
        self.context_folder = path / "context"
        self.shards = Shards(self.lexicon_folder / "shards")
        self.noisy_sample = self.lexicon_folder / "noisy.txt"

    def lexicon(self) -> Lexicon:
        """The lexicon that the `lexicon` step built."""
        return self._archive(self.lexicon_folder / "model", "lexicon").parse(Lexicon.FILE, Lexicon.from_bytes)

    def messages(self) -> Path:
        """The corpus, one message a line. A folder that release 0.1 made has only its sample."""
        return (
            self.lexicon_folder / MESSAGES if (self.lexicon_folder / MESSAGES).exists() else self.noisy_sample
        )

    def archive(self) -> Archive:
        """The shared files of a new model: the two steps' results, and the package's word lists."""
        lexicon_files = self._archive(self.lexicon_folder / "model", "lexicon").files()
        return self._archive(self.lm_folder, "lm").plus(
            {**lexicon_files, WordTables.FILE: WordTables.current().to_bytes()}
        )

    def _archive(self, folder: Path, step: str) -> Archive:
        if not folder.is_dir():
            raise UnlolError(f"{folder} does not exist. Run `unlol {step}` with --work {self.path} first.")
        return Archive.from_disk(folder)

    def build_lexicon(
        self,
        messages: Iterable[str],
        *,
        word_list: Path | dict[str, tuple[int, Kind]] | None = None,
        min_count: int = 3,
        seed: int = 0,
    ) -> Lexicon:
        """Read the corpus once, into the lexicon, shards of ids, a plain copy and a sample of noisy messages."""
        entries = word_list if isinstance(word_list, dict) else read_word_list(word_list or WORD_LIST)
        with replacing(self.lexicon_folder) as scratch:
            scratch.mkdir()
            shards, copy = Shards(scratch / "shards"), scratch / MESSAGES
            lines = (" ".join(message.split()) for message in messages)
            keys, usage = shards.write(_copied(lines, copy))
            lexicon = Lexicon.build(usage, entries, min_standard_count=min_count)
            shards.renumber(keys, lexicon)
            with copy.open("rb") as source, (scratch / self.noisy_sample.name).open("wb") as sample:
                chosen = _sample(shards, lexicon, lexicon.status == Status.NOISY, seed)
                sample.writelines(compress(source, chosen))
            files = {Lexicon.FILE: lexicon.to_bytes(), Retriever.FILE: Retriever.build(lexicon).to_bytes()}
            Archive(files).to_disk(scratch / "model")
        return lexicon

    def messages_with(self, keys: Iterable[str], seed: int = 0) -> list[bytes]:
        """About 50 of the corpus's lines for each of the keys that is a noisy word."""
        lexicon = self.lexicon()
        if self.messages() == self.noisy_sample:
            raise UnlolError(f"{self.path} holds no copy of the corpus. Run `unlol lexicon` again.")
        sought = np.isin(np.arange(len(lexicon.words)), lexicon.ids(keys)) & (lexicon.status == Status.NOISY)
        with self.messages().open("rb") as source:
            return list(compress(source, _sample(self.shards, lexicon, sought, seed)))

    def build_language_model(
        self,
        *,
        order: int = 3,
        prune: Sequence[int] = (0, 2, 2),
        clean_only: bool = False,
        own_model: Path | None = None,
    ) -> None:
        """`own_model` is an ARPA file or KenLM binary to use in place of an estimated one."""
        lexicon = self.lexicon()
        if own_model:
            model = _read_own_model(own_model)
        else:
            model = estimate_arpa(self.shards, lexicon, order=order, prune=prune, clean_only=clean_only)
        files = {
            LanguageModel.FILE: model,
            Bigrams.FILE: Bigrams.build(self.shards, lexicon).to_bytes(),
            Vectors.FILE: Vectors.build(self.shards, lexicon).to_bytes(),
        }
        Archive(files).to_disk(self.lm_folder)


def _copied(messages: Iterable[str], path: Path) -> Iterator[str]:
    with path.open("w", encoding="utf8") as file:
        for message in messages:
            file.write(message + "\n")
            yield message


def _sample(shards: Shards, lexicon: Lexicon, sought: np.ndarray, seed: int) -> Iterator[bool]:
    """Whether to train on each message: about 50 are chosen for each sought word, as in the UNLOL paper."""
    rng = np.random.default_rng(seed)
    chances = sought * MESSAGES_PER_NOISY_WORD / np.maximum(lexicon.counts, 1)
    for shard in shards:
        yield from np.bincount(message_numbers(shard, lexicon), rng.random(len(shard)) < chances[shard]) > 0


def _read_own_model(path: Path) -> bytes:
    try:
        data = path.read_bytes()
        data = data if data.startswith(b"\x1f\x8b") else gzip.compress(data, 6, mtime=0)
        model = LanguageModel(data)
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        raise UnlolError(f"Cannot load {path}: {error}. Give an ARPA file or a KenLM binary.") from None
    if not model.scores_unknown_words:
        raise UnlolError(
            f"{path} has no probability for <unk>, so every word that it lacks would be taken for an error. "
            "Estimate it with an open vocabulary, as KenLM's lmplz does and SRILM's ngram-count -unk."
        )
    return data
