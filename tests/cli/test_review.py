import csv
import json
import subprocess
import sys
from html.parser import HTMLParser

import pytest
import spacy

from spacy_unlol.analysis.review import tally
from spacy_unlol.cli import main

MESSAGES = [
    *["the biryani was great"] * 30,
    *["we had the briyani here"] * 3,
    *["one biriani to go"] * 2,
    *["my new Lenovo is fast"] * 30,
    *["I bought a Levono laptop"] * 3,
    *["the coronavirus is spreading"] * 9,
    *["news of the corona virus today"] * 4,
    *["we walked along the river", "the chairs are here"] * 9,
    *["it was a long day", "the chair is here"] * 3,
    *["i want 2 go home"] * 5,
    "Thx for the help",
    "thx a lot",
    "ppl are nice",
    "=HYPERLINK(1) <script>alert(1)</script> is definately\nbad",
]
# Whether the model itself corrects a rare spelling depends on its weights, and the rows should not.
AS_WRITTEN = ["--skip-types", "typo,extra space", "--threshold", "0.8", "--override", "definately=definitely"]


def read(path, delimiter=","):
    with path.open(newline="", encoding="utf8") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    path = tmp_path_factory.mktemp("review") / "messages.jsonl"
    path.write_text("".join(json.dumps({"post": text}) + "\n" for text in MESSAGES))
    return path


@pytest.fixture(scope="module")
def table(corpus):
    path = corpus.with_name("review.csv")
    assert main(["review", str(corpus), "--column", "post", "-o", str(path), *AS_WRITTEN]) == 0
    return path


def test_each_distinct_edit_has_one_row(table):
    rows = read(table)
    assert list(rows[0])[:5] == ["written", "standard", "uses", "suggestion", "example"]
    (thanks,) = (row for row in rows if row["written"] == "thx")
    assert (thanks["standard"], thanks["uses"], thanks["example"]) == ("thanks", "2", "Thx for the help")
    assert 0.5 < float(thanks["confidence"]) <= 1
    assert [row["type"] for row in rows if row["written"] == "2"] == ["digit for sound"]


def test_variants_of_three_uses_get_a_suggestion_and_other_words_do_not(table):
    found = {row["written"]: (row["standard"], row["suggestion"]) for row in read(table) if row["suggestion"]}
    assert found == {
        "briyani": ("briyani", "biryani"),
        "levono": ("levono", "lenovo"),
        "corona virus": ("corona virus", "coronavirus"),
    }


def test_frequent_and_doubtful_rows_come_first(table):
    order = [row["written"] for row in read(table)]
    assert (
        order.index("corona virus") < order.index("briyani") < order.index("ppl") < order.index("definately")
    )


def test_an_example_stays_text_in_a_spreadsheet_and_on_the_page(unlol, corpus, table, tmp_path):
    text = "=HYPERLINK(1) <script>alert(1)</script> is definately bad"
    assert [row["example"] for row in read(table) if row["written"] == "definately"] == ["'" + text]
    assert unlol("review", corpus, "--column", "post", "-o", tmp_path / "page.html")[0] == 0
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed((tmp_path / "page.html").read_text("utf8"))
    assert text in "".join(texts)
    assert tags.isdisjoint({"script", "link", "img"})


def test_standard_input_on_two_processes_gives_the_same_rows(corpus, table):
    arguments = ["review", "-", "--format", "jsonl", "--column", "post", "--jobs", "2", "--to", "tsv"]
    command = [sys.executable, "-m", "spacy_unlol", *arguments, *AS_WRITTEN]
    output = subprocess.run(command, input=corpus.read_bytes(), capture_output=True, check=True).stdout
    assert list(csv.DictReader(output.decode().splitlines(), delimiter="\t")) == read(table)


def test_a_kept_word_has_no_row(unlol, corpus):
    output = unlol("review", corpus, "--column", "post", "--keep", "ppl", "--keep", "Levono")[1]
    written = {row["written"] for row in csv.DictReader(output.splitlines())}
    assert "thx" in written
    assert written.isdisjoint({"ppl", "levono"})


def test_counts_stay_bounded_and_keep_what_is_common(monkeypatch):
    monkeypatch.setattr(tally, "MOST_COUNTED", 50)
    counts = tally.CorpusTally()
    for number in range(1000):
        counts.add(f"corona virus word{number}", [])
    assert max(len(counts.words.uses), len(counts.pairs.uses)) <= 50
    assert (counts.pairs.uses["corona virus"], counts.pairs.example("corona virus").word) == (
        1000,
        "corona virus",
    )


def test_bad_input_is_named_and_nothing_is_lost(unlol, tmp_path):
    (rows := tmp_path / "rows.csv").write_text(content := "id,text\n1,thx\n2,too,many\n")
    (old := tmp_path / "old.csv").write_text("my corrections")
    for output, remedy in (rows, "overwrite"), (tmp_path / "a.xlsx", ".csv"), (old, "--keep-bad-rows"):
        status, _, messages = unlol("review", rows, "-o", output)
        assert (status, remedy in messages) == (1, True)
    assert (rows.read_text(), old.read_text()) == (content, "my corrections")
    status, output, messages = unlol("review", rows, "--keep-bad-rows")
    assert (status, "thx,thanks" in output, "line 3" in messages) == (0, True, True)


def save_changed(table, path, changes, columns=None):
    """As a German Excel saves it."""
    rows = [row | {"standard": changes.get(row["written"], row["standard"])} for row in read(table)]
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, columns or list(rows[0]), delimiter=";", extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path


CHANGES = {"briyani": "biryani", "levono": "Lenovo", "corona virus": "coronavirus", "ppl": "ppl"}
TEXT = "ppl want 2 go and buy 2 levono laptops, briyani and corona virus tests"
CORRECTED = "ppl want to go and buy 2 Lenovo laptops, biryani and coronavirus tests"


@pytest.fixture(scope="module")
def reviewed(corpus, table):
    mine, output = save_changed(table, table.with_name("mine.csv"), CHANGES), corpus.with_name("reviewed")
    assert main(["adapt", str(corpus), "--column", "post", "--words", str(mine), "-o", str(output)]) == 0
    return output


def test_changed_rows_always_apply_and_the_others_stay_the_models(table, reviewed):
    assert ("2", "to") in [(row["written"], row["standard"]) for row in read(table)]
    assert spacy.load(reviewed)(TEXT)._.normalized == CORRECTED


def test_corrections_outlive_later_settings_which_win_only_for_their_own_words(unlol, reviewed):
    later = ["--override", "tests=kits", "--override", "ppl=folks", "--keep", "briyani"]
    output = unlol("normalize", "--text", TEXT, "--pipeline", reviewed, *later)[1]
    assert output == "folks want to go and buy 2 Lenovo laptops, briyani and coronavirus kits\n"


def test_a_second_round_adds_to_the_first_even_without_the_column_proposed(
    unlol, corpus, table, reviewed, tmp_path
):
    columns = ["written", "standard", "uses", "suggestion", "example"]
    mine = save_changed(table, tmp_path / "mine.csv", {"thx": "thank you", "ppl": "ppl"}, columns)
    arguments = ["--column", "post", "--pipeline", reviewed, "--words", mine, "-o", tmp_path / "out"]
    assert unlol("adapt", corpus, *arguments)[0] == 0
    assert spacy.load(tmp_path / "out")(f"thx, {TEXT}")._.normalized == f"thank you, {CORRECTED}"


def test_rejected_capitals_stay_out(unlol, tmp_path):
    (corpus := tmp_path / "few.txt").write_text("we flew from london to paris\n")
    assert unlol("review", corpus, "--restore-case", "-o", tmp_path / "all.csv")[0] == 0
    mine = save_changed(tmp_path / "all.csv", tmp_path / "mine.csv", {"paris": "paris"})
    assert unlol("adapt", corpus, "--words", mine, "-o", tmp_path / "out")[0] == 0
    output = unlol("normalize", corpus, "--restore-case", "--pipeline", tmp_path / "out")[1]
    assert output == "We flew from London to paris\n"


@pytest.mark.parametrize("typed", ["", "RAW"])
def test_an_edit_that_only_lowers_a_word_can_be_stopped(unlol, tmp_path, typed):
    (corpus := tmp_path / "few.txt").write_text("THE FISH WAS STILL RAW INSIDE\n")
    assert unlol("review", corpus, "--restore-case", "-o", tmp_path / "all.csv")[0] == 0
    mine = save_changed(tmp_path / "all.csv", tmp_path / "mine.csv", {"RAW": typed})
    assert unlol("adapt", corpus, "--words", mine, "-o", tmp_path / "out")[0] == 0
    corpus.write_text("THE FISH WAS STILL RAW INSIDE\nIt was raw.\n")
    output = unlol("normalize", corpus, "--restore-case", "--pipeline", tmp_path / "out")[1]
    assert output == "The fish was still RAW inside\nIt was raw.\n"


def test_a_review_cut_to_three_columns_gets_a_warning(unlol, tmp_path):
    (corpus := tmp_path / "few.txt").write_text("i want 2 go\n")
    (mine := tmp_path / "mine.csv").write_text(
        "written,standard,uses\n2,to,5\nthen,than,2\nbriyani,biryani,3\n"
    )
    status, _, messages = unlol("adapt", corpus, "--words", mine, "-o", tmp_path / "out")
    assert status == 0
    assert "changes '2', 'then' in every message" in messages


def test_two_forms_for_one_word_are_refused(unlol, corpus, tmp_path):
    (mine := tmp_path / "mine.csv").write_text("written,standard,proposed\nur,you,your\nur,yours,you're\n")
    status, _, messages = unlol("adapt", corpus, "--column", "post", "--words", mine, "-o", tmp_path / "out")
    assert (status, "lines 2 and 3" in messages, (tmp_path / "out").exists()) == (1, True, False)


def test_the_output_never_replaces_a_list_of_words(unlol, corpus, tmp_path):
    (words := tmp_path / "words.txt").write_text("biryani\n")
    assert (
        "list of words" in unlol("review", corpus, "--column", "post", "--vocabulary", words, "-o", words)[2]
    )
    assert words.read_text() == "biryani\n"


def test_a_correction_holds_for_the_models_own_edits_and_keeps_its_capitals(unlol, tmp_path):
    (messages := tmp_path / "in.txt").write_text("thanks zomato\n")
    (tmp_path / "a.csv").write_text("written,standard,proposed\nthanks,cheers,\nzomato,Zomato,\n")
    first, second = tmp_path / "first", tmp_path / "second"
    assert unlol("adapt", messages, "--words", tmp_path / "a.csv", "-o", first)[0] == 0
    assert (
        unlol("adapt", messages, "--pipeline", first, "--words", first / "learned.tsv", "-o", second)[0] == 0
    )
    assert spacy.load(second)("thanks, thx zomato")._.normalized == "cheers, cheers Zomato"


def test_corrections_chain_and_a_later_table_may_reverse_one(unlol, tmp_path):
    (messages := tmp_path / "in.txt").write_text("a kabab and a lassi\n")
    (tmp_path / "a.csv").write_text("written,standard,proposed\nkabab,kebab,\nlassy,lassi,\nlasi,lassy,\n")
    (tmp_path / "b.csv").write_text("written,standard,proposed\nkebab,kabab,\nlassi,Lussi,\n")
    first, second, text = tmp_path / "first", tmp_path / "second", "kabab, kebab, lasi, lassy, lassi"
    assert unlol("adapt", messages, "--words", tmp_path / "a.csv", "-o", first)[0] == 0
    assert spacy.load(first)(text)._.normalized == "kebab, kebab, lassi, lassi, lassi"
    assert unlol("adapt", messages, "--pipeline", first, "--words", tmp_path / "b.csv", "-o", second)[0] == 0
    assert spacy.load(second)(text)._.normalized == "kabab, kabab, Lussi, Lussi, Lussi"


@pytest.mark.parametrize(
    ("table", "status", "remedy"),
    [
        ("written,standard,proposed\nkabab,kebab,\nkebab,kabab,\n", 1, "Choose one form"),
        ("written,standard,suggestion,type\nthe,The,,capitals\n", 1, "column `proposed` back"),
        ("written,standard,type,proposed\nkabab,kebab,override,kebab\n", 0, "--pipeline"),
    ],
)
def test_a_table_that_would_not_do_what_it_seems_to_is_named(unlol, tmp_path, table, status, remedy):
    (messages := tmp_path / "in.txt").write_text("the kabab was good\n")
    (mine := tmp_path / "mine.csv").write_text(table)
    got, _, said = unlol("adapt", messages, "--words", mine, "-o", tmp_path / "out")
    assert (got, remedy in said) == (status, True)
