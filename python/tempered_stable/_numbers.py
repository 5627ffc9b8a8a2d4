"""Python's numbers as the engine's exact text, and back."""

import math
import numbers
import sys
from decimal import Context, Decimal, InvalidOperation
from typing import Any

from ._errors import InputError, Refusal

# The constructor of Decimal never rounds, but the user's context might let it return NaN.
_STRICT = Context(traps=[InvalidOperation])


def loaded(module: str, name: str) -> Any:
    """A class for `isinstance`, without importing its module. Another thread may be doing so."""
    return getattr(sys.modules.get(module), name, ())


def is_float(value: object) -> bool:
    return isinstance(value, (float, loaded("numpy", "floating")))


def _integer(value: Any) -> str:
    # Unlike str(), Decimal has no limit on the number of digits.
    return str(Decimal(int(value)))


def ratio(numerator: int, denominator: int) -> str:
    return f"{_integer(numerator)}/{_integer(denominator)}"


def number_text(value: Any, shortest: bool) -> str | None:
    """A number's exact text, or `None` if it is no number. `shortest` is `inputs="decimal"`."""
    if is_float(value):
        if shortest or not math.isfinite(value):
            return repr(float(value)) if isinstance(value, float) else str(value)
        if float(value) == value:
            return str(Decimal.from_float(float(value)))
        return ratio(*value.as_integer_ratio())
    if isinstance(value, Decimal):
        return str(value)
    # NumPy counts a duration as an integer, though its unit is not a year.
    if isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "m":
        return None
    if isinstance(value, numbers.Integral):
        return _integer(value)
    if isinstance(value, numbers.Rational):
        return ratio(int(value.numerator), int(value.denominator))
    return None


def text(name: str, value: Any, shortest: bool) -> str:
    """The text of one value of the keyword `name`."""
    if isinstance(value, str):
        return str.__str__(value).encode(errors="replace").decode()
    if getattr(value, "shape", None) == () and not isinstance(value[()], type(value)):
        return text(name, value[()], shortest)
    written = number_text(value, shortest)
    if written is None:
        raise InputError(f"{name} must be a number or text, not {type(value).__name__}", name)
    return written


def decimal(written: str) -> Decimal:
    try:
        return Decimal(written, _STRICT)
    except InvalidOperation:
        message = f"the exponent of {written} is beyond the range of Decimal"
        raise Refusal(message, None, "unsupported") from None
