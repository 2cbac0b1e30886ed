"""Styles as tables and a plot."""

from pathlib import Path

from ..errors import import_extra
from ..io.atomic import replacing
from ..io.writers import TableWriter, open_output
from .styles import Styles

PANELS_PER_ROW = 5


def write_report(result: Styles, folder: Path, escape: bool = True) -> None:
    """styles.csv, loadings.csv and styles.png."""
    with open_output(folder / "styles.csv") as stream:
        table = TableWriter(stream, escape=escape)
        table.write(["style", "rules", "examples"])
        for number, style in enumerate(result.styles, 1):
            table.write([str(number), " ".join(rule for rule, _ in style.rules), " ".join(style.examples)])
    with open_output(folder / "loadings.csv") as stream:
        table = TableWriter(stream, escape=escape)
        table.write(["author", *(f"style_{number}" for number in range(1, len(result.styles) + 1))])
        for author, loadings in zip(result.authors, result.loadings):
            table.write([str(author), *(f"{loading:.4f}" for loading in loadings)])
    with replacing(folder / "styles.png") as scratch:
        _plot(result, scratch)


def _plot(result: Styles, path: Path) -> None:
    columns = min(len(result.styles), PANELS_PER_ROW)
    rows = -(-len(result.styles) // columns)
    figure = import_extra("matplotlib.figure", "styles").Figure(
        (2.9 * columns, 2.5 * rows + 0.3), layout="constrained"
    )
    for number, style in enumerate(result.styles, 1):
        axes = figure.add_subplot(rows, columns, number)
        places = range(len(style.rules))
        axes.barh(places, [weight for _, weight in style.rules], color="#4c78a8")
        axes.set_yticks(places, [rule for rule, _ in style.rules], family="monospace", parse_math=False)
        axes.set(xlim=(0, 1), ylim=(len(places) - 0.4, -0.6))
        axes.set_title(
            f"{number}. {', '.join(style.examples[:3])}", loc="left", fontsize=10, parse_math=False
        )
        axes.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("weight of each rule (standard/written; _ is nothing, * a word's edge)", fontsize=10)
    figure.savefig(path, format="png", dpi=100)
