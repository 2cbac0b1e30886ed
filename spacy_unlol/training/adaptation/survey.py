"""A first reading of a field's messages: which are English, and what the model makes of each word."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...methods.shared.protocol import KEPT, Message, Method
from ...normalizer.languages import foreign_indices
from ...progress import progress
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.languages import LanguageTable
from ...resources.lexicon import EVERYDAY_SIZE
from ...text.parts import split_parts
from ...text.protect import prose_lines
from ...text.words import spelling_of

LINES_SURVEYED_AT_ONCE = 1000
# A line is in another language if a third of it is found to be, or if it is long and hardly a word is common English.
FOREIGN_SHARE, LONG_LINE, LEAST_COMMON_SHARE = 1 / 3, 6, 0.15


@dataclass
class Lines:
    """A corpus's distinct lines of English, and how many others it has."""

    english: list[str] = field(default_factory=list)
    foreign: int = 0


def english_lines(texts: Iterable[str], vocab: CorpusVocabulary, languages: LanguageTable) -> Lines:
    """Blocks of code are left out, and a line that is repeated counts once."""
    lines, seen = Lines(), set()
    common = {word for word, size in zip(vocab.tokens, vocab.sizes.tolist()) if size <= EVERYDAY_SIZE}
    for line in (line for text in texts for _, line in prose_lines(text)):
        if line.strip() and line not in seen:
            seen.add(line)
            message = Message.of_parts(split_parts(line))
            words = sum(word.isalpha() for word in message.words)
            un_english = (
                words >= LONG_LINE and sum(key in common for key in message.keys) < LEAST_COMMON_SHARE * words
            )
            if un_english or len(foreign_indices(message, languages)) > FOREIGN_SHARE * words:
                lines.foreign += 1
            else:
                lines.english.append(line)
    return lines


@dataclass
class Survey:
    """`uses` counts each spelling. `changes[spelling][form]` sums the probabilities of that change over its uses."""

    uses: Counter[str] = field(default_factory=Counter)
    changes: defaultdict[str, defaultdict[str, float]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(float))
    )

    def likeliest(self, spelling: str) -> tuple[str, float]:
        """The spelling's likeliest other form, and the mean probability of that."""
        forms = self.changes.get(spelling) or {KEPT: 0.0}
        form = max(forms, key=forms.__getitem__)
        return form, forms[form] / max(self.uses[spelling], 1)

    def chance(self, spelling: str) -> float:
        """The mean probability of any change."""
        return sum(self.changes.get(spelling, {}).values()) / max(self.uses[spelling], 1)


def survey(lines: Sequence[str], method: Method, description: str) -> Survey:
    """Run a method over every line."""
    found = Survey()
    for start in progress(range(0, len(lines), LINES_SURVEYED_AT_ONCE), description):
        messages = [
            Message.of_parts(split_parts(line)) for line in lines[start : start + LINES_SURVEYED_AT_ONCE]
        ]
        for message, proposal in zip(messages, method.propose(messages)):
            spellings = {i: spelling_of(message.words[i], message.keys[i]) for i in message.open_indices()}
            found.uses.update(spellings.values())
            for index, candidates in proposal.items():
                for candidate in candidates:
                    if candidate.form != KEPT and candidate.width == 1:
                        found.changes[spellings[index]][candidate.form] += candidate.probability
    return found
