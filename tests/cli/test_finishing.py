def figures(output):
    return [line.split()[-1] for line in output.splitlines()]


def test_capitals_and_hashtags_are_scored(unlol, tmp_path):
    (tmp_path / "cased.txt").write_text("We saw London and a Table.\nthe end came\n")
    (tmp_path / "tags.tsv").write_text("goodmorning\tgood mor ning\n#GoodNight\tgoodnight\tgood night\n")
    status, output, _ = unlol(
        "score-finishing", "--capitals", tmp_path / "cased.txt", "--hashtags", tmp_path / "tags.tsv"
    )
    assert (status, figures(output)) == (0, ["66.67", "111.11", "50.00"])


def test_there_has_to_be_something_to_score(unlol):
    assert "nothing to score" in unlol("score-finishing")[2]
