"""Which part of the package may import which."""

import ast
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "spacy_unlol"
LAYERS = [
    {"__main__", "cli"},
    {"batch", "analysis"},
    {"training"},
    {"pipeline"},
    {"normalizer"},
    {"methods"},
    {"candidates"},
    {"resources"},
    {"io"},
    {"text"},
    {"en"},
    {"arrays", "errors", "progress", ""},
]
DEPTHS = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}
PICKLE_ALIASES = {"storage", "methods.base", "methods.settings"}
# spaCy's training loop starts a training by calling the component, which then needs a work folder.
ALLOWED_UPWARD = {("pipeline.component", "training.work_folder")}

FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def package_of(path):
    return ".".join(path.parent.relative_to(PACKAGE.parent).parts)


def imported_modules(source, package):
    """The full name of each module that the source imports, in any form and at any depth."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else module for name in names)


def broken_rules(module, source):
    """`module` is named from inside the package, as in `text.words`."""
    depth = DEPTHS[module.partition(".")[0]]
    package = package_of(FILES[f"spacy_unlol.{module}".rstrip(".")])
    for name in imported_modules(source, package):
        library, _, inner = name.partition(".")
        if library == "spacy" and depth > DEPTHS["pipeline"]:
            yield f"{module} imports spaCy"
        if library != "spacy_unlol" or (module, inner) in ALLOWED_UPWARD:
            continue
        if inner in PICKLE_ALIASES or DEPTHS[inner.partition(".")[0]] < depth:
            yield f"{module} imports {inner}"


def test_imports_point_down():
    sources = {name.partition(".")[2]: path.read_text("utf8") for name, path in FILES.items()}
    modules = sorted(sources.keys() - PICKLE_ALIASES)
    assert [rule for module in modules for rule in broken_rules(module, sources[module])] == []


@pytest.mark.parametrize(
    "source",
    [
        "import spacy",
        "import re, spacy.tokens as tokens",
        "def later():\n    from spacy import util",
        "import spacy_unlol.cli",
        "from spacy_unlol.pipeline import component",
        "from .. import errors, methods",
        "from ..io.lines import read_lines",
        "from ..storage import Archive",
    ],
)
def test_each_form_of_a_wrong_import_is_noticed(source):
    assert list(broken_rules("text.words", source))


def test_no_modules_import_each_other():
    imports = {
        name: set(imported_modules(path.read_text("utf8"), package_of(path))) for name, path in FILES.items()
    }
    TopologicalSorter(imports).prepare()  # raises on a circle, and names it


def test_no_two_classes_or_constants_share_a_name():
    homes = defaultdict(list)
    for module, path in FILES.items():
        for node in ast.parse(path.read_text("utf8")).body:
            targets = getattr(node, "targets", [node.target] if isinstance(node, ast.AnnAssign) else [])
            names = [name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name)]
            for name in [node.name] if isinstance(node, ast.ClassDef) else names:
                if name.lstrip("_")[:1].isupper() and len(name) > 1:
                    homes[name].append(module)
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_format_1_is_reached_only_from_loading():
    users = {
        module.removeprefix("spacy_unlol.")
        for module, path in FILES.items()
        if re.search("format_1|legacy_ensemble", path.read_text("utf8"), re.I) and "legacy" not in module
    }
    assert users == {"en", "methods", "normalizer.loading", "resources.store", "resources.tables"}


def test_the_default_method_starts_without_the_others_or_training_code():
    code = (
        "import spacy, sys; spacy.blank('en').add_pipe('unlol_normalizer').normalize_words(['u']); "
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    unwanted = ("scipy", "pycrfsuite", "methods.graph", "methods.syllable", "methods.crf", "training")
    ours = [name.removeprefix("spacy_unlol.") for name in loaded.split()]
    assert "methods.ensemble.method" in ours
    assert [name for name in ours if name.startswith(unwanted)] == []
    assert [name for name in ours if name.startswith("methods.") and name.endswith(".training")] == []
