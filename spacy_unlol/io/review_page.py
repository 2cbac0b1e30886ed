"""The review table as a page that needs no other file and runs no script."""

from collections.abc import Iterable
from html import escape
from typing import TextIO

from .review_table import REVIEW_COLUMNS, ReviewRow

_REVIEW_PAGE_START = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spellings to review</title>
<style>
body { font: 15px/1.4 system-ui, sans-serif; margin: 1.5em; color: #1c1c1c; background: #fff }
table { border-collapse: collapse; width: 100% }
th, td { padding: .35em .7em; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top }
th { position: sticky; top: 0; background: #f3f3f3 }
td { unicode-bidi: isolate; overflow-wrap: break-word }
tr > :is(:nth-child(3), :nth-child(7)) { text-align: right; font-variant-numeric: tabular-nums }
mark { background: #ffe1a8; padding: 0 .15em; border-radius: .2em }
</style>
<body>
<h1>Spellings to review</h1>
<p>Frequent and doubtful rows come first. A row with a suggestion was left as it was written.
To make corrections, write this table as CSV, edit it, and give it to <code>unlol adapt --words</code>.</p>
<table>
"""


def write_review_page(stream: TextIO, rows: Iterable[ReviewRow]) -> None:
    """Every cell is escaped, so a message's markup shows as text."""
    names = "".join(f"<th>{name}</th>" for name in REVIEW_COLUMNS[:-1])
    stream.write(f"{_REVIEW_PAGE_START}<thead><tr>{names}</tr></thead>\n<tbody>\n")
    for row in rows:
        before, word, after = map(escape, row.example)
        cells = [
            escape(row.written),
            escape(row.standard),
            f"{row.uses:,}",
            escape(row.suggestion),
            f"{before}<mark>{word}</mark>{after}",
            escape(row.type),
            "" if row.confidence is None else f"{row.confidence:.0%}",
        ]
        stream.write(f"<tr><td>{'</td><td>'.join(cells)}</td></tr>\n")
    stream.write("</tbody>\n</table>\n</body>\n</html>\n")
