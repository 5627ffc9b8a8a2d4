"""European option prices and distributions under tempered stable processes, to any digits.

>>> from tempered_stable import price
>>> price(model="cgmy", C=1, G=5, M=5, Y="0.5", spot=100, strike=100, rate="0.1", maturity=1,
...       digits=20).value
Decimal('19.812948843118736456')

Inputs are keyword arguments with the names of the columns. A `str`, `int`, `Decimal` or `Fraction`
is exact. A `float` is that very double, or with `inputs="decimal"` its shortest decimal.

The options are `digits`, `method`, `terms`, `backend`, `summation`, `tolerance` and `threads`.
"""

from ._diagnostics import compare, explain, series, sweep, validate
from ._errors import Error, InputError, InputWarning, Refusal
from ._law import Law, law
from ._native import VERSION
from ._results import Result, Results
from ._tables import check, table
from ._values import (
    assert_accurate,
    cdf,
    cumulant,
    expected_shortfall,
    log_cdf,
    log_pdf,
    log_sf,
    pdf,
    price,
    quantile,
    sf,
)

__version__ = VERSION

__all__ = [
    "Error",
    "InputError",
    "InputWarning",
    "Law",
    "Refusal",
    "Result",
    "Results",
    "assert_accurate",
    "cdf",
    "check",
    "compare",
    "cumulant",
    "expected_shortfall",
    "explain",
    "law",
    "log_cdf",
    "log_pdf",
    "log_sf",
    "pdf",
    "price",
    "quantile",
    "series",
    "sf",
    "sweep",
    "table",
    "validate",
]
