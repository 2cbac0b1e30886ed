import pytest
import spacy

from spacy_unlol import UnlolError, normalize
from spacy_unlol.methods import METHODS

AMERICAN = "my neighbor's favorite color is gray, and the center is well-organized"
BRITISH = "my neighbour's favourite colour is grey, and the centre is well-organised"


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_one_spelling(method):
    for spelling, expected in (("american", AMERICAN), ("british", BRITISH)):
        assert normalize([AMERICAN, BRITISH], method=method, spelling=spelling) == [expected] * 2


def test_it_is_an_edit_like_any_other(make_nlp):
    nlp = make_nlp(spelling="british")
    doc = nlp("Color is nice. I LOVE THE FLAVOR")
    assert [(e["start"], e["normalized"], e["type"]) for e in doc._.norm_edits] == [
        (0, "Colour", "regional spelling"),
        (26, "FLAVOUR", "regional spelling"),
    ]
    assert doc[0].norm_ == "colour"
    words = make_nlp(spelling="british", method="unlol").get_pipe("unlol_normalizer").normalize_words
    assert words(["a", "nice", "color"]) == ["a", "nice", "colour"]


@pytest.mark.parametrize(("spelling", "form"), [("american", "color"), ("british", "colour")])
@pytest.mark.parametrize("written", ["coluor", "colorrrr", "colur"])
def test_a_correction_is_respelled_and_keeps_its_type(make_nlp, spelling, form, written):
    doc = make_nlp(spelling=spelling)(f"what a nice {written} it has")
    (edit,) = doc._.norm_edits
    assert edit["normalized"] == form
    assert edit["type"] != "regional spelling"
    assert {"color", "colour"} & set(dict(doc[3]._.norm_candidates)) == {form}


@pytest.mark.parametrize(
    "text",
    [
        "The Labour Party met at Pearl Harbor",
        "Labour Party members met the Department of Defense",
        "we flew to pearl harbor last year",
        "use `color` or item.color, --color, color=red or color(x)",
        'set background-color: red; text-align: center; or {"color": 1}',
        "check the tire and the program before practice",
        "so nice #color #colour",
    ],
)
def test_names_code_and_words_of_two_senses_stay(text):
    assert normalize(text, spelling="american") == normalize(text, spelling="british") == text


def test_a_british_word_of_one_sense_is_made_american():
    assert normalize("a cheque for the tyre", spelling="american") == "a check for the tire"


def test_no_method_makes_british_american_when_british_is_wanted():
    text = "my favourite colour on the programme"
    assert normalize(text, convention="multilexnorm", threshold=0.05) != text
    assert normalize(text, convention="multilexnorm", threshold=0.05, spelling="british") == text


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"keep": ["color"]}, "the color and flavour"),
        ({"blocklist": ["colour"]}, "the color and flavour"),
        ({"overrides": {"color": "gray"}}, "the gray and flavour"),
        ({"skip_types": ["regional spelling"]}, "the color and flavor"),
        ({"restore_case": True}, "The colour and flavour"),
    ],
)
def test_other_settings_hold(settings, expected):
    assert normalize("the color and flavor", spelling="british", **settings) == expected


@pytest.mark.parametrize("version", [1, 2])
def test_the_flag_works_with_older_pipelines(unlol, root, version):
    pipeline = root / f"tests/data/format_{version}/pipeline"
    output = unlol(
        "normalize", "--text", "the neighbourhood", "--pipeline", pipeline, "--spelling", "american"
    )[1]
    assert output == "the neighborhood\n"


def test_it_is_checked_and_saved(make_nlp, root, tmp_path):
    with pytest.raises(UnlolError, match="`spelling` must be american, british or None"):
        make_nlp(spelling="uk")
    config = {"components.unlol_normalizer.spelling": "british"}
    spacy.load(root / "tests/data/format_3/pipeline", config=config).to_disk(tmp_path)
    assert spacy.load(tmp_path)("the neighborhood")._.normalized == "the neighbourhood"
