"""Sorts keyword arguments into inputs and options, and broadcasts the inputs."""

import difflib
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._errors import InputError
from ._native import INPUTS
from ._numbers import text


class Options(NamedTuple):
    digits: int | None = None
    method: str | None = None
    terms: int | None = None
    backend: str | None = None
    summation: str | None = None
    tolerance: float | None = None
    threads: int | None = None
    mpfr_functions: bool | None = None


class Batch(NamedTuple):
    """Each input as one value or as a flat array of them. Bytes are doubles."""

    columns: list[tuple[str, bytes | list[str]]]
    shape: tuple[int, ...]
    round_to_double: bool


_KEYWORDS = frozenset([*INPUTS, *Options._fields, "inputs"])
_COUNTS = {"digits": (0, 2**32 - 1), "terms": (0, 2**32 - 1), "threads": (1, 1024)}


def bad_option(name: str, rule: str, value: object) -> InputError:
    return InputError(f"{name} must be {rule}, not {value!r}", name, "invalid-option")


def count(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise bad_option(name, "an integer", value)
    if not least <= int(value) <= most:
        raise bad_option(name, "positive" if int(value) < least else f"at most {most}", value)
    return int(value)


def _option(name: str, value: Any) -> Any:
    if name in _COUNTS:
        return count(name, value, *_COUNTS[name])
    if name == "tolerance":
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            raise bad_option(name, "a number", value) from None
    if name == "mpfr_functions":
        if not isinstance(value, bool):
            raise bad_option(name, "True or False", value)
        return value or None
    if not isinstance(value, str):
        raise bad_option(name, "a name", value)
    return value


def is_array(value: object) -> bool:
    if isinstance(value, (str, bytes, bytearray, int, float)):
        return False
    return isinstance(value, Sequence) or getattr(value, "ndim", 0) > 0


@dataclass
class Arguments:
    inputs: dict[str, Any]
    options: Options
    # "decimal" reads a float as its shortest decimal, and "f64" rounds every number to a double.
    reading: str | None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Arguments":
        """An option that is `None` has its default. An input may not be, as it may be a lost value."""
        for name in keywords.keys() - _KEYWORDS:
            same = [known for known in _KEYWORDS if known.lower() == name.lower()]
            near = same or difflib.get_close_matches(name, _KEYWORDS, 1)
            hint = f"did you mean {near[0]}?" if near else f"the inputs are {', '.join(INPUTS)}"
            raise InputError(f"{name} is not an input or an option; {hint}", name)
        reading = keywords.get("inputs")
        if reading not in (None, "decimal", "f64"):
            raise bad_option("inputs", "'decimal' or 'f64'", reading)
        given = {name: keywords.get(name) for name in Options._fields}
        options = {name: _option(name, value) for name, value in given.items() if value is not None}
        if "digits" in options and "tolerance" in options:
            raise InputError("give digits or tolerance, not both", "tolerance", "invalid-option")
        inputs = {name: keywords[name] for name in INPUTS if name in keywords}
        return cls(inputs, Options(**options), reading)

    @property
    def shortest(self) -> bool:
        return self.reading == "decimal"

    def batch(self, **more: Any) -> Batch:
        """The inputs, and then `more`, broadcast against each other."""
        values = self.inputs | more
        arrays = {name: _array(name, value) for name, value in values.items() if is_array(value)}
        shape = _shape(arrays)
        columns = [
            (name, self._column(name, arrays[name], shape))
            if name in arrays
            else (name, [text(name, value, self.shortest)])
            for name, value in values.items()
        ]
        return Batch(columns, shape, self.reading == "f64")

    def _column(self, name: str, array: Any, shape: tuple[int, ...]) -> bytes | list[str]:
        import numpy

        kind, size = array.dtype.kind, array.dtype.itemsize
        if kind in "iu":
            are_doubles = bool(((array >= -(2**53)) & (array <= 2**53)).all())
        else:
            are_doubles = kind == "f" and size <= 8 and not self.shortest
        if are_doubles:
            return numpy.broadcast_to(array.astype(float, copy=False), shape).tobytes()
        texts = numpy.array([text(name, value, self.shortest) for value in array.flat], object)
        return list(numpy.broadcast_to(texts.reshape(array.shape), shape).flat)

    def flags(self) -> list[str]:
        """The arguments as the program's flags."""
        words = ["--inputs=f64"] if self.reading == "f64" else []
        for name, value in self.inputs.items():
            words += [flag(name, text(name, each, self.shortest)) for each in several(name, value)]
        options = self.options._asdict().items()
        return words + [flag(name, value) for name, value in options if value is not None]


def flag(name: str, value: object) -> str:
    """One flag of the program. `True` gives a switch."""
    switch = f"--{name.replace('_', '-')}"
    return switch if value is True else f"{switch}={value}"


def several(name: str, value: Any) -> Iterable[Any]:
    """The values of a keyword that takes one or several."""
    if not is_array(value):
        return [value]
    if len(value) == 0:
        raise InputError(f"{name} has no values", name)
    return list(value)


def _array(name: str, value: Any) -> Any:
    try:
        import numpy
    except ImportError:
        raise InputError(f"{name} has several values, which needs NumPy", name) from None
    if numpy.ma.is_masked(value):
        raise InputError(f"{name} has masked elements, which have no value", name)
    # NumPy would give a list's items one type, and so round some of them.
    is_mixed = isinstance(value, Sequence) and any(type(item) is not float for item in value)
    try:
        return numpy.asarray(value, object if is_mixed else None)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}", name) from None


def _shape(arrays: Mapping[str, Any]) -> tuple[int, ...]:
    shape: tuple[int, ...] = ()
    for name, array in arrays.items():
        import numpy

        try:
            shape = numpy.broadcast_shapes(shape, array.shape)
        except ValueError:
            message = f"{name} has the shape {array.shape}, which does not broadcast with {shape}"
            raise InputError(message, name) from None
    return shape
