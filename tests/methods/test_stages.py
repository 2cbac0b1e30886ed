"""The default method's parts that a caller can swap, and the account of what each stage drops."""

import json
from dataclasses import replace

import numpy as np
import pytest

from spacy_unlol.methods.ensemble.method import Ensemble
from spacy_unlol.methods.ensemble.width import UNPRUNED
from spacy_unlol.methods.shared.protocol import Message, Options
from spacy_unlol.normalizer.normalizer import Normalizer
from spacy_unlol.normalizer.settings import Settings
from spacy_unlol.pipeline.component import bundled_resources

TEXT = "i need some thing form the stroe 2morrow"


def ensemble(**parts):
    return Ensemble(bundled_resources(), Options(), **parts)


def places(method):
    return set(method.candidate_table([Message.of(TEXT.split())]).places())


def test_the_width_decides_how_many_forms_reach_the_scorer():
    own = ensemble().width
    one = places(ensemble(width=replace(own, max_forms=1, neighbours_of_unlisted=0)))
    usual, no_gate = places(ensemble()), places(ensemble(width=replace(own, least_gate_scores=(-99, -99))))
    assert {(0, 2, 2, "something"), (0, 6, 1, "store")} <= one
    assert len({place[:3] for place in one}) == len(one)
    assert one < usual < no_gate < places(ensemble(width=UNPRUNED))


def test_another_scorer_takes_the_rankers_place_and_the_settings_still_hold():
    normalizer = Normalizer(bundled_resources(), Settings(keep=["2morrow"]))
    normalizer.method = ensemble(
        width=UNPRUNED, scorer=lambda table: np.where(np.isin(table.forms, ["stroke", "tomorrow"]), 9.0, -9.0)
    )
    assert " ".join(normalizer.normalize_words(TEXT.split())) == TEXT.replace("stroe", "stroke")


def test_explain_names_the_stage_that_pruned_a_form(unlol):
    [forms] = ensemble().pruned_forms([Message.of(TEXT.split())])
    assert {form.dropped_by for form in forms} == {None, "screener", "gate"}
    assert {(0, *form[:3]) for form in forms if not form.dropped_by} == places(ensemble())
    blocks = unlol("explain", "--all", TEXT)[1].split("\n\n")[1:]
    for first, _, form, stage in (form for form in forms if form.dropped_by and form.width == 1):
        [block] = [b for b in blocks if b.split(" (")[0].split(" ->")[0] == TEXT.split()[first]]
        assert form in block.split(f"pruned by the {stage}: ")[1].split("\n")[0].split(", ")
    assert "pruned" not in unlol("explain", TEXT)[1]


def test_explain_shows_no_blocked_form_among_the_pruned(unlol, tmp_path):
    (tmp_path / "blocked.txt").write_text("stroke\n")
    assert "stroke" in unlol("explain", "--all", TEXT)[1]
    assert "stroke" not in unlol("explain", "--all", "--blocklist", tmp_path / "blocked.txt", TEXT)[1]


@pytest.mark.parametrize(
    "stage", ["protect", "generate", "prune: screener", "prune: gate", "score", "decide"]
)
def test_evaluate_counts_a_lost_form_for_the_stage_that_lost_it(unlol, tmp_path, stage):
    [forms] = ensemble().pruned_forms([Message.of(TEXT.split())])
    words = [*TEXT.split(), "#thx"]
    lost = {
        f"prune: {f.dropped_by}": (f.first, f.form) for f in forms if f.width == 1 and f.first not in (2, 3)
    }
    lost |= {"protect": (8, "thanks"), "generate": (1, "zebra"), "decide": (7, "tomorrow")}
    lost["score"] = next(
        (6, f.form) for f in forms if f.first == 6 and not f.dropped_by and f.form != "store"
    )
    index, form = lost[stage]
    start = len(" ".join([*words[:index], ""]))
    rows = [
        {
            "text": " ".join(words),
            "edits": [{"start": start, "end": start + len(words[index]), "form": form}],
        },
        {"text": "thx a lot", "edits": [{"start": 0, "end": 3, "form": "thanks"}]},
    ]
    (tmp_path / "dev.jsonl").write_text("\n".join(map(json.dumps, rows)))
    output = unlol("evaluate", tmp_path / "dev.jsonl", "--stages", "--skip-types", "digit for sound")[1]
    table = [line.strip().rsplit(None, 2) for line in output.split("% left\n")[1].splitlines()]
    assert [row for row in table if row[1] != "0"] == [[stage, "1", "50.00"]]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "something"),
        ({"skip_types": ["extra space"]}, "same thing"),
        ({"threshold": 0.99}, "same thing"),
    ],
)
def test_a_word_is_mended_where_the_pair_that_it_begins_stays(settings, expected):
    def scorer(table):
        is_pair = (table.widths == 2)[table.groups]
        return np.select([is_pair & (table.forms == "something"), table.forms == "same"], [2.0, 9.0], -12.0)

    normalizer = Normalizer(bundled_resources(), Settings(**settings))
    normalizer.method = ensemble(width=UNPRUNED, scorer=scorer)
    assert " ".join(normalizer.normalize_words(["some", "thing"])).strip() == expected
