"""One method plus the user's settings: from words or text to decisions."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import itemgetter

from ..errors import UnlolError
from ..methods import load_method
from ..methods.shared.protocol import KEPT, Candidate, Message, Method, Options, Proposal
from ..resources.store import Resources
from ..text.edit_types import ACRONYM, DECORATED, OVERRIDE, edit_type, refined_type
from ..text.protect import prose_lines
from ..text.words import CLASSES, fold
from .casing import Styler, uses_curly_apostrophes
from .collector import collector_paused
from .decisions import Decision, Located
from .guards import Blocklist, Phrases, name_indices
from .languages import foreign_indices
from .reading import (
    edited_words,
    locate,
    locate_in_words,
    message_of_words,
    read_closely,
    read_plainly,
    without_marks,
)
from .settings import Settings

MAX_CANDIDATES = 5
WORDS_AT_ONCE = 20_000  # bounds the arrays of one call to a method


def _certain(index: int, width: int, form: str, kind: str) -> Decision:
    return Decision(index, width, form, 1.0, kind, [(form, 1.0)])


class Normalizer:
    """Decides what becomes of each word, with a model's files and a user's settings. It needs no Doc."""

    def __init__(self, resources: Resources, settings: Settings) -> None:
        self.resources, self.settings = resources, settings
        self._overrides = Phrases((written, standard) for written, standard in settings.overrides)
        self._keep = Phrases((phrase, None) for phrase in (*settings.keep, *settings.vocabulary))
        self._has_phrases = bool(settings.overrides or settings.keep or settings.vocabulary)
        self._skipped = frozenset(settings.skip_types)

    @cached_property
    def _blocked(self) -> Blocklist:
        own = self.settings.blocklist
        return Blocklist(self.resources.tables.slurs if own is None else own)

    @cached_property
    def method(self) -> Method:
        """The method that the settings name, loaded on first use."""
        options = Options(
            self.settings.convention, frozenset(fold(word.strip()) for word in self.settings.vocabulary)
        )
        return load_method(self.settings.method, self.resources, options)

    @property
    def threshold(self) -> float:
        """The least confidence of a change: the user's, or else the method's own."""
        return self.method.threshold if self.settings.threshold is None else self.settings.threshold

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
        texts = [" ".join(words) for words in messages]
        # A method that reads closely also finds the word inside `(recieved),`, as it would in a text.
        as_texts = [n for n, own in enumerate(targets) if own is None and self.method.splits_compounds]
        results = dict(zip(as_texts, self.normalize_texts([texts[n] for n in as_texts])))
        others = [n for n in range(len(messages)) if n not in results]
        read = {
            n: without_marks(messages[n]) if self.method.splits_compounds else messages[n] for n in others
        }
        prepared = [message_of_words(read[n], targets[n]) for n in others]
        for n, decisions in zip(
            others, self.decide(prepared, [uses_curly_apostrophes(texts[n]) for n in others])
        ):
            results[n] = locate_in_words(messages[n], read[n], decisions)
        return [results[n] for n in range(len(messages))]

    def normalize_texts(self, texts: Sequence[str], explain: bool = False) -> list[list[Located]]:
        """Each text's decisions, in order. Each line of a text is a message of its own."""
        with collector_paused():
            return self._normalize_texts(texts, explain)

    def _normalize_texts(self, texts: Sequence[str], explain: bool) -> list[list[Located]]:
        messages, origins, curly = [], [], []
        closely, undecorate = self.method.splits_compounds, DECORATED not in self._skipped
        for number, text in enumerate(texts):
            style = uses_curly_apostrophes(text)
            for offset, written in prose_lines(text):
                message, line = read_closely(written, undecorate) if closely else read_plainly(written)
                if message.words:
                    messages.append(message)
                    origins.append((number, offset, line))
                    curly.append(style)
        results: list[list[Located]] = [[] for _ in texts]
        for message, (number, offset, line), decisions in zip(
            messages, origins, self.decide(messages, curly, explain)
        ):
            if decisions:
                results[number] += locate(texts[number], offset, line, message.words, decisions)
        return results

    def decide(
        self, messages: Sequence[Message], curly: Sequence[bool], explain: bool = False
    ) -> list[list[Decision]]:
        """For each message, its decisions in order. Words that were never in doubt have none.

        `curly` says which messages get curly apostrophes. `explain` adds the scores behind each candidate.
        """
        results = [self._settle(message, style) for message, style in zip(messages, curly)]
        start = size = 0
        for end, message in enumerate(messages, 1):
            size += len(message.words)
            if size < WORDS_AT_ONCE and end < len(messages):
                continue
            for n, proposal in enumerate(self.method.propose(messages[start:end], explain), start):
                if proposal or results[n] or messages[n].decorated:
                    results[n] = self._decisions(messages[n], results[n], proposal, curly[n])
            start, size = end, 0
        return results

    def _decisions(
        self, message: Message, fixed: list[Decision], proposal: Proposal, curly: bool
    ) -> list[Decision]:
        """One message's decisions: those that the settings fixed, the method's, and plain for decorated letters."""
        decisions, taken, styler = {d.first: d for d in fixed}, 0, self._styler(message, curly)
        for index in sorted(proposal):
            if index >= taken and (decision := self._choose(message, index, proposal[index], styler)):
                decisions[index], taken = decision, index + decision.width
        if message.decorated:
            edited = {i for d in decisions.values() if d.type for i in range(d.first, d.first + d.width)}
            for index in set(message.decorated) - edited - message.settled:
                word = message.words[index]
                if (message.keys[index] not in CLASSES or word.isalnum()) and fold(word) not in self._blocked:
                    decisions[index] = _certain(index, 1, word, DECORATED)
        return sorted(decisions.values(), key=itemgetter(0))

    def _styler(self, message: Message, curly: bool) -> Styler:
        return Styler(message, curly, not self.resources.is_format_1)

    def _settle(self, message: Message, curly: bool) -> list[Decision]:
        """Apply the settings that outrank the model, and close those words to it."""
        keys, settled = message.keys, message.settled
        fixed = self._own_phrases(message, curly) if self._has_phrases else []
        if message.targets is None:
            settled.update(foreign_indices(message, self.resources.tables.languages))
            if not self.method.splits_compounds:
                settled.update(name_indices(message, self.resources.lexicon))
            if "n't" in keys:  # `ca n't`, from a tokenizer
                settled.update(i - 1 for i, key in enumerate(keys) if key == "n't" and i)
        if self.settings.expand_acronyms:
            for index in message.open_indices():
                form = self.resources.tables.acronyms.get(keys[index])
                if form and form not in self._blocked:
                    settled.add(index)
                    fixed.append(_certain(index, 1, self._styler(message, curly).at(index)(form), ACRONYM))
        return fixed and [decision for decision in fixed if decision.type not in self._skipped]

    def _own_phrases(self, message: Message, curly: bool) -> list[Decision]:
        """The decisions of `overrides`. Its words and those to keep are settled."""
        words, fixed = message.words, []
        for index, width, standard in self._overrides.find(words):
            message.settled.update(range(index, index + width))
            if standard != standard.lower():  # capitals that the user chose
                fixed.append(_certain(index, width, standard, OVERRIDE))
            elif fold(standard) != fold(" ".join(words[index : index + width])):
                fixed.append(
                    _certain(index, width, self._styler(message, curly).at(index)(standard), OVERRIDE)
                )
        for index, width, _ in self._keep.find(words):
            message.settled.update(range(index, index + width))
        return fixed

    def _choose(
        self, message: Message, index: int, proposed: list[Candidate], styler: Styler
    ) -> Decision | None:
        word = message.words[index]
        folded, styled = fold(word), styler.at(index)
        # A barred form's probability goes to the written word: the runner-up would be a wrong guess.
        best, ranked, staying, why_stay = None, [], 0.0, None
        for candidate in proposed:
            form, probability, _, evidence, _ = candidate
            skipped = form and self._skipped and self._type(message, index, candidate) in self._skipped
            if skipped or form in (KEPT, folded) or form in self._blocked:
                staying += probability
                why_stay = evidence if form == KEPT else why_stay
            else:
                best = best or candidate
                ranked.append((styled(form), round(probability, 4), evidence))
        if best is None:
            return None
        form, confidence, _ = ranked[0]
        if staying:
            ranked.insert(0, (word, round(staying, 4), why_stay))
        ranked = sorted(ranked, key=itemgetter(1), reverse=True)[:MAX_CANDIDATES]
        candidates = [entry[:2] for entry in ranked]
        reasons = [entry[2] or {} for entry in ranked] if best.evidence else ()
        if message.targets is None and best.probability < self.threshold:
            return Decision(index, 1, word, round(staying, 4), None, candidates, reasons)
        return Decision(
            index, best.width, form, confidence, self._type(message, index, best), candidates, reasons
        )

    def _type(self, message: Message, index: int, candidate: Candidate) -> str:
        written = " ".join(message.words[index : index + candidate.width])
        if self.resources.is_format_1:
            return edit_type(written, candidate.form)
        return refined_type(written, candidate.form, candidate.real_word, self.resources.tables.clipped_words)
