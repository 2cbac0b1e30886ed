"""project.yml's scripts, as weasel splits them on each platform."""

import subprocess
import sys

import pytest
import srsly
from weasel.util import commands, load_project_config

import spacy_unlol.cli.project  # noqa: F401
from spacy_unlol.cli import _without_kept_quotes, build_parser


@pytest.fixture
def project(root, tmp_path):
    (tmp_path / "project.yml").write_bytes((root / "project.yml").read_bytes())
    return tmp_path


def steps(project, value):
    """Each step's arguments and paths, with every variable that is free text set to `value`."""
    variables = srsly.read_yaml(project / "project.yml")["vars"]
    del variables["start"]
    overrides = {f"vars.{name}": value for name, default in variables.items() if isinstance(default, str)}
    for step in load_project_config(project, overrides=overrides)["commands"]:
        yield step.get("deps", []) + step.get("outputs", [])
        for script in step["script"]:
            arguments = _without_kept_quotes(commands.split_command(script)[3:])
            build_parser().parse_args(arguments)
            yield arguments


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("value", ["my data", "C:\\new\\table\\", "\\\\host\\c$\\a", "US$ $$ ${x}", "it's é"])
def test_every_step_gets_its_variables_as_they_were_given(project, monkeypatch, windows, value):
    monkeypatch.setattr(commands, "is_windows", False)
    expected = [[text.replace("PLAIN", value) for text in texts] for texts in steps(project, "PLAIN")]
    monkeypatch.setattr(commands, "is_windows", windows)
    assert list(steps(project, value)) == expected


def test_quotes_in_a_users_own_arguments_stay(unlol):
    assert unlol("normalize", "--text", '"hello"')[1] == '"hello"\n'


@pytest.mark.parametrize("windows", [False, True])
def test_the_spacy_command_runs_a_step_on_an_awkward_path(project, windows):
    corpus = project / "my \\new US$.txt"
    corpus.parent.mkdir(exist_ok=True)
    corpus.write_text("see you\nsee u\n" * 5)
    (project / "words").write_text("see\nyou\n")
    code = f"import spacy.cli, weasel.util.commands as c; c.is_windows |= {windows}; spacy.cli.setup_cli()"
    variables = ["--vars.corpus", corpus, "--vars.word_list", "words", "--vars.work", "a$b"]
    command = [sys.executable, "-c", code, "project", "run", "lexicon", ".", *variables]
    subprocess.run(command, cwd=project, check=True)
    assert (project / "a$b/lexicon/model").is_dir()


@pytest.mark.parametrize("ours", ["normalize ${vars.flags}", '"lm" --work "${vars.work}"'])
def test_a_users_own_variables_are_read_as_weasel_reads_them(tmp_path, ours):
    scripts = ["show ${vars.flags}", f"python -m spacy_unlol {ours}"]
    config = {
        "vars": {"flags": '--keep \\"a b\\"', "work": "w"},
        "commands": [{"name": "a", "script": scripts}],
    }
    srsly.write_yaml(tmp_path / "project.yml", config)
    assert load_project_config(tmp_path)["commands"][0]["script"][0] == 'show --keep "a b"'
