"""What a computation returns."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._numbers import decimal

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._native import Values


@dataclass(frozen=True)
class Result:
    """One value. It prints as the program prints it, and `float()` gives the nearest double.

    `error_bound` bounds the distance from `value` to the truth. `status` says what that rests on:
    `proved`, `estimated`, or `partial` with `terms`. `message` is a caveat, or empty.
    """

    value: Decimal
    error_bound: Decimal
    status: str
    method: str
    backend: str
    message: str
    _text: str = field(repr=False, compare=False)

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        return self._text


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
