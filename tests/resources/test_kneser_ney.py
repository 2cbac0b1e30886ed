import gzip
import math

import pytest

from spacy_unlol import UnlolError
from spacy_unlol.resources.kneser_ney import estimate_arpa
from spacy_unlol.resources.language_model import LanguageModel
from spacy_unlol.resources.shards import Shards
from spacy_unlol.training.work_folder import WorkFolder


def ngrams(arpa, n):
    section = gzip.decompress(arpa).decode().split(f"\\{n}-grams:\n")[1].split("\n\n")[0]
    return [line.split("\t")[1].split() for line in section.splitlines()]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"prune": [0, 0, 1]},
        {"prune": [0, 2, 2]},
        {"order": 2},
        {"order": 4, "prune": [0, 1]},
        {"clean_only": True},
    ],
)
def test_every_contexts_probabilities_sum_to_one(toy_work, toy, options):
    arpa = estimate_arpa(toy_work.shards, toy.lexicon, **options)
    lm = LanguageModel(arpa)
    vocabulary = [word for (word,) in ngrams(arpa, 1) if word != "<s>"]
    contexts = [[], ["the", "the"], *(gram for n in range(1, lm.order) for gram in ngrams(arpa, n))]
    for context in contexts:
        state = (
            lm.advance(lm.start, context[1:])[1]
            if context[:1] == ["<s>"]
            else lm.advance(lm.no_context, context)[1]
        )
        # ARPA's logarithms are written with three decimals.
        assert sum(map(math.exp, lm.alternatives(state, vocabulary))) == pytest.approx(1, abs=0.005)


def test_pruning_drops_rare_ngrams_only(toy_work, toy):
    full, pruned = (ngrams(estimate_arpa(toy_work.shards, toy.lexicon, prune=p), 3) for p in ([0], [0, 0, 1]))
    assert ["see", "you", "tomorrow"] in pruned
    assert ["need", "a", "coat"] in full
    assert ["need", "a", "coat"] not in pruned


def test_markup_and_noisy_words_become_classes(toy_work, toy):
    words = {word for gram in ngrams(estimate_arpa(toy_work.shards, toy.lexicon), 2) for word in gram}
    assert {"<user>", "<topic>", "<url>", "<num>", "<stop>", "<punct>", "<oov>"} <= words
    assert "2morrow" not in words


def test_shard_size_does_not_change_the_counts(tmp_path, root, toy):
    messages = (root / "assets/sample_corpus.txt").read_text().splitlines()
    models = []
    for size in (50, 10_000):
        shards = Shards(tmp_path / str(size))
        shards.renumber(shards.write(messages, size)[0], toy.lexicon)
        models.append((len(list(shards)), estimate_arpa(shards, toy.lexicon)))
    assert models[0][0] > models[1][0] == 1
    assert models[0][1] == models[1][1]


@pytest.mark.parametrize("options", [{"order": 1}, {"order": 9}, {"prune": [1]}, {"prune": [0, 2, 1]}])
def test_impossible_settings(toy_work, toy, options):
    with pytest.raises(UnlolError, match="must"):
        estimate_arpa(toy_work.shards, toy.lexicon, **options)


def test_a_users_own_arpa_file(tmp_path, toy_work, toy):
    work = WorkFolder(toy_work.path)
    work.lm_folder = tmp_path / "lm"
    (tmp_path / "own.arpa").write_bytes(gzip.decompress(estimate_arpa(work.shards, toy.lexicon, order=2)))
    work.build_language_model(own_model=tmp_path / "own.arpa")
    (tmp_path / "own.arpa").write_text("not a model")
    with pytest.raises(UnlolError, match=r"own\.arpa"):
        work.build_language_model(own_model=tmp_path / "own.arpa")
    assert work.archive().parse(LanguageModel.FILE, LanguageModel).order == 2
