"""The default method's stages, on the bundled model's context."""

import numpy as np
import pytest

from spacy_unlol.methods.ensemble.cloze_features import neighbour_fit_features
from spacy_unlol.methods.ensemble.context_features import gate_features
from spacy_unlol.methods.ensemble.generate import generate
from spacy_unlol.methods.ensemble.network import Network, joined
from spacy_unlol.methods.ensemble.score import RankerCascade
from spacy_unlol.methods.ensemble.token_batch import TokenBatch
from spacy_unlol.methods.shared.protocol import Message


@pytest.fixture
def read(nlp):
    lookup = nlp.get_pipe("unlol_normalizer").normalizer.method.lookup

    def read(*lines):
        batch = TokenBatch([Message.of(line.split()) for line in lines], lookup)
        return batch, generate(batch, 0)

    return read


def fit_of(batch, position):
    """The fit of one word of a batch, read the plain way."""
    network, around = batch.lexical.cloze, [[position + step for step in range(-5, 6) if step]]
    gap = network.read(batch.context_rows[around], batch.shapes[around])
    return network.fits(gap, batch.context_rows[[position]]).item()


@pytest.mark.parametrize(
    ("before", "written", "form", "after"),
    [
        ("we all know that this film is so much longer", "then", "than", "the one that we saw last week"),
        ("they talk", "alot", "a lot", "about it"),
        ("i made it", "my self", "myself", "today"),
        ("", "your", "you're", ""),
    ],
)
def test_the_neighbour_fit_is_taken_in_the_corrected_message(read, before, written, form, after):
    def neighbours(middle):
        batch, _ = read(f"{before} {middle} {after}")
        start, end = batch.starts[0], batch.starts[1] - 5
        first, last = start + len(before.split()), end - len(after.split()) - 1
        return np.array(
            [fit_of(batch, p) if start <= p < end else 0 for p in (first - 2, first - 1, last + 1, last + 2)]
        )

    batch, table = read("other words", f"{before} {written} {after}", "more words")
    here = (table.firsts == batch.starts[1] + len(before.split()))[table.groups]
    [values] = joined(neighbour_fit_features(table))[1][here & (table.column("forms") == form)]
    assert values[:4] == pytest.approx(neighbours(form), abs=1e-4)
    assert values[4:8] == pytest.approx(neighbours(form) - neighbours(written), abs=1e-4)


@pytest.mark.parametrize(
    ("answers", "expected"),
    [([-9, 1, 2], -9), ([9, 1, 2], 9), ([0, -9, 2], -9), ([0, 9, 2], 9), ([0, 1, 2], 2)],
)
def test_a_costlier_ranker_reads_only_what_is_in_doubt(read, answers, expected):
    _, table = read("see you 2morrow")
    table = table.only(table.column("forms") == "tomorrow")
    names = ["word: length", "gap: gain", "echo: gain"]
    rankers = [
        Network(names[:size], [(np.zeros((1, size), "f"), np.array([answer], "f"))])
        for size, answer in enumerate(answers, 1)
    ]
    table.features = gate_features(table)
    biases = np.zeros(len(table.batch.lexical.vocab.tokens), "f")
    biases[table.column("form_ids")] = 0.25
    assert RankerCascade(rankers, biases)(table) == [expected + 0.25]
    assert RankerCascade(rankers[-1:])(table) == [answers[-1]]
