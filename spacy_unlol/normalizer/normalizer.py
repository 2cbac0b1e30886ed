"""One method plus the user's settings: from words or text to decisions."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from ..errors import UnlolError
from ..methods import load_method
from ..methods.shared.protocol import Method, Options, Proposal
from ..resources.store import Resources
from ..text.edit_types import CAPITALS, DECORATED, GARBLED, HASHTAG, REGIONAL
from ..text.words import fold
from .casing import uses_curly_apostrophes
from .collector import collector_paused
from .decide import Decider
from .decisions import Located
from .finish import Step, finishing_steps
from .loading import load_decider, with_transformer
from .reading import (
    TextLine,
    edited_words,
    locate,
    locate_in_words,
    message_of_words,
    read_lines,
    without_marks,
)
from .settings import Settings

WORDS_AT_ONCE = 20_000  # bounds the arrays of one call to a method


class Normalizer:
    """Decides what becomes of each word, with a model's files and a user's settings. It needs no Doc."""

    def __init__(self, resources: Resources, settings: Settings) -> None:
        self.resources, self.settings = resources, settings

    @cached_property
    def method(self) -> Method:
        """The method that the settings name, loaded on first use."""
        settings, name = self.settings, self.settings.method
        vocabulary = frozenset(fold(word.strip()) for word in settings.vocabulary)
        resources = with_transformer(self.resources) if name == "transformer" else self.resources
        return load_method(name, resources, Options(settings.convention, vocabulary, settings.encoder))

    @cached_property
    def decider(self) -> Decider:
        return load_decider(self.resources, self.settings)

    @cached_property
    def _finishing_steps(self) -> list[Step]:
        return finishing_steps(self.resources, self.settings, self.method, self.decider.blocked)

    def load(self) -> None:
        """Load the method and the steps now, so that a bad file fails early and forked workers share one copy."""
        self._finishing_steps  # noqa: B018

    @property
    def threshold(self) -> float:
        """The least confidence of a change: the user's, or else the method's own."""
        return self.method.threshold if self.settings.threshold is None else self.settings.threshold

    def normalize_texts(self, texts: Sequence[str], explain: bool = False) -> list[list[Located]]:
        """Each text's decisions, in order. `explain` adds the scores behind each candidate."""
        with collector_paused():
            if not self.settings.makes(GARBLED):
                return self._run_stages(texts, explain)
            from .characters import MendedText

            mended = [MendedText(text, self.decider.blocked) for text in texts]
            results = self._run_stages([one.text for one in mended], explain)
            return [one.located(own) for one, own in zip(mended, results)]

    def _run_stages(self, texts: Sequence[str], explain: bool) -> list[list[Located]]:
        lines = self.read(texts)  # protect, and split into words
        proposals = self._propose(lines, explain)  # generate, prune and score
        self._decide(lines, proposals)
        self._finish(lines)
        return locate(texts, lines)

    def read(self, texts: Sequence[str]) -> list[TextLine]:
        """The texts' lines, each a message of its own, with the words closed that the method may not change."""
        lines = read_lines(texts, self.method.splits_compounds, DECORATED not in self.settings.skip_types)
        return self._settled(lines)

    def _settled(self, lines: list[TextLine]) -> list[TextLine]:
        settle, method = self.decider.settle, self.method
        for number, line in enumerate(lines):
            if line.offset and number and lines[number - 1].number == line.number:
                self.decider.settle_broken_word(lines[number - 1], line)
            settle(line, method)
        return lines

    def _propose(self, lines: Sequence[TextLine], explain: bool = False) -> Iterator[Proposal]:
        messages, size = [], 0
        for line in lines:
            messages.append(line.message)
            size += len(line.message.words)
            if size >= WORDS_AT_ONCE or line is lines[-1]:
                yield from self.method.propose(messages, explain)
                messages, size = [], 0

    def _decide(self, lines: Sequence[TextLine], proposals: Iterable[Proposal]) -> None:
        for line, proposal in zip(lines, proposals):
            if proposal:
                self.decider.decide(line, proposal, self.threshold)

    def _finish(self, lines: Sequence[TextLine]) -> None:
        for step in self._finishing_steps:
            step(lines)

    def normalize_words(self, words: Sequence[str], targets: Iterable[int] | None = None) -> list[str]:
        """One string for each word. With `targets`, the words at those indices change and no others."""
        if isinstance(words, str) or not all(isinstance(word, str) for word in words):
            raise UnlolError("normalize_words takes a list of strings. For a text, use nlp(text).")
        return self.normalize_messages([list(words)], [targets])[0]

    def normalize_messages(
        self, messages: Sequence[list[str]], targets: Sequence[Iterable[int] | None]
    ) -> list[list[str]]:
        """`normalize_words` for several messages at once, each with its targets or None."""
        return list(map(edited_words, messages, self.decide_words(messages, targets)))

    def decide_words(
        self, messages: Sequence[list[str]], targets: Sequence[Iterable[int] | None]
    ) -> list[list[Located]]:
        """Each message's decisions, placed in its words when they are joined by spaces."""
        texts, splits = [" ".join(words) for words in messages], self.method.splits_compounds
        # A method that splits compounds also finds the word inside `(recieved),`, as it would in a text.
        # The optional steps read texts too. With targets they do not run, since no other word may change.
        reads_texts = splits or any(map(self.settings.makes, (CAPITALS, HASHTAG, GARBLED, REGIONAL)))
        as_texts = [n for n, own in enumerate(targets) if own is None and reads_texts]
        results = dict(zip(as_texts, self.normalize_texts([texts[n] for n in as_texts])))
        lines = []
        for n in (n for n in range(len(messages)) if n not in results):
            message = message_of_words(without_marks(messages[n]) if splits else messages[n], targets[n])
            lines.append(TextLine(message, uses_curly_apostrophes(texts[n]), n, 0, texts[n]))
        self._decide(self._settled(lines), self._propose(lines))
        for line in lines:
            results[line.number] = locate_in_words(messages[line.number], line.message.words, line.decisions)
        return [results[n] for n in range(len(messages))]
