"""An HTML view of the edits, in the manner of displaCy."""

import zlib
from collections.abc import Iterable
from html import escape

from spacy.tokens import Doc
from spacy.util import is_in_jupyter

from ..normalizer.results import WordResult
from .user_data import all_edits

COLOURS = ("#ffe1a8", "#c9ecd0", "#cfe3ff", "#f6d3e6", "#e2d9fb", "#c8eeec", "#f9d9c6")
STYLE = """<style>
.unlol { font: 16px/1.5 system-ui, sans-serif; white-space: pre-wrap; overflow-wrap: anywhere;
  margin: 0; padding: .7em 0; border-bottom: 1px solid #8883 }
.unlol mark { display: inline-block; vertical-align: top; margin: 0 .05em .3em; padding: 0 .45em .15em;
  border-radius: .35em; color: #1c1c1c }
.unlol del { color: #555; margin-right: .35em }
.unlol ins { font-weight: 600; text-decoration: none }
.unlol small { display: block; font-size: 11px; line-height: 1.3; color: #444 }
</style>
"""
PAGE_START = f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>Normalized text</title>
{STYLE}<body>
"""
PAGE_END = "</body>\n</html>\n"


def render(docs: Doc | Iterable[Doc], *, page: bool = False, jupyter: bool | None = None) -> str | None:
    """Show the edits in a notebook, or elsewhere return the HTML: a fragment, or with `page` a whole page."""
    texts = ((doc, doc.text) for doc in ([docs] if isinstance(docs, Doc) else docs))
    body = "".join(render_text(text, all_edits(doc, text)) for doc, text in texts)
    html = PAGE_START + body + PAGE_END if page else STYLE + body
    if jupyter or (jupyter is None and is_in_jupyter()):
        from IPython.display import HTML, display

        display(HTML(html))
        return None
    return html


def render_text(text: str, edits: Iterable[WordResult]) -> str:
    """One text as an HTML paragraph, with its edits marked."""
    parts, position = [], 0
    for edit in edits:
        parts += [escape(text[position : edit.start]), _render_edit(edit)]
        position = edit.end
    # These classes keep a notebook from reading `$...$` in a message as mathematics.
    return f'<p class="unlol tex2jax_ignore mathjax_ignore">{"".join(parts)}{escape(text[position:])}</p>\n'


def _render_edit(edit: WordResult) -> str:
    kind = edit.type or ""
    others = [f"{form} {p:.0%}" for form, p in edit.candidates if form != edit.normalized.strip()]
    alternatives = f"<small>or {escape(', '.join(others[:3]))}</small>" if others else ""
    return (
        f'<mark style="background: {COLOURS[zlib.crc32(kind.encode()) % len(COLOURS)]}">'
        f"<del>{escape(edit.original)}</del><ins>{escape(edit.normalized)}</ins>"
        f"<small>{escape(kind)} · {edit.confidence:.0%}</small>{alternatives}</mark>"
    )
