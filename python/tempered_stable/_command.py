"""Runs one of the program's commands in this process, and gives its columns Python's types."""

import csv
import importlib.util
import json
import math
import os
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from . import _native
from ._arguments import flag, several
from ._errors import InputWarning, Refusal, reword
from ._numbers import decimal

Row = dict[str, Any]
Cells = tuple[list[str], list[list[str]]]
# A pandas frame, or a list of dicts where pandas is not installed.
Frame = Any
Path = str | os.PathLike[str]


def flags(**options: Any) -> list[str]:
    """The flags for a command's own options. One that is `None` or `False` is left out."""
    words = []
    for name, value in options.items():
        if isinstance(value, os.PathLike):
            words.append(flag(name, os.fspath(value)))
        elif value is not None and value is not False:
            words += [flag(name, each) for each in several(name, value)]
    return words


def run(command: str, words: list[str], cells: Cells | None = None) -> tuple[Any, list[str]]:
    """The command's JSON output, and what it would say on standard error."""
    output, notes = _native.command([command, "--format=json", *words], cells)
    return json.loads(output or "null"), notes


def rows_of(
    command: str,
    words: list[str],
    cells: Cells | None = None,
    told: tuple[str, ...] = ("warning: ",),
) -> tuple[list[str], list[Row]]:
    """The command's header and rows. Notes that start with one of `told` become warnings."""
    rows, notes = run(command, words, cells)
    for note in notes:
        if note.startswith(told) and note != "warning: there are no rows":
            warnings.warn(reword(note.removeprefix("warning: ")), InputWarning, stacklevel=4)
    if rows:
        return list(rows[0]), rows
    # Without a row, only CSV shows the columns.
    output, _ = _native.command([command, "--format=csv", *words], cells)
    return next(csv.reader(output.splitlines(keepends=True))), []


def double(cell: Any) -> float:
    return math.nan if cell is None else float(cell)


def type_results(rows: list[Row], as_doubles: bool) -> dict[str, str]:
    """Converts the cells from `value` to `message` in place, and returns their columns' dtypes."""
    number: Callable[[Any], Any] = double if as_doubles else lambda cell: cell and decimal(cell)
    words = ("status", "method", "backend", "message")
    for row in rows:
        row.update({name: row[name] or "" for name in words})
        # The message stands in the row that it is about.
        row["message"] = reword(re.sub(r"^row \d+: ", "", row["message"]))
        try:
            row.update(value=number(row["value"]), error_bound=number(row["error_bound"]))
        except Refusal as refusal:
            row.update(value=None, error_bound=None, status="failed", message=str(refusal))
    dtype = "float64" if as_doubles else "object"
    return {"value": dtype, "error_bound": dtype} | dict.fromkeys(words, "object")


def type_doubles(rows: list[Row], *names: str) -> dict[str, str]:
    for row in rows:
        row.update({name: double(row[name]) for name in names})
    return dict.fromkeys(names, "float64")


def frame(header: list[str], rows: list[Row], dtypes: Mapping[str, str]) -> Frame:
    """pandas infers the type of any column that `dtypes` lacks."""
    if importlib.util.find_spec("pandas") is None:
        return rows
    import pandas

    columns = {name: [row[name] for row in rows] for name in header}
    return pandas.DataFrame(
        {name: pandas.Series(cells, dtype=dtypes.get(name)) for name, cells in columns.items()}
    )
