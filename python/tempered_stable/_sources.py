"""The rows that a command reads: a file, a pandas frame, or dicts."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ._arguments import Arguments, is_array
from ._command import Cells, flags
from ._errors import InputError
from ._numbers import is_float, loaded, number_text, ratio, text


@dataclass
class Source:
    """Rows, with the options that say how they are read."""

    rows: Any
    map: Mapping[str, str] | None
    ignore: str | Iterable[str]
    decimal: str | None
    encoding: str | None
    sheet: str | None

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

    def words(self, arguments: Arguments) -> list[str]:
        """The last of a command's words: the arguments, the options for reading, and FILE."""
        for name, value in arguments.inputs.items():
            if is_array(value):
                message = f"with a table, {name} takes one value; put the others in a column"
                raise InputError(message, name)
        ignored = [self.ignore] if isinstance(self.ignore, str) else list(self.ignore)
        mapped = [f"{name}={column}" for name, column in (self.map or {}).items()]
        words = flags(map=mapped or None, ignore=ignored or None, decimal=self.decimal)
        words += flags(encoding=self.encoding, sheet=self.sheet)
        if not self.is_file:
            return [*arguments.flags(), *words, "--", "-"]
        # This raises the OSError that Python's users expect.
        os.stat(self.rows)
        path = os.fspath(self.rows)
        return [*arguments.flags(), *words, "--", "./-" if path == "-" else path]

    def cells(self, shortest: bool, as_printed: bool = False) -> Cells | None:
        """The header and the rows as text, unless they are in a file."""
        if self.is_file:
            return None
        names = self.names()
        if self.is_frame:
            columns = [_values(self.rows.iloc[:, index]) for index in range(len(names))]
        else:
            columns = [[row.get(name) for row in self.rows] for name in names]
        # Beside decimal commas, the point of a number could be taken to group its digits.
        has_commas = self.decimal is not None or any(
            isinstance(value, str) and "," in value for column in columns for value in column
        )
        texts = [[_cell(v, shortest, as_printed, has_commas) for v in column] for column in columns]
        rows = [[column[index] for column in texts] for index in range(len(self.rows))]
        # The reader would drop an empty last column that has no name.
        return [
            text("a column's name", str(name).strip() or "unnamed", False) for name in names
        ], rows


def _values(column: Any) -> list[Any]:
    values = zip(column.array, column.isna(), strict=True)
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
