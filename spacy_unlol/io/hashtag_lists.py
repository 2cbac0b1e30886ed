"""Reading hashtags with their accepted readings."""

from pathlib import Path

from ..errors import UnlolError
from .lines import read_lines


def read_hashtags(path: Path) -> list[tuple[str, list[str]]]:
    """Each hashtag without its `#`, and its readings, from lines of `hashtag TAB reading TAB reading ...`."""
    hashtags = []
    for line in read_lines(path):
        tag, *readings = (cell.strip().strip('"') for cell in line.text.strip().split("\t"))
        if line.problem or (tag and not readings):
            problem = line.problem or f"there is no reading for {tag!r}. Write `hashtag TAB reading`."
            raise UnlolError(f"{path}, line {line.number}: {problem}")
        if tag:
            hashtags.append((tag.removeprefix("#"), [*filter(None, readings)]))
    if not hashtags:
        raise UnlolError(f"{path} holds no hashtags. Give lines of `hashtag TAB reading`.")
    return hashtags
