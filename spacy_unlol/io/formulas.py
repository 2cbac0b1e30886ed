"""Taking back the apostrophe that kept a cell from running as a spreadsheet's formula."""

import re

_GUARD = re.compile(r"\A'(?=(?:[\t\r\n]\s*)?[-=+@])")


def without_formula_guard(cell: str) -> str:
    """The cell as it was before `TableWriter` escaped it. Some spreadsheets save the apostrophe, and some do not."""
    return _GUARD.sub("", cell)
