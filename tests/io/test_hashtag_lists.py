import pytest

from spacy_unlol.io.hashtag_lists import read_hashtags


@pytest.mark.parametrize("text", ["#nofilter \t no filter\n", '"#nofilter"\t"no filter"\t""\n'])
def test_spaces_and_quotes_around_a_cell_are_no_part_of_it(tmp_path, text):
    (tmp_path / "tags.tsv").write_text(text)
    assert read_hashtags(tmp_path / "tags.tsv") == [("nofilter", ["no filter"])]
