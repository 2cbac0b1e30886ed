import gzip

import pytest

from spacy_unlol.methods.graph.double_metaphone import double_metaphone


@pytest.mark.parametrize(
    ("word", "keys"),
    [
        ("smith", ("SM0", "XMT")),
        ("schmidt", ("XMT", "SMT")),
        ("knight", ("NT", "NT")),
        ("laugh", ("LF", "LF")),
        ("2morrow", ("MR", "MRF")),
        ("façade", ("FT", "FT")),
        ("ha" * 40, ("H" * 32, "H" * 32)),
        ("", ("", "")),
    ],
)
def test_keys(word, keys):
    assert double_metaphone(word) == keys


def test_the_keys_are_those_that_saved_models_were_tuned_on(root):
    """The file holds keys from the doublemetaphone package, version 1.2, which release 0.1 used."""
    lines = gzip.decompress((root / "tests/data/double_metaphone.tsv.gz").read_bytes()).decode().splitlines()
    expected = {word: (first, second) for word, first, second in (line.split("\t") for line in lines)}
    assert {word: double_metaphone(word) for word in expected} == expected
