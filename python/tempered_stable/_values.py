"""Single values and arrays of them, and the assertion for tests."""

from __future__ import annotations

import struct
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import Arguments, shows_keywords
from ._errors import InputError, InputWarning
from ._results import Result, Results, single

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import AnyKeywords, Number, ValueFunction

# The most failures of one assertion to show.
_SHOWN = 3


def _typed(function: Callable[..., Any]) -> ValueFunction:
    return shows_keywords(function)


def _evaluate(keywords: Mapping[str, Any], quantity: str | None = None) -> Result | Results:
    if quantity and str(keywords.get("quantity", quantity)) != quantity:
        raise InputError(f"quantity does not go with the function {quantity}", "quantity")
    arguments = Arguments.of({**keywords, "quantity": quantity} if quantity else keywords)
    batch = arguments.batch()
    if batch.shape:
        arguments.default_to_doubles()
    values = _native.evaluate(batch, arguments.options)
    for warning in values["warnings"]:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return Results(values, batch.shape) if batch.shape else single(values)


@_typed
def price(**keywords: Any) -> Result | Results:
    """A price, or with `quantity` a Greek or the implied volatility.

    It takes `model` and its parameters, `spot`, `strike` and `maturity`, and optionally `payoff`,
    `rate` and `dividend`. With `wrt`, the name of a parameter, it is the derivative in that; `pdf`,
    `cdf` and `sf` take `wrt` too. `let` computes inputs from others, as in `{"rate": "ln(1+rate)"}`.
    Arrays broadcast and give `Results`, in doubles unless `digits` or
    `backend` is given. Raises `InputError`, or for a single case `Refusal`.
    """
    return _evaluate(keywords)


@_typed
def pdf(**keywords: Any) -> Result | Results:
    """The density at `x` of the process at `maturity`, which defaults to 1. See `price`."""
    return _evaluate(keywords, "pdf")


@_typed
def cdf(**keywords: Any) -> Result | Results:
    """The probability that the process is at most `x`. See `pdf`."""
    return _evaluate(keywords, "cdf")


@_typed
def sf(**keywords: Any) -> Result | Results:
    """The probability that the process is above `x`. See `pdf`."""
    return _evaluate(keywords, "sf")


@_typed
def quantile(**keywords: Any) -> Result | Results:
    """The x at which `cdf` equals `probability`. See `pdf`."""
    return _evaluate(keywords, "quantile")


@_typed
def log_pdf(**keywords: Any) -> Result | Results:
    """The natural logarithm of the density. See `pdf`."""
    return _evaluate(keywords, "log-pdf")


@_typed
def log_cdf(**keywords: Any) -> Result | Results:
    """The natural logarithm of the cdf. See `pdf`."""
    return _evaluate(keywords, "log-cdf")


@_typed
def log_sf(**keywords: Any) -> Result | Results:
    """The natural logarithm of the sf. See `pdf`."""
    return _evaluate(keywords, "log-sf")


@_typed
def expected_shortfall(**keywords: Any) -> Result | Results:
    """Minus the mean of the process below its quantile at `probability`. See `pdf`."""
    return _evaluate(keywords, "expected-shortfall")


@_typed
def cumulant(**keywords: Any) -> Result | Results:
    """The cumulant of this `order`, from 1 to 100: the mean, the variance, and so on. See `pdf`."""
    return _evaluate(keywords, "cumulant")


@shows_keywords
def assert_accurate(
    candidate: Any,
    /,
    *,
    rtol: Number | None = None,
    atol: Number | None = None,
    ulps: int | None = None,
    as_printed: bool = False,
    **keywords: Unpack[AnyKeywords],
) -> None:
    """Asserts that a number, or each of an array, is certain to be near the true value of its case.

    It passes if |error| <= `atol` + `rtol` * |truth|; the defaults are 0 and 1e-9. Instead, `ulps`
    counts steps from the double nearest to the truth, and `as_printed` allows one unit in the last
    place of a `str` or a `Decimal`. The keywords are those of `price`.
    """
    __tracebackhide__ = True
    arguments = Arguments.of(keywords, rtol=rtol, atol=atol, ulps=ulps, as_printed=bool(as_printed))
    batch = arguments.batch(candidate=candidate)
    _, candidates = batch.columns.pop()
    if isinstance(candidate, float) and not arguments.shortest:
        candidates = struct.pack("d", candidate)
    if 0 in batch.shape:
        raise AssertionError("there is no candidate to judge")
    failures = _native.complaints(batch, arguments.options, candidates)
    if failures:
        lines = [
            f"the candidate{f' at {place}' if batch.shape else ''} {complaint}"
            for place, complaint in failures[:_SHOWN]
        ]
        lines += [f"and {len(failures) - _SHOWN} more"] if len(failures) > _SHOWN else []
        raise AssertionError("\n".join(lines))
