"""The `decide` stage: the user's settings, the guards and the threshold turn a method's proposals into decisions."""

from functools import cached_property
from operator import itemgetter

from ..en.patterns import DIGIT_WORDS
from ..methods.shared.protocol import KEPT, Candidate, Method, Proposal
from ..resources.corrections import Corrections
from ..resources.store import Resources
from ..text.edit_types import ACRONYM, MISSING_APOSTROPHE, OVERRIDE, refined_type
from ..text.words import fold
from .apostrophes import broken_contractions, may_be_broken, misspelt_negations
from .casing import Styler
from .decisions import Decision
from .guards import Blocklist, Phrases, has_other_sense, is_broken_word, list_numbers, name_indices
from .languages import foreign_indices
from .reading import TextLine
from .settings import Settings

MAX_CANDIDATES = 5


class Decider:
    """`settle` runs before the method, so that it spends nothing on words that are not its to decide."""

    def __init__(self, resources: Resources, settings: Settings) -> None:
        self._resources, self._settings = resources, settings
        saved = _saved_overrides(resources, settings)
        overrides = [*saved, *settings.overrides]
        # A user who gave a term one spelling wants it also where the model arrives at the other.
        self._respelled = {written: fold(standard) for written, standard in saved}
        self._overrides = Phrases((written, standard) for written, standard in overrides)
        self._keep = Phrases((phrase, None) for phrase in (*settings.keep, *settings.vocabulary))
        self._has_phrases = bool(overrides or settings.keep or settings.vocabulary)
        self._skipped = frozenset(settings.skip_types)

    @cached_property
    def blocked(self) -> Blocklist:
        """The forms that are never produced."""
        own = self._settings.blocklist
        return Blocklist(self._resources.tables.slurs if own is None else own)

    def settle(self, line: TextLine, method: Method) -> None:
        """Give the line the decisions of the settings that outrank the model, and close those words to it."""
        message, tables = line.message, self._resources.tables
        keys, settled = message.keys, message.settled
        fixed = self._own_phrases(line) if self._has_phrases else []
        if message.targets is None:
            settled.update(foreign_indices(message, tables.languages))
            if not method.splits_compounds:
                settled.update(name_indices(message, self._resources.lexicon))
            if "n't" in keys:  # `ca n't`, from a tokenizer
                settled.update(i - 1 for i, key in enumerate(keys) if key == "n't" and i)
            if not DIGIT_WORDS.isdisjoint(keys):
                settled.update(list_numbers(message.words))
            for index, width, whole in broken_contractions(line) if may_be_broken(line.text) else ():
                if settled.isdisjoint(words := range(index, index + width)):
                    settled.update(words)
                    fixed.append(Decision.certain(index, width, whole, MISSING_APOSTROPHE))
            if "t" in keys:
                settled.update(misspelt_negations(keys))
        if self._settings.expand_acronyms:
            for index in message.open_indices():
                form = tables.acronyms.get(keys[index])
                if form and form not in self.blocked and not has_other_sense(message, index):
                    settled.add(index)
                    fixed.append(Decision.certain(index, 1, self._styler(line).at(index)(form), ACRONYM))
        if fixed:
            line.decisions = sorted((d for d in fixed if d.type not in self._skipped), key=itemgetter(0))

    def settle_broken_word(self, before: TextLine, line: TextLine) -> None:
        """Close both halves of a word that is broken at the end of the line before."""
        last, message = before.message, line.message
        if (
            last.words[-1] == "-"
            and before.text.rstrip()[-2:-1].isalpha()
            and message.words[0].isalpha()
            and is_broken_word(last.keys[-2], message.keys[0], self._resources.lexicon)
        ):
            last.settled.add(len(last.words) - 2)
            message.settled.add(0)
            line.continues_word = True

    def decide(self, line: TextLine, proposal: Proposal, threshold: float) -> None:
        """Add to the line's decisions one for each word that the method has in doubt."""
        decisions, taken, styler = {d.first: d for d in line.decisions}, 0, self._styler(line)
        for index in sorted(proposal):
            for candidates in _choices(proposal[index]) if index >= taken else ():
                if decision := self._choose(line, index, candidates, styler, threshold):
                    decisions[index], taken = decision, index + decision.width
                    if decision.type:
                        break
        line.decisions = sorted(decisions.values(), key=itemgetter(0))

    def _own_phrases(self, line: TextLine) -> list[Decision]:
        """The decisions of `overrides` and of saved corrections. Their words and those to keep are settled."""
        words, settled, fixed = line.message.words, line.message.settled, []
        for index, width, standard in self._overrides.find(words):
            settled.update(range(index, index + width))
            if standard != standard.lower():  # capitals that the user chose
                fixed.append(Decision.certain(index, width, standard, OVERRIDE))
            elif fold(standard) != fold(" ".join(words[index : index + width])):
                fixed.append(Decision.certain(index, width, self._styler(line).at(index)(standard), OVERRIDE))
        for index, width, _ in self._keep.find(words):
            settled.update(range(index, index + width))
        return fixed

    def _choose(
        self, line: TextLine, index: int, proposed: list[Candidate], styler: Styler, threshold: float
    ) -> Decision | None:
        words = line.message.words
        word, folded, styled = words[index], fold(words[index]), styler.at(index)

        def type_of(candidate: Candidate) -> str:
            return self._type(" ".join(words[index : index + candidate.width]), candidate)

        # A barred form's probability goes to the written word: the runner-up would be a wrong guess.
        best, ranked, staying, why_stay = None, [], 0.0, None
        for candidate in proposed:
            if self._respelled and candidate.form in self._respelled:
                candidate = candidate._replace(form=self._respelled[candidate.form])
            form, probability, _, evidence, _ = candidate
            skipped = form and self._skipped and type_of(candidate) in self._skipped
            if skipped or form in (KEPT, folded) or form in self.blocked:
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
        if line.message.targets is None and best.probability < threshold:
            return Decision(index, 1, word, round(staying, 4), None, candidates, reasons)
        return Decision(index, best.width, form, confidence, type_of(best), candidates, reasons)

    def _styler(self, line: TextLine) -> Styler:
        return Styler(line.message, line.curly)

    def _type(self, written: str, candidate: Candidate) -> str:
        return refined_type(
            written, candidate.form, candidate.real_word, self._resources.tables.clipped_words
        )


def _saved_overrides(resources: Resources, settings: Settings) -> list[tuple[str, str]]:
    """The corrections that were saved with the model, except of the words that the settings now keep."""
    kept = {fold(phrase.strip()) for phrase in (*settings.keep, *settings.vocabulary)}
    return [pair for pair in Corrections.load(resources).forms.items() if pair[0] not in kept]


def _choices(candidates: list[Candidate]) -> list[list[Candidate]]:
    """A word's candidates as one choice, or as that of the pair that it begins and then its own."""
    if (
        not candidates
        or candidates[-1].width == candidates[0].width
        or not any(c.form == KEPT and c.width > 1 for c in candidates)
    ):
        return [candidates]
    return [[c for c in candidates if c.width > 1], [c for c in candidates if c.width == 1]]
