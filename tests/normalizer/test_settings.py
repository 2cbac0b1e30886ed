import pytest

from spacy_unlol import UnlolError


def test_settings(make_nlp):
    assert make_nlp(threshold=1.0)("a beatiful day")._.norm_edits == []
    assert make_nlp(expand_acronyms=True, keep=["omg"])("Idk omg")._.normalized == "I don't know omg"
    assert (
        make_nlp(keep=["lil wayne"])("lil wayne is a lil late")._.normalized == "lil wayne is a little late"
    )
    assert make_nlp(overrides=[["nyc", "New York"], ["u", "u"]])("U in nyc")._.normalized == "U in New York"
    assert "people" not in dict(make_nlp(blocklist=["people"])("many ppl")[1]._.norm_candidates)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"method": "magic"}, "one of ensemble, unlol, graph, syllable, crf"),
        ({"threshold": 50}, "from 0 to 1"),
        ({"threshold": "high"}, "from 0 to 1"),
        ({"method": ["crf"]}, "one of ensemble"),
        ({"keep": "lol"}, "a list of words"),
        ({"overrides": ["u", "you"]}, "pairs"),
        ({"convention": "wnut"}, "one of standard, multilexnorm"),
        ({"skip_types": ["clipped"]}, "some of: .*clipped word"),
        ({"vocabulary": "words.txt"}, "a list of words"),
        ({"set_norm": "no"}, "True or False"),
    ],
)
def test_wrong_settings_fail_at_add_pipe(make_nlp, config, message):
    with pytest.raises(UnlolError, match=message):
        make_nlp(**config)
