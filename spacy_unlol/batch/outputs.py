"""Which output each input gets, so that none is written over another or over an input."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import UnlolError
from ..io.compression import suffix_of
from ..io.output import is_same_file, is_stream
from ..io.records import SUFFIXES, corpus_files


def outputs_in_folder(files: Sequence[Path], folder: Path | None, format: str | None) -> dict[Path, Path]:
    """Each input file's output in `folder`. The files of an input folder keep their paths within it."""
    if not files:
        raise UnlolError(
            "The output is a folder, which needs named input files. Name some, or give --output a file."
        )
    if not folder or (folder.exists() and not folder.is_dir()):
        raise UnlolError("With several files, a folder or --scheduler, give --output a folder.")
    names: dict[Path, Path] = {}
    for path in files:
        if path.is_dir():
            _check_apart(path, folder)
            top = Path(path.resolve().name if len(files) > 1 else "")
            names |= {file: top / file.relative_to(path) for file in corpus_files(path)}
        else:
            names[path] = Path(path.name)
    suffix = {None: "", "text": ".txt"}.get(format, f".{format}")
    outputs = {path: folder / f"{name}{suffix}" for path, name in names.items()}
    if len(set(outputs.values())) < len(outputs):
        raise UnlolError("Two input files have the same name, so their outputs would too. Rename one.")
    overwritten = {output.resolve() for output in outputs.values()} & {path.resolve() for path in outputs}
    if overwritten or any(is_same_file(*pair) for pair in outputs.items()):
        raise UnlolError("The output would overwrite the input files. Give --output another folder.")
    return outputs


def _check_apart(inputs: Path, folder: Path) -> None:
    if folder.resolve().is_relative_to(inputs.resolve()):
        raise UnlolError(
            f"The output would lie among the input files of {inputs}. Give --output another folder."
        )
    # A folder of parts is often named NAME.parquet.
    if not folder.exists() and suffix_of(folder) in {*SUFFIXES, ".json", ".html"} - {".parquet"}:
        raise UnlolError(
            f"Each file of {inputs} gets its own output. Give --output a folder, and --to a format."
        )


def check_list_is_safe(words: Path, outputs: Iterable[Path | None]) -> None:
    """A list of words that a flag names is an input too."""
    if any(is_same_file(words, output) for output in outputs):
        raise UnlolError(f"The output would go into the list of words {words}. Send it elsewhere.")


def check_input_is_safe(path: Path | None, output: Path | None, keeps_everything: bool) -> None:
    """A file may be replaced by its own output only if that `keeps_everything`, and never be appended to."""
    if not is_same_file(path, output):
        return
    if is_stream(output):
        raise UnlolError(
            "The output goes into the input file, which would be read for ever. Send it elsewhere."
        )
    if not keeps_everything:
        raise UnlolError(
            f"The output would overwrite the input {output}, and lose a part of it. Give --output another file."
        )
