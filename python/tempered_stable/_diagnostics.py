"""`explain`, `sweep`, `validate` and `compare`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._arguments import Arguments, is_array
from ._command import (
    Frame,
    Path,
    Row,
    flags,
    frame,
    rows_of,
    run,
    type_doubles,
    type_results,
)
from ._errors import InputError, reword
from ._native import INPUTS
from ._numbers import decimal as to_decimal
from ._numbers import text
from ._sources import Source


def explain(*, budget: float | None = None, **keywords: Any) -> dict[str, Any]:
    """For one case: which method and why, what cancels, and what f64 would get.

    The keys are those of `tempered explain --format json`. `value` and `error_bound` are `Decimal`s,
    or `None` if there is no value. A series is not summed if it would take over `budget` seconds.
    """
    report, notes = run("explain", flags(budget=budget) + Arguments.of(keywords).flags())
    if report is None:
        message = notes[-1].removeprefix("error: ")
        raise InputError(message, next((word for word in message.split() if word in INPUTS), None))
    for name in ("value", "error_bound"):
        report[name] = report[name] and to_decimal(report[name])
    return dict(report)


def sweep(*, budget: float | None = None, plot: Path | None = None, **keywords: Any) -> Frame:
    """What cancels along the one or two inputs that have several values: a row for each point.

    Several values are a list, an array or a range such as `"0.1:0.9:0.1"`. `budget` is the time
    in seconds for summing series, and `plot` names an SVG file to draw.
    """
    arguments = Arguments.of(keywords)
    header, rows = _grid("sweep", flags(budget=budget, plot=plot), arguments)
    dtypes = type_results(rows, str(arguments.options.backend).lower() == "f64")
    others = [name for name in header if name not in INPUTS and name not in dtypes]
    dtypes |= type_doubles(rows, *(name for name in others if not name.endswith("is_predicted")))
    return frame(header, rows, dtypes)


def compare(
    *,
    only: str | Sequence[str] | None = None,
    points: int | Sequence[int] | None = None,
    cutoff: float | None = None,
    step: float | None = None,
    damping: float | None = None,
    half_width: float | None = None,
    centre: float | None = None,
    budget: float | None = None,
    plot: Path | None = None,
    **keywords: Any,
) -> Frame:
    """The classical Fourier methods beside the true value: a row for each, with error and time.

    `only` names the methods to run, and `plot` an SVG file to draw. The settings from `points` to
    `centre` are those of `tempered compare`, and by default follow from the law.
    """
    words = flags(only=only, points=points, cutoff=cutoff, step=step, damping=damping)
    words += flags(half_width=half_width, centre=centre, budget=budget, plot=plot)
    header, rows = _grid("compare", words, Arguments.of(keywords))
    for row in rows:
        row["value"] = row["value"] and to_decimal(row["value"])
        row["message"] = reword(row["message"] or "")
    return frame(
        header, rows, type_doubles(rows, "abs_error", "rel_error", "seconds", "sum_seconds")
    )


def _grid(command: str, words: list[str], arguments: Arguments) -> tuple[list[str], list[Row]]:
    """The rows of every combination of the inputs, which come back as they were given."""
    header, rows = rows_of(command, words + arguments.flags())
    for name, value in arguments.inputs.items():
        values = value if is_array(value) else [value]
        given = {text(name, each, arguments.shortest): each for each in values}
        for row in rows:
            row[name] = given.get(row[name], row[name])
    return header, rows


def validate(
    source: Any = None,
    *,
    samples: int | None = None,
    seed: int | None = None,
    draw: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    summation: str | Sequence[str] | None = None,
    map: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **keywords: Any,
) -> Frame:
    """The f64 path against proved values, on a source as for `table` or on a seeded sample.

    There is a row for each region, method and summation. All is well if the column `broken_bounds`
    is 0 throughout. A broken bound, or a row that is left out, is also an `InputWarning`.
    """
    arguments, cells = Arguments.of(keywords), None
    words = flags(samples=samples, seed=seed, draw=draw, method=method, summation=summation)
    if source is None:
        words += arguments.flags()
    else:
        given = Source(source, map, ignore, decimal, encoding, sheet)
        words, cells = words + given.words(arguments), given.cells(arguments.shortest)
    header, rows = rows_of("validate", words, cells, ("warning: ", "error: ", "broken bound: "))
    figures = ("median_error", "worst_error", "median_bound", "worst_share_of_bound")
    return frame(header, rows, type_doubles(rows, *figures))
