"""What every method leaves alone."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol.methods import METHODS
from spacy_unlol.text.decoration import undecorated
from spacy_unlol.text.parts import split_parts
from spacy_unlol.text.protect import BLOCK_RULES, INLINE_RULES, WORD_RULES
from spacy_unlol.text.words import keys_of

NOT_PROSE = [
    "```\nfor u in ppl:\n    luv(u)\n```",
    "~~~sh\necho luv u\n~~~",
    "<code>luv u</code>",
    "ls -r",
    "sort -u --ppl",
    '<a href="u" title="luv u">',
    '<a href="x"\n   title="luv u">',
    '<img alt="u > ur pic">',
    "</u>",
    "f(u, g(r, u))",
    "b u r n",
    "[quote=ppl]",
    "{u}",
    "{{ ppl }}",
    "%(u)s",
    '{"ppl": 1}',
    "max(u, r)",
    "rows[u]",
    "h u r r y u p",
    "we´re",
    "they`ll",
    "you&#039;re",
]


@pytest.fixture(scope="module", params=METHODS)
def nlp(make_nlp, request):
    return make_nlp(method=request.param)


@pytest.mark.parametrize("stretch", NOT_PROSE)
def test_what_is_not_prose_stays_and_the_prose_around_it_is_mended(nlp, stretch):
    gap = "\n" if "\n" in stretch else " "
    text = f"see you 2morrow{gap}{stretch}{gap}see you 2morrow"
    assert nlp(text)._.normalized == text.replace("2morrow", "tomorrow")


def test_backticks_inside_words_do_not_open_code(nlp):
    assert nlp("we`ll see you 2morrow, won`t we")._.normalized == "we`ll see you tomorrow, won`t we"


@pytest.mark.parametrize(
    "text", ["wat heb je gedaan", "wir sind im garten", "je ne sais pas d ou tu viens", "no se que hacer hoy"]
)
def test_other_languages_stay(nlp, text):
    assert nlp(text)._.normalized == text


@pytest.mark.parametrize("other", ["pero no tengo tiempo para eso", "очень хорошо"])
def test_the_english_part_of_a_mixed_message_is_mended(nlp, other):
    assert nlp(f"i will see you 2morrow {other}")._.normalized == f"i will see you tomorrow {other}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a well-knwon fact", ["a", "well", "-", "knwon", "fact"]),
        ("nice.we won", ["nice", ".", "we", "won"]),
        ("_so good_ and my_name", ["_", "so", "good", "_", "and", "my_name"]),
        (
            "u-turn notes.txt site.de obj.getText _id",
            ["u-turn", "notes.txt", "site.de", "obj.getText", "_id"],
        ),
        ("good(i luv it)", ["good", "(", "i", "luv", "it", ")"]),
    ],
)
def test_the_finer_split(text, words):
    assert split_parts(text).words == words


@given(st.text() | st.text("ab _-.`<>[](){}=\"'u/%:"))
def test_parts_hold_every_visible_character_in_order(text):
    assert "".join("".join(split_parts(text).words).split()) == "".join(text.split())


@given(st.text("abxDé", min_size=1, max_size=5), st.sampled_from(".,!?"))
def test_a_closing_mark_leaves_the_word_before_it_as_it_is(word, mark):
    assert split_parts(word + mark) == ([word, mark], keys_of([word, mark]), [1])


def test_decorated_words_become_plain_but_formulas_stay():
    assert undecorated("𝐁𝐨𝐥𝐝 𝕠𝕡𝕖𝕟 ⓞⓚ ᴛɪɴʏ 🅱🅸🅶") == "Bold open ok tiny BIG"
    assert undecorated("𝑎𝑥 + 𝑏 in ℝ") == "𝑎𝑥 + 𝑏 in ℝ"
    assert undecorated("𝐒𝐚𝐥𝐞 𝐚 🅿️ Ⓜ️ in ℝ") == "Sale a 🅿️ Ⓜ️ in ℝ"


def test_decorated_words_with_digits_and_accents_and_those_to_keep(make_nlp):
    assert make_nlp(keep=["𝐩𝐩𝐥"])("𝐛𝐮𝐬𝟏𝟗 𝐜𝐚𝐟é 𝐩𝐩𝐥")._.normalized == "bus19 café 𝐩𝐩𝐥"


@pytest.mark.parametrize("rule", [*BLOCK_RULES, *INLINE_RULES, *WORD_RULES], ids=lambda rule: rule.name)
def test_each_protection_rule_finds_its_example_which_then_stays(nlp, rule):
    assert re.search(rule.pattern, rule.example, re.I | re.M | re.S)
    text = f"see you 2morrow\n{rule.example}\nsee you 2morrow"
    assert nlp(text)._.normalized == text.replace("2morrow", "tomorrow")
