def test_evaluate(unlol, tmp_path):
    (tmp_path / "gold.norm").write_text("see\tsee\nu\tyou\n2morrow\ttoday\n")
    status, output, _ = unlol(
        "evaluate", tmp_path / "gold.norm", "--curve", "--errors", 5, "--types", "--method", "crf"
    )
    rows = [line.split() for line in output.splitlines()]
    assert status == 0
    assert all(
        [*name.split(), "50.00"] in rows
        for name in ("precision", "recall", "F1", "ERR", "accuracy, words given")
    )
    assert ["wrong", "form", "2morrow", "tomorrow", "today", "1"] in rows


def test_benchmark_follows_memory(unlol, root):
    status, output, _ = unlol("benchmark", root / "assets/sample_corpus.txt", "--stream", 50)
    assert (status, output.split()[:3]) == (0, ["messages", "MB", "50"])
