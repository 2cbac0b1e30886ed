"""One method plus the user's settings: from words or text to decisions."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Integral
from operator import itemgetter

from ..errors import UnlolError
from ..methods import load_method
from ..methods.shared.protocol import KEPT, Candidate, Message, Method
from ..resources.store import Resources
from ..text.edit_types import ACRONYM, OVERRIDE, edit_type
from ..text.words import CLASSES, MARKUP, MAX_WORD_LENGTH, cut_repeats, fold, split_words
from .casing import case_for, styled, uses_curly_apostrophes
from .decisions import Decision, Located, apply_decisions
from .guards import Blocklist, Phrases, foreign_indices, name_indices
from .settings import Settings

LINE = re.compile(r"[^\n]{1,10000}(?!\S)|\S+")  # a very long line is cut at spaces, to bound memory
NOT_IN_KEYS = re.compile(r"[^!-~]|[<>]")
MAX_CANDIDATES = 5
WORDS_AT_ONCE = 20_000  # bounds the arrays of one call to a method


class Normalizer:
    """Decides what becomes of each word, with a model's files and a user's settings. It needs no Doc."""

    def __init__(self, resources: Resources, settings: Settings) -> None:
        self.resources, self.settings = resources, settings
        self._overrides = Phrases((written, standard) for written, standard in settings.overrides)
        self._keep = Phrases((phrase, None) for phrase in settings.keep)

    @cached_property
    def _blocked(self) -> Blocklist:
        own = self.settings.blocklist
        return Blocklist(self.resources.tables.slurs if own is None else own)

    @cached_property
    def method(self) -> Method:
        """The method that the settings name, loaded on first use."""
        return load_method(self.settings.method, self.resources)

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
        prepared = [_message(words, indices) for words, indices in zip(messages, targets)]
        curly = [uses_curly_apostrophes("".join(words)) for words in messages]
        return list(map(apply_decisions, messages, self.decide(prepared, curly)))

    def normalize_texts(self, texts: Sequence[str], explain: bool = False) -> list[list[Located]]:
        """Each line of a text is a message of its own."""
        messages, places, curly = [], [], []
        for number, text in enumerate(texts):
            style = uses_curly_apostrophes(text)
            for line in LINE.finditer(text):
                if words := split_words(line[0]):
                    messages.append(Message.of(words))
                    places.append((number, line.start()))
                    curly.append(style)
        results: list[list[Located]] = [[] for _ in texts]
        for message, (number, start), decisions in zip(
            messages, places, self.decide(messages, curly, explain)
        ):
            if decisions:
                results[number] += _locate(texts[number], start, message.words, decisions)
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
                taken = 0
                for index in sorted(proposal):
                    if index >= taken and (
                        decision := self._choose(messages[n], index, proposal[index], curly[n])
                    ):
                        results[n].append(decision)
                        taken = index + decision.width
                results[n].sort(key=lambda decision: decision.first)
            start, size = end, 0
        return results

    def _settle(self, message: Message, curly: bool) -> list[Decision]:
        """Apply the settings that outrank the model, and close those words to it."""
        words, settled = message.words, message.settled
        fixed = []
        for index, width, standard in self._overrides.find(words):
            settled.update(range(index, index + width))
            written = " ".join(words[index : index + width])
            if standard != standard.lower():  # capitals that the user chose
                fixed.append((index, width, standard, OVERRIDE))
            elif fold(standard) != fold(written):
                fixed.append((index, width, styled(standard, case_for(message, index), curly), OVERRIDE))
        for index, width, _ in self._keep.find(words):
            settled.update(range(index, index + width))
        if message.targets is None:
            lexicon, markers = self.resources.lexicon, self.resources.tables.foreign_words
            settled.update(foreign_indices(message, lexicon, markers), name_indices(message, lexicon))
            if "n't" in message.keys:  # `ca n't`, from a tokenizer
                settled.update(i - 1 for i, key in enumerate(message.keys) if key == "n't")
        if self.settings.expand_acronyms:
            for index in message.open_indices():
                form = self.resources.tables.acronyms.get(message.keys[index])
                if form and form not in self._blocked:
                    settled.add(index)
                    fixed.append((index, 1, styled(form, case_for(message, index), curly), ACRONYM))
        return [Decision(index, width, form, 1.0, kind, [(form, 1.0)]) for index, width, form, kind in fixed]

    def _choose(
        self, message: Message, index: int, proposed: list[Candidate], curly: bool
    ) -> Decision | None:
        word = message.words[index]
        folded, case = fold(word), case_for(message, index)
        # A blocked form's probability goes to the written word: the runner-up would be a wrong guess.
        best, ranked, staying, why_stay = None, [], 0.0, None
        for candidate in proposed:
            form, probability, _, evidence = candidate
            if form in (KEPT, folded) or form in self._blocked:
                staying += probability
                why_stay = evidence if form == KEPT else why_stay
            else:
                best = best or candidate
                ranked.append((styled(form, case, curly), round(probability, 4), evidence))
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
        kind = edit_type(" ".join(message.words[index : index + best.width]), best.form)
        return Decision(index, best.width, form, confidence, kind, candidates, reasons)


def _message(words: list[str], targets: Iterable[int] | None) -> Message:
    message = Message.of(words)
    if targets is not None:
        indices = list(targets)
        if wrong := [i for i in indices if not isinstance(i, Integral) or not 0 <= int(i) < len(words)]:
            raise UnlolError(f"targets must be indices from 0 to {len(words) - 1}. Got {wrong[0]!r}.")
        message.targets = frozenset(map(int, indices))
        for i in message.targets:
            # The caller knows better than our guess that this is a number or a code.
            if message.keys[i] in CLASSES - MARKUP and len(words[i]) <= MAX_WORD_LENGTH:
                message.keys[i] = cut_repeats(NOT_IN_KEYS.sub("", fold(words[i]))) or message.keys[i]
    return message


def _locate(text: str, position: int, words: list[str], decisions: list[Decision]) -> list[Located]:
    starts = []
    for word in words[: decisions[-1].first + decisions[-1].width]:
        starts.append(text.find(word, position))
        position = starts[-1] + len(word)
    located = []
    for decision in decisions:
        last = decision.first + decision.width - 1
        start, end = starts[decision.first], starts[last] + len(words[last])
        original = text[start:end]
        if decision.type and original.endswith("/") and text[end : end + 1].isalnum():  # `w/milk`
            decision = decision._replace(form=decision.form + " ")
        if not decision.type or decision.form != original:
            located.append(Located(start, original, decision))
    return located
