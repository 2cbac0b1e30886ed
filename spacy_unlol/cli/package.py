"""`unlol package`. `spacy package` itself cannot take a quoted path from project.yml on Windows."""

import argparse
from pathlib import Path
from typing import Any

from .options import add_command


def add_commands(commands: Any) -> None:
    """Add `package` to the parser's commands."""
    parser = add_command(commands, "package", package)
    parser.add_argument("pipeline", type=Path, help="a saved pipeline's folder")
    parser.add_argument("--name", default="unlol", help="the package is called en_NAME")
    parser.add_argument("--version", default="0.1.0")
    parser.add_argument("--output", type=Path, default=Path("packages"), metavar="FOLDER")


def package(args: argparse.Namespace) -> None:
    """Training: build a wheel of a saved pipeline."""
    from spacy.cli.package import package as build

    args.output.mkdir(parents=True, exist_ok=True)
    build(
        args.pipeline,
        args.output,
        name=args.name,
        version=args.version,
        create_sdist=False,
        create_wheel=True,
        require_parent=True,
        force=True,
        silent=False,
    )
