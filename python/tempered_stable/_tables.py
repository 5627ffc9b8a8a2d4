"""`table` and `check`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import Arguments, Path, shows_keywords
from ._frames import Frame, Table, typed
from ._progress import Callback, callback
from ._sources import Source, split

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import Number, TableKeywords


@shows_keywords
def table(source: Any, *, progress: bool | Callback = False, **keywords: Unpack[TableKeywords]) -> Frame:
    """One value for each row of a file, a pandas frame or a list of dicts.

    An input among the keywords applies wherever its column is missing or its cell empty. `map`
    names an input's column, as in `{"strike": "X"}`, and `ignore` names columns to leave unread.
    `let` computes inputs from columns, as in `{"maturity": "days(date, expiry)/365"}`. A frame's
    index is read like its columns. A note on standard error names the columns of numbers that no
    row reads, and with `strict=True` they are an error.

    The result has the source's index and columns, the inputs from keywords, and then `value`,
    `error_bound`, `status`, `method`, `backend` and `message`. A row with no value has the status
    `failed`, and raises nothing. Without pandas the result is a list of dicts.

    With `progress=True` the count of rows is shown on standard error. A function is called with the
    rows that are done and the rows in all, which is `None` where it is not known.
    """
    rows, arguments = Source(source), split(keywords)
    output = _native.table(rows.call(arguments), callback(progress))
    return _beside_source(typed(output, arguments.in_doubles), rows, arguments)


@shows_keywords
def check(
    source: Any,
    *,
    column: str = "candidate",
    rtol: Number | None = None,
    atol: Number | None = None,
    ulps: int | None = None,
    as_printed: bool = False,
    junit: Path | None = None,
    progress: bool | Callback = False,
    **keywords: Unpack[TableKeywords],
) -> Frame:
    """Judges the numbers in `column` against true values.

    The tolerances are those of `assert_accurate`, and the rest is as in `table`. The result also
    has `abs_error`, `rel_error`, `correct_digits` and `verdict`: `pass`, `fail`, or `error` where
    there is no true value. `junit` names a file for a JUnit XML report.
    """
    tolerance = {"rtol": rtol, "atol": atol, "ulps": ulps, "as_printed": bool(as_printed)}
    rows, arguments = Source(source), split(keywords, column=column, junit=junit, **tolerance)
    return _beside_source(typed(_native.check(rows.call(arguments), callback(progress))), rows, arguments)


def _beside_source(table: Table, source: Source, arguments: Arguments) -> Frame:
    """Rows in memory keep their own cells, and the inputs from keywords stay as they were given."""
    if source.is_file:
        return table.frame()
    names = source.names()
    added = table.header[len(names) + len(source.index_levels()) :]
    inputs = [name for name in added if name not in table.dtypes]
    given = {name: arguments.inputs[name] for name in inputs if name in arguments.inputs and name not in table.computed}
    dtypes = {**table.dtypes, **dict.fromkeys(inputs, "object")}
    rows = [{name: given.get(name, row[name]) for name in added} for row in table.rows]
    renamed = {name: _free_name(name, names) for name in names if name in added}
    if table.computed:
        # A column that a definition has replaced must not be read again beside it.
        set_aside = zip(names, table.header, strict=False)
        renamed |= {name: written for name, written in set_aside if written.startswith("input_")}
    if source.is_frame:
        results = Table(added, rows, dtypes).frame().set_axis(source.rows.index)
        return source.rows.rename(columns=renamed).assign(**{name: results[name] for name in added})
    own_rows = [{renamed.get(name, name): own.get(name) for name in names} for own in source.rows]
    header = [renamed.get(name, name) for name in names] + added
    # Inferring a type would round the exact numbers in a column that also holds floats.
    dtypes = dict.fromkeys(header, "object") | dtypes
    return Table(header, [own | row for own, row in zip(own_rows, rows, strict=True)], dtypes).frame()


def _free_name(name: str, taken: list[Any]) -> str:
    while name in taken:
        name = f"input_{name}"
    return name
