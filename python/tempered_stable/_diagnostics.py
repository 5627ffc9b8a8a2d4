"""`explain`, `series`, `sweep`, `validate` and `compare`."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import Arguments, Path, several, shows_keywords
from ._frames import Frame, Table, typed
from ._numbers import decimal, text
from ._progress import Callback, callback
from ._sources import Source, split

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import AnyKeywords, ScalarKeywords, ValidateKeywords


@shows_keywords
def explain(*, budget: float | None = None, **keywords: Unpack[ScalarKeywords]) -> dict[str, Any]:
    """For one case: which method and why, what cancels, and what f64 would get.

    The keys are those of `tempered explain --format json`. `value` and `error_bound` are `Decimal`s,
    or `None` if there is no value. A series is not summed if it would take over `budget` seconds.
    """
    report: dict[str, Any] = json.loads(_native.explain(Arguments.of(keywords, budget=budget).call()))
    return report | {name: report[name] and decimal(report[name]) for name in ("value", "error_bound")}


@shows_keywords
def series(**keywords: Unpack[ScalarKeywords]) -> Frame:
    """The residue series of one case: a row for its constant, for each cell, and for the remainder.

    A cell has its `row` and `column`. Each term has a `value` and a `partial_sum`, with their error
    bounds. The last partial sum is the value of the case, or with `terms` the paper's partial sum.
    """
    arguments = Arguments.of(keywords)
    table = typed(_native.series(arguments.call()), arguments.in_doubles)
    return table._replace(dtypes={**table.dtypes, "row": "Int64", "column": "Int64"}).frame()


@shows_keywords
def sweep(
    *,
    budget: float | None = None,
    plot: Path | None = None,
    progress: bool | Callback = False,
    **keywords: Unpack[AnyKeywords],
) -> Frame:
    """What cancels along the one or two inputs that have several values: a row for each point.

    Several values are a list, an array or a range such as `"0.1:0.9:0.1"`. `budget` is the time
    in seconds for summing series, and `plot` names an SVG file to draw.
    """
    arguments = Arguments.of(keywords, budget=budget, plot=plot)
    output = _native.sweep(arguments.call(), callback(progress))
    return _with_inputs_as_given(typed(output, arguments.in_doubles), arguments)


@shows_keywords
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
    **keywords: Unpack[AnyKeywords],
) -> Frame:
    """The classical Fourier methods beside the true value: a row for each, with error and time.

    `only` names the methods to run, and `plot` an SVG file to draw. The settings from `points` to
    `centre` are those of `tempered compare`, and by default follow from the law.
    """
    settings = {"cutoff": cutoff, "step": step, "damping": damping, "half_width": half_width, "centre": centre}
    arguments = Arguments.of(keywords, only=only, points=points, budget=budget, plot=plot, **settings)
    return _with_inputs_as_given(typed(_native.compare(arguments.call())), arguments)


def _with_inputs_as_given(table: Table, arguments: Arguments) -> Frame:
    for name, value in arguments.inputs.items():
        if name in table.computed:
            continue
        given = {text(name, each, arguments.shortest): each for each in several(name, value)}
        for row in table.rows:
            row[name] = given.get(row[name], row[name])
    return table.frame()


@shows_keywords
def validate(
    source: Any = None,
    *,
    samples: int | None = None,
    seed: int | None = None,
    draw: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    summation: str | Sequence[str] | None = None,
    progress: bool | Callback = False,
    **keywords: Unpack[ValidateKeywords],
) -> Frame:
    """The f64 path against proved values, on a source as for `table` or on a seeded sample.

    There is a row for each region, method and summation. All is well if the column `broken_bounds`
    is 0 throughout. A broken bound, or a row that is left out, is also an `InputWarning`.
    """
    arguments = split(keywords, samples=samples, seed=seed, draw=draw, method=method, summation=summation)
    call = arguments.call() if source is None else Source(source).call(arguments)
    return typed(_native.validate(call, callback(progress))).frame()
