"""`table` and `check`."""

from collections.abc import Iterable, Mapping
from typing import Any

from ._arguments import Arguments
from ._command import Frame, Path, flags, frame, rows_of, type_doubles, type_results
from ._sources import Source
from ._values import Number, allowance


def table(
    source: Any,
    *,
    map: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **keywords: Any,
) -> Frame:
    """One value for each row of a file, a pandas frame or a list of dicts.

    An input among the keywords applies wherever its column is missing or its cell empty. `map`
    names an input's column, as in `{"strike": "X"}`, and `ignore` names columns to leave unread.

    The result has the source's index and columns, the inputs from keywords, and then `value`,
    `error_bound`, `status`, `method`, `backend` and `message`. A row with no value has the status
    `failed`, and raises nothing. Without pandas the result is a list of dicts.
    """
    rows = Source(source, map, ignore, decimal, encoding, sheet)
    return _tabulate("table", [], rows, Arguments.of(keywords))


def check(
    source: Any,
    *,
    column: str = "candidate",
    rtol: Number | None = None,
    atol: Number | None = None,
    ulps: int | None = None,
    as_printed: bool = False,
    junit: Path | None = None,
    map: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **keywords: Any,
) -> Frame:
    """Judges the numbers in `column` against true values.

    The tolerances are those of `assert_accurate`, and the rest is as in `table`. The result also
    has `abs_error`, `rel_error`, `correct_digits` and `verdict`: `pass`, `fail`, or `error` where
    there is no true value. `junit` names a file for a JUnit XML report.
    """
    words = flags(column=column, ulps=ulps, as_printed=bool(as_printed), junit=junit)
    words += flags(rtol=allowance("rtol", rtol), atol=allowance("atol", atol))
    rows = Source(source, map, ignore, decimal, encoding, sheet)
    return _tabulate("check", words, rows, Arguments.of(keywords))


def _tabulate(command: str, words: list[str], source: Source, arguments: Arguments) -> Frame:
    cells = source.cells(arguments.shortest, "--as-printed" in words)
    header, rows = rows_of(command, words + source.words(arguments), cells)
    dtypes = type_results(rows, str(arguments.options.backend).lower() == "f64")
    if command == "check":
        dtypes |= type_doubles(rows, "abs_error", "rel_error", "correct_digits")
        dtypes["verdict"] = "object"
    if source.is_file:
        return frame(header, rows, dtypes)

    # Rows in memory keep their own cells, and the inputs from keywords stay as they were given.
    names = source.names()
    added = header[len(names) :]
    given = {name: arguments.inputs[name] for name in added if name not in dtypes}
    dtypes |= dict.fromkeys(given, "object")
    rows = [{name: given.get(name, row[name]) for name in added} for row in rows]
    renamed = {name: _free_name(name, names) for name in names if name in added}
    if source.is_frame:
        results = frame(added, rows, dtypes).set_axis(source.rows.index)
        return source.rows.rename(columns=renamed).assign(**{name: results[name] for name in added})
    for own, row in zip(source.rows, rows, strict=True):
        row.update({renamed.get(name, name): own.get(name) for name in names})
    header = [renamed.get(name, name) for name in names] + added
    # Inferring a type would round the exact numbers in a column that also holds floats.
    dtypes = dict.fromkeys(header, "object") | dtypes
    return frame(header, [{name: row[name] for name in header} for row in rows], dtypes)


def _free_name(name: str, taken: list[Any]) -> str:
    while name in taken:
        name = f"input_{name}"
    return name
