import numpy as np
import pytest

from spacy_unlol.resources.cloze_model import ENDING_ROWS, REACH, windows
from spacy_unlol.resources.mapped import pack_mapped, unpack_mapped
from spacy_unlol.resources.ngrams import Ngrams, ngram_codes
from spacy_unlol.training.context.cloze_training import ClozeTrainer


def test_arrays_are_read_in_place():
    arrays = {
        "a": np.arange(6, dtype=np.int8).reshape(2, 3).T,
        "none": np.zeros((0, 4)),
        "b": np.ones(3, "f"),
    }
    data = pack_mapped({"n": 1}, arrays)
    meta, read = unpack_mapped(data)
    assert meta == {"n": 1}
    assert all(np.array_equal(read[name], arrays[name]) for name in arrays)
    assert np.shares_memory(read["b"], np.frombuffer(data, np.uint8))
    with pytest.raises(ValueError, match="length"):
        unpack_mapped(data[:-1])


def test_ngram_counts_come_back_roughly_and_the_frequent_ones_surely():
    rng = np.random.default_rng(0)
    present, absent = (ngram_codes(*rng.integers(0, 200_000, (3, 50_000))) for _ in range(2))
    counts = 1 + rng.zipf(2, len(present))
    ngrams = Ngrams.build(present, counts)
    close = np.abs(ngrams.log_counts(present) - np.log1p(counts)) <= 0.25
    assert close.mean() > 0.8
    assert close[counts > 20].mean() > 0.99
    assert (ngrams.log_counts(absent) > 0).mean() < 0.003
    added = ngrams.plus(absent[:100], np.full(100, 1000))
    assert added.log_counts(absent[:100]) == pytest.approx(np.log(1000), abs=0.25)


def test_the_cloze_model_learns_which_word_is_masked():
    edge, first = ENDING_ROWS, ENDING_ROWS + 1
    cues = np.random.default_rng(0).integers(0, 2, 6000)
    rows = np.concatenate(
        [[edge] * REACH + [first + cue, first + 2 + cue] for cue in cues] + [[edge] * REACH]
    )
    shapes = (rows != edge).astype(np.uint8)
    network = ClozeTrainer(rows, shapes, first + 4, edge, 0).train(1)
    contexts = np.flatnonzero(rows >= first + 2)[:20]
    vectors = network.read(rows[windows(contexts, contexts)], shapes[windows(contexts, contexts)])
    others = 2 * first + 5 - rows[contexts]
    assert (network.fits(vectors, rows[contexts]) > network.fits(vectors, others) + 1).all()
