"""Readers for labelled data: JSON Lines, LexNorm, MultiLexNorm, W-NUT 2015 and LWWL11, our output, tagged words."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import UnlolError
from .edited import Edited, parse_edited
from .lines import Line, read_lines, without_surrogates
from .normalized import Normalize, is_normalized_output, read_normalized_output

LABELLED_FORMATS = ("lexnorm", "multilexnorm", "wnut", "lwwl11", "jsonl", "normalized")
TEXT_FORMATS = ("jsonl", "normalized")  # which hold text with edits, where the others hold words
LEXNORM_FLAGS = ("OOV", "IV", "NO")
_QUOTED_CELL = r'"(?:[^"\t]|""){0,1000}"'
_QUOTED_ROW = re.compile(rf"{_QUOTED_CELL}(?:\t(?:{_QUOTED_CELL})?)*")
_CONLLU_ROW = re.compile(r"1(?:-\d+)?(?:\t[^\t]+){9}")
_LABEL_HEADER = re.compile(
    r"(?:word|written|raw|token|original|input|source)s? *\t *"
    r"(?:form|standard|norm|normali[sz]ed|gold|correct(?:ion|ed)?|label|output|target)s?",
    re.I,
).fullmatch
_COMMENT = re.compile(r"\s+# .*")
LEAST_TAGGED_ROWS = 10


class Labelled(NamedTuple):
    """A message's words and their standard forms. `""` marks a word merged into the one before."""

    words: list[str]
    golds: list[str]
    alternatives: tuple[str, ...] = ()  # further right answers, for a message of one word

    @property
    def changed(self) -> list[int]:
        """The indices of the words whose standard form differs in more than case."""
        return [
            i for i, (word, gold) in enumerate(zip(self.words, self.golds)) if word.lower() != gold.lower()
        ]


def read_labelled(path: Path, format: str | None = None, encoding: str | None = None) -> list[Labelled]:
    """A file's labelled messages. Without `format`, its first lines tell which of LABELLED_FORMATS it has."""
    if format == "normalized" or (not format and is_normalized_output(path, encoding)):
        return [Labelled(*message.as_words()) for message in read_normalized_output(path, encoding)]
    lines = _filled_lines(path, encoding)
    format = format or _detect(path, lines)
    if format == "jsonl":
        messages = [Labelled(*parse_edited(path, line).as_words()) for line in lines if line.text.strip()]
    elif format == "wnut":
        messages = _read_wnut(path, lines)
    elif format == "lwwl11":
        messages = [_read_lwwl11(path, line) for line in lines if line.text.strip()]
    elif format == "lexnorm":
        messages = [_pairs(path, block, 2, "word TAB flag TAB form") for block in _blocks(lines, counts=True)]
    elif format == "multilexnorm":
        messages = [_pairs(path, block, 1, "word TAB form") for block in _blocks(_below_header(lines))]
    else:
        raise UnlolError(f"Unknown format {format!r}. Choose from: {', '.join(LABELLED_FORMATS)}.")
    if not messages:
        raise UnlolError(f"{path} holds no labelled messages. Check the path and --format.")
    return messages


def read_edited(
    path: Path,
    format: str | None = None,
    encoding: str | None = None,
    cased: Iterable[Labelled] = (),
    model: Normalize | None = None,
) -> list[Edited]:
    """The same messages as text with edits. Only TEXT_FORMATS have spacing of their own.

    `model` normalizes texts. It tells which field of the `normalize` command's output a user has corrected.
    """
    format = format or labelled_format(path, encoding)
    if format == "normalized":
        return read_normalized_output(path, encoding, model)
    if format == "jsonl":
        return [parse_edited(path, line) for line in _filled_lines(path, encoding) if line.text.strip()]
    messages = restore_case(read_labelled(path, format, encoding), cased)
    return [Edited.of_words(message.words, message.golds) for message in messages]


def labelled_format(path: Path, encoding: str | None = None) -> str:
    """Which of LABELLED_FORMATS a file's first lines have."""
    return (
        "normalized" if is_normalized_output(path, encoding) else _detect(path, _filled_lines(path, encoding))
    )


def read_tagged(path: Path, last: bool = False) -> list[tuple[list[str], list[str]]]:
    """(words, tags) of each message in a `word TAB tag` file. With `last`, other columns may stand between."""
    lines = _filled_lines(path, None)
    _refuse_conllu(path, lines, "`word TAB tag`")
    blocks = list(_blocks(lines))
    column = max(blocks[0][0].text.rstrip().count("\t"), 1) if last else 1
    return [_pairs(path, block, column, "word TAB tag", needs_label=True)[:2] for block in blocks]


def restore_case(messages: Iterable[Labelled], cased: Iterable[Labelled]) -> list[Labelled]:
    """Take each message's capitals from the same message in `cased`, whose labels are ignored."""
    by_lower = {tuple(word.lower() for word in message.words): message.words for message in cased}
    return [m._replace(words=by_lower.get(tuple(m.words), m.words)) for m in messages]


def _filled_lines(path: Path, encoding: str | None) -> list[Line]:
    # LexNorm is published with a few stray bytes, so they are replaced instead of refused.
    lines = [ln._replace(text=without_surrogates(ln.text.rstrip("\n"))) for ln in read_lines(path, encoding)]
    if not any(line.text.strip() for line in lines):
        raise UnlolError(f"{path} is empty. Check the path.")
    # Some spreadsheets quote every cell. Anywhere else, a quotation mark is a word or a part of one.
    filled = [line.text for line in lines if line.text.strip()]
    if all(map(_QUOTED_ROW.fullmatch, filled)):
        return [
            line._replace(text="\t".join(next(csv.reader([line.text], delimiter="\t")))) for line in lines
        ]
    return lines


def _detect(path: Path, lines: list[Line]) -> str:
    head = [line.text.rstrip() for line in lines if line.text.strip()][:20]
    if re.match(r"\s*\[\s*($|[{\]])", head[0]) and not re.match(r"\[\]?\t", head[0]):
        return "wnut"
    if re.match(r'\s*\{\s*"', head[0]):
        return "jsonl"
    if re.match(r"\s*\d+\t\S+ \| ", head[0]):
        return "lwwl11"
    _refuse_conllu(path, lines, "`word TAB form`")
    wide = [line for line in lines if line.text.rstrip().count("\t") >= 2]
    if not wide:
        _refuse_tags(path, lines)
        return "multilexnorm"
    flags = sum(line.text.split("\t")[1].strip(' "').upper() in LEXNORM_FLAGS for line in wide)
    if 2 * flags > len(wide) or head[0].strip().isdigit():
        return "lexnorm"
    raise UnlolError(
        f"{path}, line {wide[0].number}: it is neither `word TAB form` nor `word TAB OOV TAB form`. "
        "Remove the other columns, or for `evaluate` set --format: multilexnorm reads the second, lexnorm the third."
    )


def _refuse_conllu(path: Path, lines: list[Line], layout: str) -> None:
    first = next((line.text for line in lines if line.text.strip() and not line.text.startswith("#")), "")
    if _CONLLU_ROW.match(first):
        raise UnlolError(
            f"{path} is CoNLL-U, whose first column is no word. Convert it to lines of {layout}."
        )


def _refuse_tags(path: Path, lines: list[Line]) -> None:
    """Tags are in capitals or are marks, and nearly every word differs from its own."""
    rows = [line.text.strip().split("\t") for line in lines if "\t" in line.text.strip()]
    tags = sum(word.islower() and form == form.upper() and form.lower() != word for word, form in rows)
    if len(rows) >= LEAST_TAGGED_ROWS and 2 * tags > len(rows):
        raise UnlolError(
            f"{path} holds tags, where labelled data has each word's standard form. Give lines of `word TAB form`."
        )


def _below_header(lines: list[Line]) -> list[Line]:
    """The lines without the columns' names, and without a row of group names above those."""
    for number, line in enumerate(lines[:2]):
        if _LABEL_HEADER(line.text.strip()):
            return lines[number + 1 :]
    return lines


def _blocks(lines: list[Line], counts: bool = False) -> Iterator[list[Line]]:
    block: list[Line] = []
    for line in [*lines, Line(0, "")]:
        if line.text.strip() and not (counts and line.text.strip().isdigit()):
            block.append(line)
        elif block:
            yield block
            block = []


def _pairs(
    path: Path, block: list[Line], gold_column: int, layout: str, needs_label: bool = False
) -> Labelled:
    rows = [[cell.strip(" ") for cell in line.text.split("\t")] for line in block]
    for line, cells in zip(block, rows):
        # Editors trim the tab after a merged word, which leaves it alone on its line.
        if len(cells) == gold_column and line is not block[0] and " " not in cells[0]:
            cells.append("")
        # A first word has none before it to be merged into, so there it is a title that has no label.
        unlabelled = line is block[0] and not any(cells[1:])
        is_title = unlabelled and (needs_label or gold_column > 1 or " " in cells[0])
        if len(cells) <= gold_column or not cells[0] or is_title:
            raise UnlolError(
                f"{path}, line {line.number}: expected `{layout}`, found {line.text[:60]!r}. "
                "Mend the line, or for `evaluate` set --format."
            )
    return Labelled(
        [cells[0] for cells in rows], [_COMMENT.sub("", cells[gold_column]).strip() for cells in rows]
    )


def _read_lwwl11(path: Path, line: Line) -> Labelled:
    forms = [form.strip() for form in line.text.partition("\t")[2].split(" | ")]
    if len(forms) < 2 or not all(forms):
        raise UnlolError(
            f"{path}, line {line.number}: expected `count TAB word | form`. "
            "Mend the line, or for `evaluate` set --format."
        )
    return Labelled([forms[0]], [forms[1]], tuple(forms[2:]))


def _read_wnut(path: Path, lines: list[Line]) -> list[Labelled]:
    try:
        tweets = json.loads("\n".join(line.text for line in lines))
    except (ValueError, RecursionError) as error:
        raise UnlolError(
            f"{path} is not valid JSON ({error}). Mend it, or for `evaluate` set --format."
        ) from None
    messages = []
    for number, tweet in enumerate(tweets if isinstance(tweets, list) else [None], 1):
        sides = [tweet.get(side) if isinstance(tweet, dict) else None for side in ("input", "output")]
        lists = [s for s in sides if isinstance(s, list) and all(isinstance(word, str) for word in s)]
        if len(lists) != 2 or len(lists[0]) != len(lists[1]):
            raise UnlolError(
                f'{path}, message {number}: expected "input" and "output" lists with as many words '
                "in each. Mend it, or for `evaluate` set --format."
            )
        words, golds = ([without_surrogates(word) for word in side] for side in lists)
        messages.append(Labelled(words, golds))
    return messages
