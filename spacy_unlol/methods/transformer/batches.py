"""Which passages the encoder reads together."""

from collections import defaultdict
from collections.abc import Sequence

from .inputs import Passage

# A passage's padding depends on its own length alone, so that its scores do not move with the batch.
PADDING_STEP = 4


def padded_length(passage: Passage) -> int:
    return -(-len(passage.tokens) // PADDING_STEP) * PADDING_STEP


def batches_of(passages: Sequence[Passage], subwords: int) -> list[list[int]]:
    """The passages' numbers, in batches of one padded length and of about so many subwords."""
    by_length = defaultdict(list)
    for number, passage in enumerate(passages):
        by_length[padded_length(passage)].append(number)
    batches = []
    for length, numbers in by_length.items():
        count = min(-(-length * len(numbers) // subwords), len(numbers))
        batches += [numbers[start::count] for start in range(count)]
    return batches
