"""Single values and arrays of them, and the assertion for tests."""

import struct
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, overload

from . import _native
from ._arguments import Arguments, count
from ._errors import InputError, reword
from ._numbers import text
from ._results import Result, Results, single

Number = str | int | float | Decimal | Fraction

# The most failures of one assertion to show.
_SHOWN = 3


class _Function(Protocol):
    """Scalars give a `Result`. An array among the inputs gives `Results`."""

    @overload
    def __call__(self, **keywords: Number) -> Result: ...
    @overload
    def __call__(self, **keywords: Any) -> Any: ...


def _typed(function: Any) -> _Function:
    return function


def _evaluate(keywords: dict[str, Any], quantity: str | None = None) -> Result | Results:
    if quantity and str(keywords.setdefault("quantity", quantity)) != quantity:
        raise InputError(f"quantity does not go with the function {quantity}", "quantity")
    arguments = Arguments.of(keywords)
    batch, options = arguments.batch(), arguments.options
    if not batch.shape:
        return single(_native.evaluate(batch, options))
    if options.backend is None and options.digits is None:
        options = options._replace(backend="f64")
    return Results(_native.evaluate(batch, options), batch.shape)


@_typed
def price(**keywords: Any) -> Result | Results:
    """A price, or with `quantity` a Greek or the implied volatility.

    It takes `model` and its parameters, `spot`, `strike` and `maturity`, and optionally `payoff`,
    `rate` and `dividend`. With `wrt`, the name of a parameter, it is the derivative in that; `pdf`,
    `cdf` and `sf` take `wrt` too. Arrays broadcast and give `Results`, in doubles unless `digits` or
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


def allowance(name: str, value: Number | None) -> str | None:
    """A tolerance is its shortest decimal, so that 1e-9 means what it does on the command line."""
    return None if value is None else text(name, value, shortest=True)


def assert_accurate(
    candidate: Any,
    /,
    *,
    rtol: Number | None = None,
    atol: Number | None = None,
    ulps: int | None = None,
    as_printed: bool = False,
    **keywords: Any,
) -> None:
    """Asserts that a number, or each of an array, is certain to be near the true value of its case.

    It passes if |error| <= `atol` + `rtol` * |truth|; the defaults are 0 and 1e-9. Instead, `ulps`
    counts steps from the double nearest to the truth, and `as_printed` allows one unit in the last
    place of a `str` or a `Decimal`. The keywords are those of `price`.
    """
    __tracebackhide__ = True
    arguments = Arguments.of(keywords)
    if str(arguments.options.backend).lower() == "f64":
        message = "a verdict needs more digits than the backend f64 has"
        raise InputError(message, "backend", "invalid-option")
    batch = arguments.batch(candidate=candidate)
    _, candidates = batch.columns.pop()
    if isinstance(candidate, float) and not arguments.shortest:
        candidates = struct.pack("d", candidate)
    if 0 in batch.shape:
        raise AssertionError("there is no candidate to judge")
    steps = None if ulps is None else count("ulps", ulps, 0, 2**64 - 1)
    tolerance = (allowance("atol", atol), allowance("rtol", rtol), steps, bool(as_printed))
    failures = _native.complaints(batch, arguments.options, candidates, tolerance)
    if failures:
        lines = [
            f"the candidate{f' at {place}' if batch.shape else ''} {reword(complaint)}"
            for place, complaint in failures[:_SHOWN]
        ]
        lines += [f"and {len(failures) - _SHOWN} more"] if len(failures) > _SHOWN else []
        raise AssertionError("\n".join(lines))
