"""The law of the process at one maturity, with the methods of a frozen SciPy distribution."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import Arguments, Options, as_array, shows_keywords
from ._errors import InputError, Refusal
from ._numbers import is_float, text
from ._results import Results, single

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import ScalarKeywords

# The digits of a value that doubles refuse. They are enough to round to the nearest double.
_RESCUE_DIGITS = 20
# A number that is made from cumulants starts with this many more digits, and gets more as it needs.
_GUARD_DIGITS = (10, 40, 400)
# The values at x = -inf and x = inf.
_LIMITS = {
    "pdf": (0.0, 0.0),
    "cdf": (0.0, 1.0),
    "sf": (1.0, 0.0),
    "log-pdf": (-math.inf, -math.inf),
    "log-cdf": (-math.inf, 0.0),
    "log-sf": (0.0, -math.inf),
}
# The refusal of a value that is proved to be far below every double.
_UNWRITABLE = "too near 0 to be written"
_NOT_OF_A_LAW = ("quantity", "wrt", "x", "probability", "order", "terms")


def _context(digits: int) -> Context:
    return Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


def _not_finite(value: object) -> float | None:
    """The value as a float, if it is an infinity or NaN."""
    if isinstance(value, Decimal):
        return None if value.is_finite() else float(value)
    return float(value) if is_float(value) and not math.isfinite(value) else None  # type: ignore[arg-type]


def _without_definitions(keywords: dict[str, Any]) -> dict[str, Any]:
    """The same keywords, with each input that `let` computes written out."""
    arguments = Arguments.of(keywords | {"quantity": "cumulant", "order": 1})
    inputs = dict(_native.inputs_of(arguments.batch(), arguments.options))
    options = {name: value for name, value in keywords.items() if name not in (*_native.INPUTS, "let")}
    return {name: value for name, value in inputs.items() if name not in _NOT_OF_A_LAW} | options


class Law:
    """The law of the process at one maturity. `law` makes one.

    Its methods take numbers or arrays. They return doubles, or `Decimal`s if the law has `digits`.
    As in SciPy, NaN gives NaN, and so does a probability outside [0, 1]. A value that does not exist
    raises `Refusal`.
    """

    def __init__(self, **keywords: Any) -> None:
        for name in _NOT_OF_A_LAW:
            if name in keywords:
                raise InputError(f"{name} is not an input of a law", name)
        arguments = Arguments.of(keywords)
        if arguments.batch().shape:
            raise InputError("a law takes one value for each input; make a law for each", None)
        self._given = keywords
        self._keywords = _without_definitions(keywords) if keywords.get("let") else keywords
        arguments = Arguments.of(self._keywords)
        arguments.default_to_doubles()
        self._options = arguments.options
        self._in_doubles = arguments.in_doubles
        # The cheapest quantity checks every input.
        self._cumulant(2, _RESCUE_DIGITS)

    def __repr__(self) -> str:
        return f"law({', '.join(f'{name}={value!r}' for name, value in self._given.items())})"

    def pdf(self, x: Any) -> Any:
        """The density."""
        return self._at_x("pdf", x)

    def logpdf(self, x: Any) -> Any:
        """The logarithm of the density."""
        return self._at_x("log-pdf", x)

    def cdf(self, x: Any) -> Any:
        """P(X <= x)."""
        return self._at_x("cdf", x)

    def logcdf(self, x: Any) -> Any:
        """The logarithm of `cdf`."""
        return self._at_x("log-cdf", x)

    def sf(self, x: Any) -> Any:
        """P(X > x)."""
        return self._at_x("sf", x)

    def logsf(self, x: Any) -> Any:
        """The logarithm of `sf`."""
        return self._at_x("log-sf", x)

    def ppf(self, q: Any) -> Any:
        """The least x at which `cdf` reaches q. For q = 0 or 1 it is an end of the `support`."""
        return self._inverse(q, is_upper=False)

    def isf(self, q: Any) -> Any:
        """`ppf` at 1 - q, which is formed exactly."""
        return self._inverse(q, is_upper=True)

    def median(self) -> Any:
        """`ppf` at 1/2."""
        return self.ppf(0.5)

    def interval(self, confidence: Any) -> tuple[Any, Any]:
        """The ends of the interval that has this probability, and equal tails outside it."""
        import numpy

        tail = (1 - numpy.asarray(confidence)) / 2
        return self.ppf(tail), self.isf(tail)

    def support(self) -> tuple[Any, Any]:
        """The ends of the least interval that holds X."""
        return self._end(-1), self._end(1)

    def mean(self) -> Any:
        """The mean, which may be infinite."""
        return self._from_cumulants([1], lambda context, mean: mean)

    def var(self) -> Any:
        """The variance, which may be infinite."""
        return self._from_cumulants([2], lambda context, variance: variance)

    def std(self) -> Any:
        """The standard deviation."""
        return self._from_cumulants([2], Context.sqrt)

    def stats(self, moments: str = "mv") -> Any:
        """Those of the mean, variance, skewness and excess kurtosis whose letters are in `moments`.

        They come in the order "mvsk". The last two are NaN if the variance is infinite.
        """
        if not moments or set(moments) - set("mvsk"):
            raise InputError(f"moments must be letters of 'mvsk', not {moments!r}", "moments")
        methods = {"m": self.mean, "v": self.var, "s": self._skewness, "k": self._kurtosis}
        values = tuple(method() for letter, method in methods.items() if letter in moments)
        return values if len(values) > 1 else values[0]

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random values: `ppf` of uniform numbers from a seed, a `Generator` or a `RandomState`."""
        import numpy

        is_legacy = isinstance(random_state, numpy.random.RandomState)
        source = random_state if is_legacy else numpy.random.default_rng(random_state)
        # Both give multiples of 2^-53 from 0 up, and 0 has no quantile.
        return self.ppf(numpy.maximum(source.random(size), 2.0**-54))

    def _skewness(self) -> Any:
        def skewness(context: Context, variance: Decimal, third: Decimal) -> Decimal:
            return context.divide(third, context.multiply(variance, context.sqrt(variance)))

        return self._from_cumulants([2, 3], skewness)

    def _kurtosis(self) -> Any:
        def kurtosis(context: Context, variance: Decimal, fourth: Decimal) -> Decimal:
            return context.divide(fourth, context.multiply(variance, variance))

        return self._from_cumulants([2, 4], kurtosis)

    def _number(self, value: float | Decimal) -> Any:
        return float(value) if self._in_doubles else Decimal(value)

    def _digits(self) -> int:
        return _RESCUE_DIGITS if self._in_doubles else int(self._keywords.get("digits") or _native.DEFAULT_DIGITS)

    def _with_digits(self, digits: int) -> Options:
        dropped = ("backend", "tolerance", "summation") if self._in_doubles else ()
        return {name: texts for name, texts in self._options.items() if name not in dropped} | {"digits": [str(digits)]}

    def _batch(self, **inputs: Any) -> Any:
        return Arguments.of(self._keywords | inputs).batch()

    def _cumulant(self, order: int, digits: int) -> Decimal:
        batch = self._batch(quantity="cumulant", order=order)
        return single(_native.evaluate(batch, self._with_digits(digits))).value

    def _from_cumulants(self, orders: list[int], formula: Callable[..., Decimal]) -> Any:
        """A product of small powers of cumulants, rounded once that rounding is certain."""
        final = _context(self._digits())
        for guard in _GUARD_DIGITS:
            fine = _context(final.prec + guard)
            value = formula(fine, *(self._cumulant(order, fine.prec) for order in orders))
            # A few roundings to the finer digits come to far less than this.
            slack = fine.scaleb(value, 3 - fine.prec)
            if not value.is_finite() or final.add(value, slack) == final.subtract(value, slack):
                break
        return self._number(final.plus(value))

    def _end(self, sign: int) -> Any:
        """The end of the support in one direction. It is finite only where X has no mass beyond 0."""
        plain = {name: value for name, value in self._keywords.items() if not name.startswith("x_")}
        beyond = Arguments.of(plain | {"quantity": "log-sf" if sign > 0 else "log-cdf", "x": sign})
        options = self._with_digits(self._digits())
        if single(_native.evaluate(beyond.batch(), self._with_digits(1))).value.is_finite():
            return self._number(sign * math.inf)
        if "x_mean" in self._keywords:
            # The end is x_mean less the mean of X, and so minus the mean of X - x_mean.
            mean = text("x_mean", self._keywords["x_mean"], beyond.shortest)
            location: dict[str, Any] = {"x_shift": f"-({mean})"}
        else:
            # The engine rounds x_shift for us, as the mean of a law that is moved there.
            location = {"model": "bs", "sigma": 1, "x_mean": self._keywords.get("x_shift", 0)}
            plain = {"inputs": beyond.reading}
        batch = Arguments.of(plain | location | {"quantity": "cumulant", "order": 1}).batch()
        end = single(_native.evaluate(batch, options)).value
        return self._number(end.copy_negate() if "x_shift" in location and end else end)

    def _at_x(self, quantity: str, x: Any) -> Any:
        below, above = _LIMITS[quantity]

        def special(value: Any) -> Any:
            double = _not_finite(value)
            if double is None:
                return None
            return self._number({-math.inf: below, math.inf: above}.get(double, math.nan))

        return self._map(quantity, "x", x, special, lambda values: values)

    def _inverse(self, q: Any, is_upper: bool) -> Any:
        def special(value: Any) -> Any:
            if isinstance(value, str):
                return None
            if _not_finite(value) is not None or not 0 <= value <= 1:
                return self._number(math.nan)
            return self._end(1 if (value == 1) != is_upper else -1) if value in (0, 1) else None

        def complements(values: Any) -> list[str]:
            shortest = self._keywords.get("inputs") == "decimal"
            return [f"1-({text('q', value, shortest)})" for value in values]

        return self._map("quantile", "probability", q, special, complements if is_upper else lambda values: values)

    def _map(
        self,
        quantity: str,
        name: str,
        argument: Any,
        special: Callable[[Any], Any],
        prepare: Callable[[Any], Any],
    ) -> Any:
        """The quantity at each element. `special` gives any value that needs no engine."""
        import numpy

        given = as_array(name, argument)
        if given.dtype.kind != "f":
            given = given.astype(object)
        flat = given.ravel()
        values = numpy.empty(flat.size, float if self._in_doubles else object)
        is_ordinary = numpy.zeros(flat.size, bool)
        if flat.dtype.kind == "f":
            is_ordinary = numpy.isfinite(flat) if name == "x" else (flat > 0) & (flat < 1)
        for index in numpy.flatnonzero(~is_ordinary):
            if (value := special(flat[index])) is None:
                is_ordinary[index] = True
            else:
                values[index] = value
        if is_ordinary.any():
            arguments = numpy.asarray(prepare(flat[is_ordinary]), object if flat.dtype == object else None)
            values[is_ordinary] = self._values(quantity, name, arguments)
        return values.reshape(given.shape)[()]

    def _values(self, quantity: str, name: str, arguments: Any) -> Any:
        """What doubles refuse, such as a density of 1e-400, is rounded from proved digits."""

        def results(arguments: Any, options: Any) -> Results:
            batch = self._batch(quantity=quantity, **{name: arguments})
            return Results(_native.evaluate(batch, options), batch.shape)

        found = results(arguments, self._options)
        values, is_refused = found.value, found.status == "failed"
        if self._in_doubles and is_refused.any():
            arguments = arguments[is_refused]
            found = results(arguments, self._with_digits(_RESCUE_DIGITS))
            is_zero = [_UNWRITABLE in message for message in found.message]
            found.value[is_zero] = 0
            values[is_refused] = found.value.astype(float)
            is_refused = found.status == "failed"
            is_refused[is_zero] = False
        if is_refused.any():
            argument, message = arguments[is_refused][0], found.message[is_refused][0]
            raise Refusal(f"at {name}={argument}: {message}", None, "unsupported")
        return values


@shows_keywords
def law(**keywords: Unpack[ScalarKeywords]) -> Law:
    """The law of the process at `maturity`, which defaults to 1, as SciPy would freeze it.

    It takes `model` and its parameters, and optionally `x_shift` or `x_mean` and the options of
    `price`. It needs NumPy.

    >>> nig = law(model="nig", alpha=2, beta=0, delta=8)
    >>> float(nig.cdf(0)), nig.std()
    (0.5, 2.0)
    """
    return Law(**keywords)
