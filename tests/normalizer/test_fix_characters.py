import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

import spacy_unlol
from spacy_unlol import normalize


@pytest.fixture(scope="module")
def mending(make_nlp):
    return make_nlp(fix_characters=True)


def edits(doc):
    return [(edit["original"], edit["normalized"], edit["type"]) for edit in doc._.norm_edits]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("weâ€™re at the crÃªpe stand", "we’re at the crêpe stand"),
        ("fish &amp; chips &gt; pizza", "fish & chips > pizza"),
        ("she said &amp;quot;no&amp;quot;", 'she said "no"'),
        ("so happy ðŸ˜€", "so happy 😀"),
        ("voilÃ  le travail", "voilà le travail"),
        ("\ufeffa hyphen\u00adated word\u200e", "a hyphenated word"),
        ("&#x200B;", ""),
        ("see http://example.com/?a=1&amp;b=2 &amp; reply", "see http://example.com/?a=1&amp;b=2 & reply"),
    ],
)
def test_characters_are_mended(mending, text, expected):
    assert mending(text)._.normalized == normalize(text, fix_characters=True) == expected


@pytest.mark.parametrize(
    "text",
    [
        "the 🏳️\u200d🌈 flag and 👩🏽\u200d💻",
        "write `&lt;` or\n```\n&amp; Ã©\n```",
        '<a title="this &amp; that">here</a>',
        "می\u200cخواهم and שלום\u200f!",
        "a “ﬁne” naïve café, R&D; AT&T",
    ],
)
def test_what_is_right_or_code_stays(mending, text):
    assert edits(mending(text)) == []


def test_a_mended_word_is_one_edit_and_is_then_corrected(mending):
    assert edits(mending("the pi\u00c3\u00b1ata is beau\u200btfiul &amp; big")) == [
        ("piÃ±ata", "piñata", "garbled characters"),
        ("beau\u200btfiul", "beautiful", "typo"),
        ("&amp;", "&", "garbled characters"),
    ]


def test_mending_completes_no_blocked_word():
    assert (
        normalize("a p&#101;ar &amp; a p&#101;a", fix_characters=True, blocklist=["pear"])
        == "a p&#101;ar & a pea"
    )


def test_a_garbled_name_is_found_on_its_written_tokens():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "ORG", "pattern": "Café & Co"}])
    doc = spacy_unlol.add_rewriting(nlp, fix_characters=True)("\u200b meet at CafÃ© &amp; Co today \u200b")
    assert [entity.text for entity in doc.ents] == ["CafÃ© &amp; Co"]


@pytest.fixture(scope="module")
def rewriting():
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    return spacy_unlol.add_rewriting(nlp, fix_characters=True, restore_case=True, split_hashtags=True)


PIECES = [
    "&amp;",
    "&nbsp;",
    "&#10;",
    "&#x200B;",
    "\u200b",
    "â€™",
    "Ã©",
    "Ã ",
    "ðŸ˜€",
    "`",
    "#",
    ".",
    "-",
    "\n",
    "ß",
]
PIECES += [" ", " ", " ", "u", "dont", "alot", "some thing", "paris", "#newyork", "WHY NOT", "w/", "s"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_offsets_hold_and_the_rewritten_doc_has_the_normalized_text(rewriting, text):
    doc, end = rewriting(text), 0
    offsets = spacy_unlol.OffsetMap(doc)
    assert doc.text == text
    assert doc._.normalized == normalize(text, fix_characters=True, restore_case=True, split_hashtags=True)
    for edit in doc._.norm_edits:
        assert end <= edit["start"] < edit["end"]
        assert text[edit["start"] : edit["end"]] == edit["original"] != edit["normalized"]
        assert (
            doc._.normalized[slice(*offsets.to_normalized(edit["start"], edit["end"]))] == edit["normalized"]
        )
        end = edit["end"]
    rewritten = rewriting(
        text, disable=["unlol_restorer"]
    ).text  # in which an edit's apostrophes are straight
    assert rewritten.replace("’", "'") == (doc._.normalized or text).replace("’", "'")
