"""The workflow and the documentation's examples."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import spacy


def test_the_workflow_runs_on_a_fresh_clone(root, tmp_path):
    for name in ("assets", "configs", "spacy_unlol"):
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("benchmarks"))
    shutil.copy(root / "project.yml", tmp_path)

    def run(*arguments):
        command = [sys.executable, "-m", "spacy", "project", "run", *arguments]
        return subprocess.run(
            command, cwd=tmp_path, check=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ).stdout

    def default_method():
        return spacy.load(tmp_path / "training/pipeline").get_pipe("unlol_normalizer").settings.method

    output = run("train")
    assert "This is a demonstration" in output
    assert "too small for a model of its own, which needs about 10,000,000 words" in output
    assert default_method() == "ensemble"
    assert "ensemble.arrays" not in {
        path.name for path in (tmp_path / "training/unlol/unlol_normalizer").iterdir()
    }
    assert "ERR" in run("evaluate")
    assert spacy.load(tmp_path / "training/pipeline")("see you 2morrow")._.normalized == "see you tomorrow"
    run("ensemble", ".", "--vars.start", "none")
    assert default_method() == "unlol"


@pytest.mark.parametrize("page", ["README.md", "docs/component.md", "docs/pipelines.md", "docs/finishing.md"])
def test_python_examples(root, page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (root / page).read_text("utf8"), re.S))
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(
        doctest.DocTestParser().get_doctest(examples, {}, page, page, 0)
    )
    assert outcome.attempted
    assert not outcome.failed


def test_the_readmes_command(root, unlol):
    command, expected = re.search(
        r"^unlol (.*?) +# (.*)$", (root / "README.md").read_text("utf8"), re.M
    ).groups()
    assert unlol(*shlex.split(command))[1] == expected + "\n"
