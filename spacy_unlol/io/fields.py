"""The texts of records that need not all have the same fields, as in JSON or a Parquet map."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ..errors import UnlolError
from .columns import AbsentField
from .source import Record

# A name that is in none of this many records, or characters, at a file's start is taken for a mistake.
HELD_RECORDS, HELD_CHARACTERS = 10_000, 20_000_000

Absences = dict[int, str]  # for each column that a record lacks, by its index, the message that says so
Found = tuple[Record, Absences]

logger = logging.getLogger("spacy_unlol")


def as_text(value: Any) -> str | None:
    """A field's value as text, or None for a missing one, which pandas writes as NaN."""
    return None if value is None or (isinstance(value, float) and math.isnan(value)) else str(value)


def with_texts(record: Record, find: Callable[[Any], Any], columns: Iterable[Any]) -> Found:
    """The record with the value that `find` gives for each column, or with its problem."""
    texts: list[str | None] = []
    absences: Absences = {}
    for column in columns:
        try:
            texts.append(as_text(find(column)))
        except AbsentField as error:
            absences[len(texts)] = str(error)
            texts.append(None)
        except UnlolError as error:
            return record._replace(texts=(), problem=str(error)), {}
    return record._replace(texts=texts), absences


def allowing_absences(name: str, found: Iterator[Found], columns: Sequence[str | None]) -> Iterator[Record]:
    """A record may lack a field, as one for a photo does. If all lack it, that is their problem."""
    unseen, counts = set(range(len(columns))), Counter[int]()
    held: list[Found] = []
    size, holding = 0, True
    for record, absences in found:
        if unseen and record.texts and record.fields != ["null"]:
            # A null on the way to a nested field does not show that there is such a field.
            unseen = {
                i for i in unseen if i in absences or (record.texts[i] is None and "." in (columns[i] or ""))
            }
        counts.update(absences.keys())
        held.append((record, absences))
        size += sum(map(len, record.fields)) if counts else 0
        holding = holding and len(held) < HELD_RECORDS and size < HELD_CHARACTERS
        if not (holding and unseen and counts):
            yield from _released(held, unseen)
    yield from _released(held, unseen)
    for index in sorted(counts.keys() - unseen):
        logger.warning(f"{name}: {counts[index]:,} of the records lack {columns[index] or 'the text'}.")


def _released(held: list[Found], unseen: set[int]) -> Iterator[Record]:
    for record, absences in held:
        wrong = unseen.intersection(absences)
        yield record._replace(texts=(), problem=absences[min(wrong)]) if wrong else record
    held.clear()
