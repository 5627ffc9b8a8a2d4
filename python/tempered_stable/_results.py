"""What a computation returns."""

import math
import numbers
import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import (
    MAX_EMAX,
    MAX_PREC,
    MIN_EMIN,
    Context,
    Decimal,
    DivisionByZero,
    localcontext,
)
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._numbers import decimal, is_float

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._native import Values

Method = Callable[["Result", Any], Any]


def _operand(result: "Result", other: Any) -> tuple[Context, Decimal] | None:
    """The other number as a `Decimal`, and a context in which arithmetic on the two loses nothing that matters."""
    context = Context(prec=len(str(result)) + 40, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[DivisionByZero])
    if isinstance(other, Result):
        return context, other.value
    if is_float(other):
        return context, Decimal.from_float(float(other))
    if isinstance(other, numbers.Integral):
        return context, Decimal(int(other))
    if isinstance(other, Fraction):
        return context, context.divide(other.numerator, other.denominator)
    return (context, other) if isinstance(other, Decimal) else None


def _arithmetic(operation: Callable[[Any, Any], Any]) -> tuple[Method, Method]:
    """The operator and its reflection."""

    def apply(result: "Result", other: Any, order: int) -> Any:
        if (operand := _operand(result, other)) is None:
            return NotImplemented
        context, number = operand
        with localcontext(context):
            answer = operation(*(result.value, number)[::order])
        return float(answer) if is_float(other) else +answer

    return lambda result, other: apply(result, other, 1), lambda result, other: apply(result, other, -1)


def _comparison(operation: Callable[[Any, Any], bool]) -> Method:
    def compare(result: "Result", other: Any) -> Any:
        if (operand := _operand(result, other)) is None:
            return NotImplemented
        number = other if isinstance(other, Fraction) else operand[1]
        return not operand[1].is_nan() and operation(result.value, number)

    return compare


@numbers.Real.register
@dataclass(frozen=True, eq=False)
class Result:
    """One value. It prints as the program prints it, and `float()` gives the nearest double.

    `error_bound` bounds the distance from `value` to the truth. `status` says what that rests on:
    `proved`, `estimated`, or `partial` with `terms`. `message` is a caveat, or empty.

    It formats, rounds and compares as its `value` does. Arithmetic starts from all its digits, and
    gives a float with a float, and otherwise a `Decimal`. Neither has an error bound.
    """

    value: Decimal
    error_bound: Decimal
    status: str
    method: str
    backend: str
    message: str
    _text: str = field(repr=False)

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __pow__, __rpow__ = _arithmetic(operator.pow)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __eq__(self, other: object) -> Any:
        """Two results are equal if all their attributes are."""
        if isinstance(other, Result):
            return vars(self) | {"_text": ""} == vars(other) | {"_text": ""}
        return _comparison(operator.eq)(self, other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __neg__(self) -> "Result":
        text = self._text[1:] if self.value < 0 else f"-{self._text}"
        return replace(self, value=self.value.copy_negate(), _text=text) if self.value else self

    def __abs__(self) -> "Result":
        return -self if self.value < 0 else self

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return math.trunc(self.value)

    def __round__(self, places: int | None = None) -> Any:
        with localcontext(Context(prec=MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)):
            return round(self.value) if places is None else round(self.value, places)

    def __str__(self) -> str:
        return self._text

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else self._text

    def _mpmath_(self, *_: object) -> Any:
        """How mpmath converts a foreign number."""
        import mpmath

        return mpmath.mpf(self._text)


def single(values: "Values") -> Result:
    [(value, bound)] = values["texts"]
    status, method = values["labels"][values["codes"][0]]
    message = dict(values["messages"]).get(0, "")
    return Result(decimal(value), decimal(bound), status, method, values["backend"], message, value)


class Results:
    """An array of values. The attributes are those of `Result`, as arrays of the same shape.

    `value` and `error_bound` are doubles on the f64 backend, and `Decimal`s on the others. Where
    there is no value they are NaN, `status` is `failed` and `message` says why.
    """

    value: "NDArray[Any]"
    error_bound: "NDArray[Any]"
    backend: str

    def __init__(self, values: "Values", shape: tuple[int, ...]) -> None:
        import numpy

        self.backend = values["backend"]
        if self.backend == "f64":
            pairs = numpy.frombuffer(values["doubles"])
        else:
            texts = (text for pair in values["texts"] for text in pair)
            pairs = numpy.array([decimal(text or "NaN") for text in texts], object)
        self.value, self.error_bound = (pairs[start::2].reshape(shape).copy() for start in (0, 1))
        self._codes = numpy.frombuffer(values["codes"], numpy.uint8).reshape(shape)
        self._labels = numpy.array(values["labels"], object)
        self._messages = values["messages"]

    # Arrays of text cost as much as the fastest prices, so they are made on demand.
    @cached_property
    def status(self) -> "NDArray[Any]":
        return self._labels[self._codes, 0]

    @cached_property
    def method(self) -> "NDArray[Any]":
        return self._labels[self._codes, 1]

    @cached_property
    def message(self) -> "NDArray[Any]":
        import numpy

        messages = numpy.full(self._codes.shape, "", object)
        for index, message in self._messages:
            messages.flat[index] = message
        return messages

    def __len__(self) -> int:
        return len(self.value)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> "NDArray[Any]":
        return self.value.astype(dtype or self.value.dtype, copy=bool(copy))

    def __repr__(self) -> str:
        failed = int((self._codes == 0).sum())
        return f"Results(value={self.value!r}, backend={self.backend!r}, failed={failed})"
