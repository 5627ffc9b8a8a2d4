"""Python's numbers as the engine's exact text, and back."""

import math
import numbers
import sys
from decimal import Context, Decimal, InvalidOperation
from typing import Any

from ._errors import InputError, Refusal

# The constructor of Decimal never rounds, but the user's context might let it return NaN.
_STRICT = Context(traps=[InvalidOperation])
# Beyond this a number is far above 10^10000, or far below its reciprocal.
_MAX_BINARY_EXPONENT = 100_000
_YEARS = range(1970, 2100)


def loaded(module: str, name: str) -> Any:
    """A class for `isinstance`, without importing its module. Another thread may be doing so."""
    return getattr(sys.modules.get(module), name, ())


def is_float(value: object) -> bool:
    return isinstance(value, (float, loaded("numpy", "floating")))


def _integer(value: Any) -> str:
    # Unlike str(), Decimal has no limit on the number of digits.
    return str(Decimal(int(value)))


def ratio(numerator: int, denominator: int) -> str:
    written = f"{_integer(numerator)}/{_integer(denominator)}"
    # Without brackets, 3/2027 would be refused as a month.
    return f"({written})" if max(numerator, denominator) in _YEARS else written


def _binary_text(value: Any) -> str:
    """The exact text of a float of mpmath."""
    sign, mantissa, exponent, bits = (int(part) for part in value._mpf_)
    if not mantissa:
        return repr(float(value))
    if abs(exponent + bits) > _MAX_BINARY_EXPONENT:
        # The engine refuses such an exponent with its own message.
        return str(value)
    return ratio((-1) ** sign * mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def number_text(value: Any, shortest: bool) -> str | None:
    """A number's exact text, or `None` if it is no number. `shortest` is `inputs="decimal"`."""
    if is_float(value):
        if shortest or not math.isfinite(value):
            return repr(float(value)) if isinstance(value, float) else str(value)
        if float(value) == value:
            return str(Decimal.from_float(float(value)))
        return ratio(*value.as_integer_ratio())
    if isinstance(value, (Decimal, loaded("tempered_stable", "Result"))):
        return str(value)
    if hasattr(value, "_mpf_"):
        return _binary_text(value)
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
    has_no_axes = getattr(value, "shape", None) == () and not isinstance(value, loaded("numpy", "generic"))
    if has_no_axes and not isinstance(value[()], type(value)):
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
