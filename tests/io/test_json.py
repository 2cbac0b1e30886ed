"""JSON in the layouts that exports have."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol.io import lines
from spacy_unlol.io.records import ReadOptions, read_messages


@pytest.fixture
def run(unlol, tmp_path):
    def run(text, *flags, name="in.json"):
        (tmp_path / name).write_text(text)
        return unlol("normalize", tmp_path / name, *flags)

    return run


@pytest.mark.parametrize("name", ["in.json", "in.jsonl"])
def test_indented_objects(run, name):
    text = "\n".join(json.dumps({"n": [{}], "text": text}, indent=2) for text in ("see u", "thx }"))
    rows = map(json.loads, run(text, name=name)[1].splitlines())
    assert [row["normalized"] for row in rows] == ["see you", "thanks }"]


def test_a_broken_first_line_is_one_bad_row(run):
    output = run('{"text": "a\n{"text": "see u"}\n', "--keep-bad-rows", name="in.jsonl")[1]
    assert output == '{"text": "a\n{"text": "see u", "normalized": "see you"}\n'


def test_records_without_text(run):
    status, output, messages = run('[{}, {"photo": 1}, null, {"text": NaN}, {"text": "see u"}]')
    found = [row and row["normalized"] for row in json.loads(output)]
    assert (status, found) == (0, ["", "", None, "", "see you"])
    assert "2 of the records lack the text" in messages


def test_a_name_that_no_record_has_is_a_mistake(run):
    status, output, messages = run('null\n{"a": null}\n{"a": {"text": "u"}}\n', "--column", "a.txet")
    assert (status, output, "line 3: no column is 'txet'" in messages) == (1, "", True)


@pytest.mark.parametrize("indent", [None, 1])
def test_messages_inside_an_object_stay_there(run, indent):
    def export(**new):
        chats = [{"text": "ppl", "messages": [{"text": "see u", **new}, None]}, {"messages": []}]
        return {"messages": [{"text": "ppl"}], "chats": {"list": chats}, "n": 2}

    text = json.dumps(export(), indent=indent)
    column = "--column", "chats.list.messages.text"
    assert json.loads(run(text, *column)[1]) == export(normalized="see you")
    assert run(text, *column, "--to", "text")[1] == "see you\n"
    _, output, messages = run(text, *column, "--to", "jsonl")
    assert (json.loads(output), "without the JSON around" in messages) == (
        {"text": "see u", "normalized": "see you"},
        True,
    )
    assert "write messages.text" in run(text)[2]
    assert "never closed" in run(text[:-1], *column)[2]


def test_a_conversation_on_each_line(run):
    line = '{"id": 1.10, "messages": [{"content": "see u"%s}]}\n'
    output = run(line % "" * 2, "--column", "messages.content", name="in.jsonl")[1]
    assert output == line % ', "normalized": "see you"' * 2


@given(st.lists(st.text('a"\\[]{},\n é', max_size=6), max_size=20), st.sampled_from([None, 2]))
def test_an_enclosed_list_however_it_is_cut(tmp_path, monkeypatch, texts, indent):
    monkeypatch.setattr(lines, "MAX_LINE_LENGTH", 23)  # so that lines come in pieces
    export = {"about": texts, "messages": [{"text": text} for text in texts]}
    (tmp_path / "in.json").write_text(json.dumps(export, indent=indent))
    found = read_messages(tmp_path / "in.json", ReadOptions(column="messages.text"))
    assert list(found) == [text for text in texts if text.strip()]


@pytest.mark.parametrize(
    "broken", ['{"text": "u"\n{"text": "r"\n', '{"text": "u\nr"}\n', '{"text": "u", "a": [\n']
)
def test_broken_first_lines_are_not_taken_for_one_object(run, broken):
    output = run(broken + '{"text": "see u"}\n' * 2, "--keep-bad-rows", name="in.jsonl")[1]
    assert output == broken + '{"text": "see u", "normalized": "see you"}\n' * 2


@pytest.mark.parametrize("text", ['{"n": 1,\n"text": "see u"}', '{"n": [\n{"a": 1}\n],\n"text": "see u"\n}'])
def test_an_object_that_starts_on_its_first_line(run, text):
    assert json.loads(run(text + "\n")[1])["normalized"] == "see you"


def test_a_list_without_objects_is_reported(run):
    assert "no objects" in run('{"messages": ["see u"]}', "--column", "messages.text")[2]
    assert "no objects" not in run('{"messages": [{"text": "u"}]}', "--column", "messages.text")[2]
