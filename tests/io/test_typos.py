"""Collections of typos, as editors and spreadsheets save them."""

import pytest

from spacy_unlol.io.labelled import Labelled
from spacy_unlol.io.typos import read_parallel, read_typo_pairs


@pytest.mark.parametrize(
    "text", ["teh->the\n", '"teh"\t"the"\n', "My typos\n\nCorrection\tMisspelling\nthe\tteh\n"]
)
def test_pairs(tmp_path, text):
    (tmp_path / "pairs").write_text(text)
    assert read_typo_pairs(tmp_path / "pairs") == [("teh", "the")]


def test_parallel_files_may_end_in_blank_lines(tmp_path):
    (tmp_path / "a.wrong").write_text("teh\n\n \n")
    (tmp_path / "a.right").write_text("the\n")
    assert read_parallel(tmp_path / "a.wrong") == [Labelled(["teh"], ["the"])]


def test_a_part_of_a_quoted_cell_is_no_word(tmp_path):
    (tmp_path / "pairs").write_text('teh\tthe\n"wierd\tsic"\tweird\n')
    assert read_typo_pairs(tmp_path / "pairs") == [("teh", "the")]
