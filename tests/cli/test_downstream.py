import pytest
import spacy


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """It knows `you` by its norm, and the other words by their text alone."""
    nlp = spacy.blank("en")
    ruler = nlp.add_pipe("attribute_ruler")
    ruler.add([[{"NORM": "you"}]], {"POS": "PRON"})
    ruler.add([[{"LOWER": "tomorrow"}]], {"POS": "NOUN"})
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "California"}])
    nlp.to_disk(path := tmp_path_factory.mktemp("model"))
    return path


def test_each_arrangement_is_scored(unlol, model, tmp_path):
    (tmp_path / "tags").write_text("see\tIV\tV\nu\tOOV\tO\nat\tIV\tP\n2morrow\tOOV\tN\n!\tNO\t,\n")
    (tmp_path / "ents").write_text("we\tO\nmoved\tO\nto\tO\nCalifronia\tB-location\nlast\tO\nyear\tO\n")
    status, output, _ = unlol(
        "downstream", "--tags", tmp_path / "tags", "--entities", tmp_path / "ents", "--model", model
    )
    assert status == 0
    assert [line.split()[-2:] for line in output.splitlines()[1:]] == [
        ["0.00", "0.00"],
        ["25.00", "0.00"],
        ["50.00", "100.00"],
    ]


@pytest.mark.parametrize(("flag", "remedy"), [("--tags", "Twitter tag"), ("--entities", "B-person")])
def test_other_tags_are_refused(unlol, model, tmp_path, flag, remedy):
    (tmp_path / "tags").write_text("see\tVERB\n")
    status, _, messages = unlol("downstream", flag, tmp_path / "tags", "--model", model)
    assert status == 1
    assert remedy in messages
