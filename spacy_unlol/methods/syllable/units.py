"""A standard word as the units that a writer respells: syllables, and their onsets, nuclei and codas."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...en.sounds import Phones, is_vowel
from .inventory import Syllable

ROLES = ("onset", "nucleus", "coda")
_PARTS = re.compile(r"(y(?=[aeiou])|s?qu(?=[aeiou])|[^aeiouy]*)((?:[aeiouy]+(?:w(?![aeiouy]))?)?)(.*)")


class Unit(NamedTuple):
    """A syllable or a part of one, with what its respelling depends on."""

    role: str  # "syllable", or one of ROLES
    letters: str
    phones: Phones
    opens: bool  # whether it is in the word's first syllable
    closes: bool  # or in its last

    @property
    def name(self) -> str:
        """What the unit's own counts are saved under."""
        return f"{self.general_name} {'-'.join(self.phones)} {self.opens:d}{self.closes:d}"

    @property
    def general_name(self) -> str:
        """The same for all units with these letters, whatever their sound and place."""
        return f"{self.role} {self.letters}"


def syllable_units(syllables: Sequence[Syllable], *, cut: bool = True) -> tuple[Unit, ...]:
    """One unit for each of a word's syllables, or without `cut` one for the whole word."""
    if not cut:
        phones = tuple(phone for syllable in syllables for phone in syllable.phones)
        syllables = [Syllable("".join(syllable.letters for syllable in syllables), phones)]
    last = len(syllables) - 1
    return tuple(Unit("syllable", *syllable, i == 0, i == last) for i, syllable in enumerate(syllables))


def parts_of(syllable: Unit) -> tuple[Unit, ...]:
    """Its onset, nucleus and coda, any of which may be empty."""
    match, phones = _PARTS.fullmatch(syllable.letters), syllable.phones
    assert match  # the coda takes whatever is left
    vowel = next((i for i, phone in enumerate(phones) if is_vowel(phone)), len(phones))
    sounds = phones[:vowel], phones[vowel : vowel + 1], phones[vowel + 1 :]
    return tuple(
        Unit(role, letters, sound, syllable.opens and role != "coda", syllable.closes and role != "onset")
        for role, letters, sound in zip(ROLES, match.groups(), sounds)
    )
