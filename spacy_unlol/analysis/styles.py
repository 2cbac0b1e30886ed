"""Orthographic styles: sets of character rules that authors use together (Yang and Eisenstein 2013)."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..errors import UnlolError, import_extra
from ..io.lines import without_surrogates
from ..normalizer.normalizer import Normalizer
from ..pipeline.loading import load_normalizer
from ..text.words import cut_repeats, fold

BATCH_SIZE = 2000
MIN_AUTHORS_PER_RULE = 2
RULES_SHOWN, EXAMPLES_SHOWN = 6, 10

Pair = tuple[str, str]  # standard, written


@dataclass
class Style:
    """One set of habits: its strongest rules with their weights, and written words that show them."""

    rules: list[tuple[str, float]]
    examples: list[str]


@dataclass
class Styles:
    """The styles of a corpus, strongest first, and how much each author uses each."""

    styles: list[Style]
    authors: list[str]
    loadings: np.ndarray  # one row for each author, one column for each style


def character_rules(standard: str, written: str) -> list[str]:
    """Each edit alone and with either neighbour, as `standard/written`. `_` is nothing, `*` a word's edge."""
    columns = [("*", "*")]
    for block in Levenshtein.opcodes(standard, written):
        old, new = standard[block.src_start : block.src_end], written[block.dest_start : block.dest_end]
        columns += zip(old.ljust(len(new), "_"), new.ljust(len(old), "_"))
    columns.append(("*", "*"))
    windows = [
        columns[a:b]
        for i, (old, new) in enumerate(columns)
        if old != new
        for a, b in ((i, i + 1), (i - 1, i + 1), (i, i + 2))
    ]
    return list(dict.fromkeys("/".join(map("".join, zip(*window))) for window in windows))


def find_styles(
    rows: Iterable[tuple[str, str]],
    count: int = 10,
    *,
    seed: int = 0,
    pipeline: str | Path | None = None,
    **settings: Any,
) -> Styles:
    """Find `count` styles in (author, message) pairs. `settings` are the component's."""
    from scipy import sparse

    normalizer = load_normalizer(pipeline, settings)
    decomposition = import_extra("sklearn.decomposition", "styles")
    spellings = _spellings_by_author(rows, normalizer)
    users = Counter(pair for pairs in spellings.values() for pair in pairs)
    rules_of = {pair: character_rules(*pair) for pair in users}
    # An author's distinct spellings count, not their tokens, or `u` alone would make most styles.
    usage = [Counter(rule for pair in pairs for rule in rules_of[pair]) for pairs in spellings.values()]
    rules = sorted(
        r for r, n in Counter(rule for used in usage for rule in used).items() if n >= MIN_AUTHORS_PER_RULE
    )
    if not 1 <= count <= min(len(usage), len(rules)):
        raise UnlolError(
            f"{count} styles need at least as many authors and shared rules, and there are {len(usage)} and "
            f"{len(rules)}. Give more messages, or ask for fewer styles."
        )
    columns = {rule: i for i, rule in enumerate(rules)}
    cells = np.array(
        [(row, columns[r], n) for row, used in enumerate(usage) for r, n in used.items() if r in columns]
    )
    matrix = sparse.csr_matrix(
        (cells[:, 2].astype(float), (cells[:, 0], cells[:, 1])), (len(usage), len(rules))
    )
    model = decomposition.NMF(count, init="nndsvda", max_iter=1000, random_state=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a factorization that is still creeping is good enough to read
        loadings = model.fit_transform(matrix)
    scales = np.maximum(np.linalg.norm(model.components_, axis=1), 1e-12)
    weights, loadings = model.components_ / scales[:, None], loadings * scales
    order = np.argsort(-loadings.sum(axis=0), kind="stable")
    styles = [_describe(dict(zip(rules, weights[k].tolist())), users, rules_of) for k in order]
    return Styles(styles, list(spellings), loadings[:, order])


def _spellings_by_author(rows: Iterable[tuple[str, str]], normalizer: Normalizer) -> dict[str, set[Pair]]:
    spellings: defaultdict[str, set[Pair]] = defaultdict(set)
    remaining = iter(rows)
    while batch := list(islice(remaining, BATCH_SIZE)):
        for (author, _), results in zip(
            batch, normalizer.normalize_texts([without_surrogates(t) for _, t in batch])
        ):
            pairs = (
                (fold(decision.form), fold(original)) for _, original, decision in results if decision.type
            )
            spellings[author].update(
                (form, _shortened(word, form)) for form, word in pairs if " " not in form + word
            )
    return spellings


def _shortened(written: str, form: str) -> str:
    """`sooooo` and `sooo` are one habit."""
    return written if cut_repeats(written) == form else cut_repeats(written)


def _describe(weights: dict[str, float], users: Counter[Pair], rules_of: dict[Pair, list[str]]) -> Style:
    def typicality(pair: Pair) -> tuple[float, Pair]:
        own = [weights.get(rule, 0.0) for rule in rules_of[pair]]
        return -sum(own) / max(len(own), 1) ** 0.5 * np.log1p(users[pair]) ** 0.5, pair

    top = sorted(weights.items(), key=lambda item: -item[1])[:RULES_SHOWN]
    examples = [pair[1] for pair in sorted(users, key=typicality) if typicality(pair)[0] < 0]
    return Style(
        [(rule, weight) for rule, weight in top if weight > 0], list(dict.fromkeys(examples))[:EXAMPLES_SHOWN]
    )
