"""Passing a stream of records through the workers: in batches, in order and in bounded memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from ..io.source import Record
from .spec import Edits
from .workers import Workers

BATCH_RECORDS, BATCH_CHARACTERS = 1000, 200_000


def with_edits(
    records: Iterable[Record], workers: Workers, batch_records: int = BATCH_RECORDS
) -> Iterator[tuple[Record, list[Edits]]]:
    """Each record with the edits of each of its texts."""
    pending: deque[tuple[list[Record], Callable[[], list[Edits]]]] = deque()
    for batch in _batches(records, batch_records):
        pending.append((batch, workers.submit([text or "" for record in batch for text in record.texts])))
        if len(pending) > workers.ahead:
            yield from _finished(*pending.popleft())
    while pending:
        yield from _finished(*pending.popleft())


def _batches(records: Iterable[Record], limit: int) -> Iterator[list[Record]]:
    batch: list[Record] = []
    size = 0
    for record in records:
        batch.append(record)
        size += sum(map(len, record.fields))
        if len(batch) >= limit or size >= BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _finished(batch: list[Record], result: Callable[[], list[Edits]]) -> Iterator[tuple[Record, list[Edits]]]:
    edits = iter(result())
    return ((record, list(islice(edits, len(record.texts)))) for record in batch)
