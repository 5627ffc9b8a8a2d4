"""The rows that a command reads: a file, a pandas frame, or dicts."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ._arguments import FILE_OPTIONS, Arguments, Call, is_array, unwidened
from ._errors import InputError
from ._numbers import is_float, loaded, number_text, ratio, text
from ._partition import is_partition


@dataclass
class Source:
    """A path, a frame, or a list of dicts."""

    rows: Any

    def __post_init__(self) -> None:
        if self.is_file or self.is_frame:
            return
        kind = type(self.rows).__name__
        self.rows = list(self.rows) if isinstance(self.rows, Iterable) else [self.rows]
        if not all(isinstance(row, Mapping) for row in self.rows):
            message = f"source must be a path, a pandas frame or a list of dicts, not this {kind}"
            raise InputError(message, "source")

    @property
    def is_file(self) -> bool:
        return isinstance(self.rows, (str, os.PathLike))

    @property
    def is_frame(self) -> bool:
        return isinstance(self.rows, loaded("pandas", "DataFrame"))

    def names(self) -> list[Any]:
        """The names of the columns of rows in memory."""
        if self.is_frame:
            return list(self.rows.columns)
        return list(dict.fromkeys(name for row in self.rows for name in row))

    def index_levels(self) -> dict[str, Any]:
        """The levels of a frame's index by name, which are read as more columns. Plain row numbers are left out."""
        if not self.is_frame:
            return {}
        index, taken = self.rows.index, {str(name) for name in self.names()}
        levels = {}
        for depth, name in enumerate(index.names):
            level = index.get_level_values(depth)
            unnamed = "index" if index.nlevels == 1 and "index" not in taken else f"level_{depth}"
            column = unnamed if name is None else str(name)
            if column not in taken and (name is not None or level.dtype.kind not in "iu"):
                levels[column] = level
                taken.add(column)
        return levels

    def call(self, arguments: Arguments) -> Call:
        """The arguments of a task that reads these rows."""
        for name, value in arguments.inputs.items():
            if is_array(value):
                message = f"with a table, {name} takes one value; put the others in a column"
                raise InputError(message, name)
        if not self.is_file:
            call = arguments.call(self._cells(arguments))
            place = {"index_columns": [str(len(self.index_levels()))], "is_part": [str(is_partition()).lower()]}
            return call._replace(options=call.options | place)
        # This raises the OSError that Python's users expect.
        os.stat(self.rows)
        path = os.fspath(self.rows)
        return arguments.call("./-" if path == "-" else path)

    def _cells(self, arguments: Arguments) -> tuple[list[str], list[list[str]]]:
        """The header and the rows as text."""
        shortest, as_printed = arguments.shortest, arguments.options.get("as_printed") == ["true"]
        names = self.names()
        if self.is_frame:
            columns = [_values(self.rows.iloc[:, index]) for index in range(len(names))]
            levels = self.index_levels()
            names, columns = [*names, *levels], [*columns, *(_values(level) for level in levels.values())]
        else:
            columns = [[row.get(name) for row in self.rows] for name in names]
        # Beside decimal commas, the point of a number could be taken to group its digits.
        has_commas = "decimal" in arguments.options or any(
            isinstance(value, str) and "," in value for column in columns for value in column
        )
        texts = [[_cell(v, shortest, as_printed, has_commas) for v in column] for column in columns]
        rows = [[column[index] for column in texts] for index in range(len(self.rows))]
        # The reader would drop an empty last column that has no name.
        return [
            text("a column's name", str(name).strip() or "unnamed", False) for name in names
        ], rows


def split(keywords: Mapping[str, Any], **own_options: Any) -> Arguments:
    """The arguments of a function that also takes the options for reading a table."""
    rest = dict(keywords)
    reading = {name: rest.pop(name, None) for name in FILE_OPTIONS}
    reading["strict"] = bool(reading["strict"])
    reading["map"] = [f"{name}={column}" for name, column in (reading["map"] or {}).items()] or None
    if isinstance(reading["ignore"], Iterable) and not isinstance(reading["ignore"], str):
        reading["ignore"] = [str(name) for name in reading["ignore"]] or None
    return Arguments.of(rest, **reading, **own_options)


def _values(column: Any) -> list[Any]:
    values = zip(unwidened(column.array), column.isna(), strict=True)
    return [None if is_missing else value for value, is_missing in values]


def _cell(value: Any, shortest: bool, as_printed: bool, has_commas: bool) -> str:
    written = number_text(value, shortest)
    if value is None or written == "nan":
        return ""
    if written is None:
        return text("a cell", str(value), False)
    if as_printed and is_float(value) and not shortest and "inf" not in written:
        # A double has no last printed place, and neither has a fraction.
        return ratio(*value.as_integer_ratio())
    if has_commas and "." in written:
        sign, digits, exponent = Decimal(written).as_tuple()
        return f"{'-' * sign}{''.join(str(digit) for digit in digits)}e{exponent}"
    return written
