"""The keywords of the package's functions, for editors and type checkers. Nothing here exists at run time."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, Literal, Protocol, TypeAlias, TypeVar, overload

from typing_extensions import Never, TypedDict, Unpack

from ._results import Result, Results

class _Mpf(Protocol):
    @property
    def _mpf_(self) -> Any: ...

class _NumpyScalar(Protocol):
    @property
    def shape(self) -> tuple[()]: ...
    # An array has no hash.
    def __hash__(self) -> int: ...

class _Array(Protocol):
    def __array__(self) -> Any: ...

Number: TypeAlias = str | int | float | Decimal | Fraction | Result | _Mpf | _NumpyScalar
# What an input may be besides one value, and what an option may be besides its own type.
_More = TypeVar("_More")
_Other = TypeVar("_Other")

class _Inputs(TypedDict, Generic[_More], total=False):
    model: str | _More
    quantity: str | _More
    wrt: str | _More
    payoff: str | _More
    alpha_p: Number | _More
    beta_p: Number | _More
    lambda_p: Number | _More
    alpha_m: Number | _More
    beta_m: Number | _More
    lambda_m: Number | _More
    beta: Number | _More
    C: Number | _More
    G: Number | _More
    M: Number | _More
    Y: Number | _More
    sigma: Number | _More
    theta: Number | _More
    nu: Number | _More
    spot: Number | _More
    strike: Number | _More
    rate: Number | _More
    dividend: Number | _More
    maturity: Number | _More
    x: Number | _More
    probability: Number | _More
    diffusion: Number | _More
    alpha: Number | _More
    delta: Number | _More
    intensity: Number | _More
    jump_mean: Number | _More
    jump_std: Number | _More
    p_up: Number | _More
    eta_p: Number | _More
    eta_m: Number | _More
    sato: Number | _More
    x_shift: Number | _More
    x_mean: Number | _More
    order: Number | _More

class _CommonOptions(TypedDict, Generic[_Other], total=False):
    backend: str | None | _Other
    tolerance: float | None | _Other
    threads: int | None | _Other
    inputs: Literal["decimal", "f64"] | None | _Other
    let: Mapping[str, Number] | None | _Other
    dates: Literal["dmy", "mdy"] | None | _Other

class _Keywords(_Inputs[_More], _CommonOptions[_Other], Generic[_More, _Other], total=False):
    digits: int | None | _Other
    method: str | None | _Other
    terms: int | None | _Other
    summation: str | None | _Other
    mpfr_functions: bool | None | _Other

class _FileOptions(TypedDict, total=False):
    map: Mapping[str, str] | None
    ignore: str | Iterable[str]
    strict: bool
    decimal: str | None
    encoding: str | None
    sheet: str | None

class ScalarKeywords(_Keywords[Never, Never]): ...
class AnyKeywords(_Keywords[Sequence[Any] | _Array, Never]): ...
class TableKeywords(ScalarKeywords, _FileOptions): ...
class ValidateKeywords(_Inputs[Never], _CommonOptions[Never], _FileOptions): ...
class _UncheckedKeywords(_Keywords[object, object]): ...

class ValueFunction(Protocol):
    """Scalars give a `Result`, and an array among the inputs gives `Results`."""

    @overload
    def __call__(self, **keywords: Unpack[ScalarKeywords]) -> Result: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, **keywords: Unpack[AnyKeywords]) -> Results: ...
    # Only a call with `**some_dict` can supply this argument. Such a dict often has the type dict[str, object].
    @overload
    def __call__(self, *, _from_a_dict: object, **keywords: Unpack[_UncheckedKeywords]) -> Any: ...
