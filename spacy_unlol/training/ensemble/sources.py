"""The `[data]` section of an ensemble's config: what it learns from beside the labelled messages."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...errors import UnlolError
from ...io.edited import Edited
from ...io.labelled import Labelled, read_edited
from ...io.records import read_messages
from ...io.typos import WRONG, read_parallel, read_typo_pairs
from ...methods.shared.settings import MethodSettings
from .labelled import EnsembleData

PROSE_WORDS_PER_FILE = 350_000


@dataclass(frozen=True)
class DataSources(MethodSettings):
    """Lists of paths, each relative to the data folder."""

    labelled: tuple[str, ...] = ()  # in place of the workflow's labelled file
    dev: tuple[str, ...] = ()  # in place of the workflow's dev files
    corpora: tuple[str, ...] = ()  # for the context model, in place of the workflow's corpus
    multilexnorm: tuple[str, ...] = ()  # messages labelled by that convention
    typos: tuple[str, ...] = ()  # NAME.wrong beside NAME.right, or lists of pairs
    names: tuple[str, ...] = ()  # further lists of words and names
    prose: tuple[str, ...] = ()  # edited text, which should stay as it is

    def __post_init__(self) -> None:
        for name, paths in vars(self).items():
            self.require(name, all(isinstance(path, str) for path in paths), "a list of paths")

    def paths(self, name: str, folder: Path) -> list[Path]:
        """The named list's paths. One that does not exist raises UnlolError."""
        paths = [folder / path for path in getattr(self, name)]
        if missing := [path for path in paths if not path.exists()]:
            raise UnlolError(
                f"The config's data.{name} names {missing[0]}, which does not exist. Set --data."
            )
        return paths

    def read(self, folder: Path, labelled: Sequence[Edited], cased: Sequence[Labelled]) -> EnsembleData:
        """All that the rankers learn from. `cased` gives lower-case messages their capitals back."""
        typos = self.paths("typos", folder)
        return EnsembleData(
            labelled,
            [
                message
                for path in self.paths("multilexnorm", folder)
                for message in read_edited(path, cased=cased)
            ],
            [
                Edited.of_words(m.words, m.golds)
                for path in typos
                if path.suffix == WRONG
                for m in read_parallel(path)
            ],
            [pair for path in typos if path.suffix != WRONG for pair in read_typo_pairs(path)],
            [
                text
                for path in self.paths("prose", folder)
                for text in _even_sample(list(read_messages(path)))
            ],
        )


def _even_sample(texts: list[str]) -> list[str]:
    words = sum(len(text.split()) for text in texts)
    return texts[:: max(-(-words // PROSE_WORDS_PER_FILE), 1)]
