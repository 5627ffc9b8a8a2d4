"""Sorts keyword arguments into inputs and options, and broadcasts the inputs."""

import difflib
import inspect
import numbers
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ._errors import InputError
from ._native import INPUTS
from ._numbers import loaded, text

Function = TypeVar("Function", bound=Callable[..., Any])
Path = str | os.PathLike[str]
# The texts of each option.
Options = dict[str, list[str]]

OPTIONS = ("digits", "method", "terms", "backend", "summation", "tolerance", "mpfr_functions", "threads")
FILE_OPTIONS = ("map", "ignore", "strict", "decimal", "encoding", "sheet")
_KEYWORDS = (*INPUTS, *OPTIONS, "inputs", "let", "dates")


class Batch(NamedTuple):
    """Each input as one value or as a flat array of them. Bytes are doubles."""

    columns: list[tuple[str, bytes | list[str]]]
    shape: tuple[int, ...]
    round_to_double: bool


class Call(NamedTuple):
    """The arguments of a task. A source is a path, or a header and its rows."""

    inputs: list[tuple[str, list[str]]]
    options: Options
    round_to_double: bool
    source: str | tuple[list[str], list[list[str]]] | None


def shows_keywords(function: Function) -> Function:
    """Spells out a function's `**keywords` for `help`, notebooks and `inspect.signature`."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    keywords = (*_KEYWORDS, *FILE_OPTIONS) if "source" in signature.parameters else _KEYWORDS
    names = (name for name in keywords if name not in signature.parameters)
    more = (inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=...) for name in names)
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *more])
    return function


def _option_text(name: str, value: Any) -> str:
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, bool) and name in ("mpfr_functions", "as_printed", "strict"):
        return str(value).lower()
    # These two are exact, and the other real options are doubles.
    is_exact = name in ("atol", "rtol") or isinstance(value, (numbers.Integral, str))
    return text(name, float(value) if hasattr(value, "__float__") and not is_exact else value, shortest=True)


def option_texts(options: Mapping[str, Any]) -> Options:
    """An option that is `None` is left out."""
    given = {name: value for name, value in options.items() if value is not None}
    return {name: [_option_text(name, each) for each in several(name, value)] for name, value in given.items()}


def _definitions(let: Any, shortest: bool) -> list[str] | None:
    """Each entry of `let` as NAME=EXPRESSION."""
    if let is not None and not isinstance(let, Mapping):
        raise InputError('let must be a dict, such as {"rate": "ln(1+rate)"}', "let", "invalid-option")
    entries = (let or {}).items()
    return [f"`{str(name).strip().strip('`')}`={text('let', value, shortest)}" for name, value in entries] or None


def is_array(value: object) -> bool:
    if isinstance(value, (str, bytes, bytearray, int, float)):
        return False
    kinds = (Sequence, loaded("pyarrow", "Array"), loaded("pyarrow", "ChunkedArray"))
    return isinstance(value, kinds) or getattr(value, "ndim", 0) > 0


@dataclass
class Arguments:
    inputs: dict[str, Any]
    options: Options
    # "decimal" reads a float as its shortest decimal, and "f64" rounds every number to a double.
    reading: str | None

    @classmethod
    def of(cls, keywords: Mapping[str, Any], **own_options: Any) -> "Arguments":
        """An option that is `None` has its default. An input may not be, as it may be a lost value."""
        for name in keywords.keys() - _KEYWORDS:
            known = [*_KEYWORDS, *own_options]
            near = [other for other in known if other.lower() == name.lower()] or difflib.get_close_matches(name, known, 1)
            hint = f"did you mean {near[0]}?" if near else f"the inputs are {', '.join(INPUTS)}"
            hint += ". A name of your own goes in let" if keywords.get("let") else ""
            raise InputError(f"{name} is not an input or an option; {hint}", name)
        reading = keywords.get("inputs")
        if reading not in (None, "decimal", "f64"):
            raise InputError(f"inputs must be 'decimal' or 'f64', not {reading!r}", "inputs", "invalid-option")
        terms = {"let": _definitions(keywords.get("let"), reading == "decimal"), "dates": keywords.get("dates")}
        options = option_texts({name: keywords.get(name) for name in OPTIONS} | terms | own_options)
        return cls({name: keywords[name] for name in INPUTS if name in keywords}, options, reading)

    @property
    def in_doubles(self) -> bool:
        return [name.lower() for name in self.options.get("backend", ())] == ["f64"]

    def default_to_doubles(self) -> None:
        if not self.options.keys() & {"backend", "digits"}:
            self.options["backend"] = ["f64"]

    @property
    def shortest(self) -> bool:
        return self.reading == "decimal"

    def batch(self, **more: Any) -> Batch:
        """The inputs, and then `more`, broadcast against each other."""
        values = self.inputs | more
        arrays = {name: as_array(name, value) for name, value in values.items() if is_array(value)}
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

    def call(self, source: Any = None) -> Call:
        """The arguments of a task, in which an input may have several values."""
        inputs = [
            (name, [text(name, each, self.shortest) for each in several(name, value)])
            for name, value in self.inputs.items()
        ]
        return Call(inputs, self.options, self.reading == "f64", source)


def several(name: str, value: Any) -> Iterable[Any]:
    """The values of a keyword that takes one or several."""
    if not is_array(value):
        return [value]
    if "numpy" in sys.modules:
        _refuse_masked(name, value)
    if len(value) == 0:
        raise InputError(f"{name} has no values", name)
    return list(unwidened(value))


def unwidened(values: Any) -> Any:
    """An array whose floats have the type in which they are stored.

    Arrow's and categorical float32 give doubles one by one, whose shortest decimals are not the user's.
    """
    dtype = getattr(values, "dtype", None)
    stored = getattr(getattr(dtype, "categories", None), "dtype", dtype)
    stored = getattr(stored, "numpy_dtype", stored)
    if getattr(stored, "kind", "") == "f" and getattr(stored, "itemsize", 8) < 8 and hasattr(values, "to_numpy"):
        import numpy

        return numpy.asarray(values.astype("float64")).astype(stored)
    if isinstance(values, (loaded("pyarrow", "Array"), loaded("pyarrow", "ChunkedArray"))):
        return values.to_numpy(zero_copy_only=False)
    return values


def _refuse_masked(name: str, value: Any) -> None:
    """Refuses a masked element, in the array or in any array within the list."""
    import numpy

    if isinstance(value, (list, tuple)):
        for item in value:
            if type(item) is not float:
                _refuse_masked(name, item)
    elif numpy.ma.is_masked(value):
        raise InputError(f"{name} has masked elements, which have no value", name)


def as_array(name: str, value: Any) -> Any:
    """The values as a NumPy array, with none of them rounded or unmasked."""
    try:
        import numpy
    except ImportError:
        raise InputError(f"{name} has several values, which needs NumPy", name) from None
    _refuse_masked(name, value)
    # NumPy would give a list's items one type, and so round some of them.
    is_mixed = isinstance(value, Sequence) and any(type(item) is not float for item in value)
    try:
        return numpy.asarray(_as_scalars(value), object) if is_mixed else numpy.asarray(unwidened(value))
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}", name) from None


def _as_scalars(value: Any) -> Any:
    """Nested lists of scalars. NumPy would widen the floats of an array within a list."""
    return [_as_scalars(item) for item in unwidened(value)] if is_array(value) else value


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
