import json

import pytest


def rows_of(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_messages_with_edits(unlol, tmp_path):
    def edit(start, end, form, **more):
        return {"start": start, "end": end, "form": form, **more}

    messages = [
        {
            "text": "see u 2morrow",
            "edits": [edit(4, 5, "you", kind="shorthand"), edit(6, 13, "today", kind="typo")],
        },
        {"text": "many ppl dont go", "edits": [edit(5, 8, "people", optional=True), edit(14, 16, "come")]},
        {"text": "thx a lot", "edits": [edit(0, 3, "thanks", kind="shorthand")]},
    ]
    (tmp_path / "gold.jsonl").write_text("".join(json.dumps(message) + "\n" for message in messages))
    status, output, _ = unlol("evaluate", tmp_path / "gold.jsonl", "--curve", "--errors", 5)
    assert status == 0
    expected = {
        "ERR 25.00",
        "wrong edits 40.00",
        "recall, shorthand 100.00",
        "needless change dont don't dont 1",
    }
    assert expected <= set(rows_of(output))
    assert "calibration error" in output


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"text": "u"}', "expected an object like"),
        ('{"text": "u", "edits": [{"start": "0", "end": 1, "form": "you"}]}', "expected an object like"),
        (
            '{"text": "u", "edits": [{"start": 0, "end": 9, "form": "you"}]}',
            "outside the text's 1 characters",
        ),
    ],
)
def test_a_bad_line_is_named(unlol, tmp_path, line, message):
    (tmp_path / "gold.jsonl").write_text('{"text": "hi", "edits": []}\n' + line)
    status, _, messages = unlol("evaluate", tmp_path / "gold.jsonl")
    assert status == 1
    assert "line 2" in messages
    assert message in messages


def test_clean_text(unlol, tmp_path):
    (tmp_path / "good.txt").write_text("We met at noon.\nI dont mind it.\n")
    output = unlol("evaluate", tmp_path / "good.txt", "--clean", "--lower", "--errors", 3)[1]
    assert {"edits per 1,000 words 125.00", "dont don't 1"} <= set(rows_of(output))


def test_parallel_lines(unlol, tmp_path):
    (tmp_path / "a.wrong").write_text("I recieved it, thx.\n")
    (tmp_path / "a.right").write_text("I received it, thx.\n")
    rows = rows_of(unlol("evaluate", tmp_path / "a.wrong")[1])
    assert {"recall 100.00", "other words edited, per 1,000 333.33"} <= set(rows)


def test_explain_shows_what_the_context_adds(unlol):
    def context_part(text):
        lines = unlol("explain", text, "--all", "--threshold", 0)[1].splitlines()
        header = next(line for line in lines if "word alone" in line)
        row = next(line for line in lines if line.split()[:1] == ["you're"])
        return float(row[: header.index("context") + len("context")].split()[-1])

    assert context_part("i think your going to win") > 3


def test_capitals_are_restored_from_another_file(unlol, tmp_path):
    for name, text in (
        ("lower", "we drove to kelowna bc today"),
        ("cased", "We drove to Kelowna BC today"),
    ):
        (tmp_path / name).write_text("".join(f"{word}\t{word}\n" for word in text.split()))
    command = ("evaluate", tmp_path / "lower", "--threshold", 0.1)
    assert "other words edited, per 1,000 166.67" in rows_of(unlol(*command)[1])
    _, output, messages = unlol(*command, "--cased", tmp_path / "cased")
    assert "other words edited, per 1,000 0.00" in rows_of(output)
    assert "1 of 1 messages" in messages
