"""Gives the columns of a task's table Python's types."""

import importlib.util
import math
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import InputWarning, Refusal
from ._numbers import decimal
from ._partition import is_first

if TYPE_CHECKING:
    from ._native import Output

Row = dict[str, Any]
# A pandas frame, or a list of dicts where pandas is not installed.
Frame = Any

# For each kind of column: how a cell is read, what an empty one becomes, and any dtype.
_KINDS: dict[str, tuple[Callable[[str], Any], Any, str | None]] = {
    "text": (str, None, None),
    "input": (str, None, None),
    "label": (str, "", "object"),
    "decimal": (decimal, None, "object"),
    "size": (float, math.nan, "float64"),
    "double": (float, math.nan, "float64"),
    "count": (int, None, None),
    "truth": (lambda cell: cell == "true", None, None),
}


class Table(NamedTuple):
    header: list[str]
    rows: list[Row]
    # pandas infers the type of any column that is not here.
    dtypes: Mapping[str, str]
    # The inputs that `let` has computed.
    computed: Sequence[str] = ()

    def frame(self) -> Frame:
        if importlib.util.find_spec("pandas") is None:
            return self.rows
        import pandas

        cells = {name: [row[name] for row in self.rows] for name in self.header}
        return pandas.DataFrame({name: pandas.Series(cells[name], dtype=self.dtypes.get(name)) for name in cells})


def typed(output: "Output", in_doubles: bool = False) -> Table:
    """The table, after warning the caller of the public function of what the task has to say."""
    for warning in output["warnings"]:
        warnings.warn(warning, InputWarning, stacklevel=3)
    if output["note"] and is_first():
        print(f"note: {output['note']}", file=sys.stderr)
    known = _KINDS | {"value": _KINDS["double" if in_doubles else "decimal"]}
    kinds = {name: known[kind] for name, kind in output["columns"]}
    rows = []
    for cells in output["rows"]:
        row: Row = {}
        failure = {}
        for (name, (read, empty, _)), cell in zip(kinds.items(), cells, strict=True):
            try:
                row[name] = read(cell) if cell else empty
            except Refusal as refusal:
                if "status" not in kinds:
                    raise
                row[name] = None
                failure = {"value": None, "error_bound": None, "status": "failed", "message": str(refusal)}
        rows.append(row | failure)
    dtypes = {name: dtype for name, (_, _, dtype) in kinds.items() if dtype}
    return Table(list(kinds), rows, dtypes, output["computed"])
