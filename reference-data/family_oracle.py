#!/usr/bin/env python3
"""Independent values for the laws and quantities that arb_oracle.py lacks, on top of its integrator.

    family_oracle.py cases.csv --digits 50 > values.csv

It takes the plainest road on purpose: each cumulant as published, Sato's scaling by
substitution, and derivatives in a parameter or the maturity by central differences.
Exactly at an atom it integrates the rest of the law, and adds the atom. For a quantile or an
expected shortfall, start from x: see `shortfall_at`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import arb_oracle
from arb_oracle import Integral, Row, Side, ball, exact
from flint import acb, arb, ctx

Cumulant = Callable[[acb, bool], acb]


@dataclass
class Part:
    """A cumulant per unit time, curved(z) + slope z, analytic for low < Re z < high."""

    curved: Cumulant
    low: float = -math.inf
    high: float = math.inf
    slope: arb = field(default_factory=arb)


def number(row: Row, name: str, default: str = "") -> arb:
    return ball(exact(row.get(name) or default))


def brownian(sigma: arb) -> Part:
    return Part(lambda z, analytic: (sigma * z) ** 2 / 2)


def jumps(side: Side, sign: int) -> Part:
    end = sign * float(side.lam)
    low, high = (-math.inf, end) if sign > 0 else (end, math.inf)
    if side.lam == 0:
        side.origin = acb(0)
    return Part(lambda z, analytic: side.curved(sign * z, analytic), low, high, sign * side.slope)


def untempered(row: Row, suffix: str) -> Part:
    alpha, beta = number(row, "alpha" + suffix), number(row, "beta" + suffix)
    scale, sign = alpha * (-beta).gamma(), 1 if suffix == "_p" else -1
    low, high = (-math.inf, 0.0) if sign > 0 else (0.0, math.inf)
    if beta == 1:
        return Part(lambda z, analytic: -alpha * sign * z * (-sign * z).log(analytic=analytic), low, high)
    return Part(lambda z, analytic: scale * (-sign * z).pow(beta, analytic=analytic), low, high)


def normal_tempered_stable(row: Row) -> Part:
    alpha, beta, delta = (number(row, name) for name in ("alpha", "beta", "delta"))
    power = (number(row, "nu") if row["model"] == "nts" else arb(1)) / 2

    def root(z: acb, analytic: bool) -> acb:
        right, left = alpha - beta - z, alpha + beta + z
        return (power * (right.log(analytic=analytic) + left.log(analytic=analytic))).exp()

    origin = root(acb(0), False)
    return Part(
        lambda z, analytic: delta * (origin - root(z, analytic)),
        float(-alpha - beta),
        float(alpha - beta),
    )


def kou(row: Row) -> Part:
    rate, p, up, down = (number(row, name) for name in ("intensity", "p_up", "eta_p", "eta_m"))
    return Part(
        lambda z, analytic: rate * (p * up / (up - z) + (1 - p) * down / (down + z) - 1),
        -float(down),
        float(up),
    )


def merton(row: Row) -> Part:
    rate, mean, std = (number(row, name) for name in ("intensity", "jump_mean", "jump_std"))
    return Part(lambda z, analytic: rate * (mean * z + (std * z) ** 2 / 2).expm1())


def log_stable(row: Row) -> Part:
    alpha, sigma = number(row, "alpha"), number(row, "sigma")
    if alpha == 2:
        return brownian(sigma * arb(2).sqrt())
    scale = -(sigma**alpha) / (alpha / 2).cos_pi()
    return Part(lambda z, analytic: scale * z.pow(alpha, analytic=analytic), low=0.0)


def parts(row: Row) -> list[Part]:
    model = row["model"]
    named = {"nig": normal_tempered_stable, "nts": normal_tempered_stable, "fmls": log_stable}
    if model in ("bs", "kou", "merton"):
        found = [part(row) for name, part in (("kou", kou), ("merton", merton)) if name == model]
        return [*found, brownian(number(row, "sigma"))]
    if model in named:
        found = [named[model](row)]
    else:
        bare = [s for s in ("_p", "_m") if row.get("lambda" + s) == "0"]
        sides = arb_oracle.sides(row | {"lambda" + s: "1" for s in bare})
        found = [
            untempered(row, suffix) if suffix in bare else jumps(side, sign)
            for side, sign, suffix in zip(sides, (1, -1), ("_p", "_m"))
            if side
        ]
    return [*found, brownian(number(row, "diffusion", "0"))]


def law(row: Row) -> Part:
    """The cumulant of X, the process at the maturity."""
    found, t = parts(row), number(row, "maturity", "1")
    time, zoom = (arb(1), t ** number(row, "sato")) if row.get("sato") else (t, arb(1))
    return Part(
        lambda z, analytic: sum((part.curved(zoom * z, analytic) for part in found), acb(0)) * time,
        max(part.low for part in found) / float(zoom),
        min(part.high for part in found) / float(zoom),
        time * zoom * sum(part.slope for part in found),
    )


def curved_mean(row: Row) -> arb:
    """The mean of X less its law's slope, by a complex step, which needs no subtraction."""
    step = arb(2) ** -(2 * ctx.prec)
    with ctx.workprec(4 * ctx.prec):
        return law(row).curved(acb(0, step), False).imag / step


def jump_count(row: Row) -> arb | None:
    """The mean number of jumps, if the law has an atom: minus the cumulant's limit at i infinity."""
    if exact(row.get("diffusion") or "0") != 0:
        return None
    maturity = number(row, "maturity", "1")
    if row["model"] in ("kou", "merton"):
        return number(row, "intensity") * maturity if exact(row["sigma"]) == 0 else None
    if row["model"] not in ("ts", "kobol", "cgmy", "ts-plus", "ts-minus"):
        return None
    count = arb(0)
    for suffix, tempering in (("_p", "M"), ("_m", "G")):
        names = (("alpha" + suffix, "C"), ("beta" + suffix, "beta", "Y"), ("lambda" + suffix, tempering))
        alpha, beta, lam = (next((row[name] for name in own if row.get(name)), "") for own in names)
        if not alpha:
            continue
        index = ball(exact(beta))
        if not index < 0:
            return None
        count += ball(exact(alpha)) * (-index).gamma() * ball(exact(lam)) ** index
    return count * maturity


def count_at_atom(row: Row) -> arb | None:
    """The same, if x is exactly at the atom. For a contract, a ball around 0 is taken for that."""
    count = jump_count(row)
    if count is None or row.get("x_mean"):
        return None
    if row.get("x"):
        return count if exact(row["x"]) == exact(row.get("x_shift") or "0") else None
    carry = (number(row, "rate", "0") - number(row, "dividend", "0")) * number(row, "maturity")
    x = (number(row, "strike") / number(row, "spot")).log() - carry + law(row).curved(acb(1), False).real
    return count if x.contains(0) else None


def payoff_of_atom(row: Row) -> arb:
    """What the atom adds to a value that is taken exactly at it."""
    count = count_at_atom(row)
    payoff = row.get("payoff") if row["quantity"] == "price" else row["quantity"]
    if count is None or payoff not in ("cdf", "cash-put", "asset-put"):
        return arb(0)
    amount = number(row, "strike") if payoff == "asset-put" else arb(1)
    return amount * (-count - number(row, "rate", "0") * number(row, "maturity", "1")).exp()


def has_dips(row: Row) -> bool:
    """Whether the jumps are so alike in size that the integrand may die away and come back."""
    indices = (row.get(name) for name in ("beta_p", "beta_m", "Y") + ("beta",) * (row["model"] == "kobol"))
    return row["model"] == "merton" or any(index and ball(exact(index)) < -1 for index in indices)


def integral(row: Row) -> Integral:
    process, quantity = law(row), row.get("quantity") or "price"
    poles: tuple[float, ...]
    if quantity in ("pdf", "cdf", "sf", "put-on-x"):
        level, scale = number(row, "x") - process.slope - number(row, "x_shift", "0"), arb(1)
        if row.get("x_mean"):
            level = number(row, "x") - number(row, "x_mean") + curved_mean(row)
        above = {"pdf": None, "sf": True}.get(quantity, False)
        poles = {"pdf": (), "put-on-x": (0, 0)}.get(quantity, (0,))
        factors: dict[str, Callable[[acb], acb]] = {quantity: lambda z: acb(1)}
    else:
        spot, strike, t = (number(row, name) for name in ("spot", "strike", "maturity"))
        r, q = number(row, "rate", "0"), number(row, "dividend", "0")
        level = (strike / spot).log() - (r - q) * t + process.curved(acb(1), False).real
        kind, _, right = (row.get("payoff") or "call").rpartition("-")
        above = right == "call"
        poles = {"": (0, 1), "cash": (0,), "asset": (1,)}[kind]
        scale = (-r * t).exp() * (1 if kind == "cash" else strike)
        factors = {
            "price": lambda z: acb(1),
            "delta": lambda z: z / spot,
            "gamma": lambda z: z * (z - 1) / spot**2,
            "rho": lambda z: t * (z - 1),
        }
    low = max(poles) if above else process.low
    high = min(poles) if above is False else process.high
    count = count_at_atom(row)
    level = level if count is None else arb(0)

    def weight(z: acb, analytic: bool) -> acb:
        whole = factors[quantity](z) / math.prod(z - p for p in poles)
        if count is None:
            return whole
        # Far out the two terms cancel, by the size of the jumps' transform.
        with ctx.workprec(3 * ctx.prec):
            return -whole * (-law(row).curved(z, analytic) - (jump_count(row) or 0)).expm1()

    return Integral(
        exponent=lambda z, analytic: process.curved(z, analytic) - z * level,
        weight=weight,
        scale=scale * (-1) ** len(poles) if above is False else scale,
        low=low,
        high=high,
        poles=poles,
        is_zero=False,
        lookahead=2.0 if has_dips(row) else 0.0,
    )


def crossing(f: Integral) -> float:
    if math.isfinite(f.low) or math.isfinite(f.high):
        return arb_oracle.crossing(f)
    points = (math.sinh(n / 20) for n in range(-300, 301))
    return min(points, key=lambda c: float(f.exponent(acb(c), False).real))


def slope(row: Row, name: str, digits: int, witnesses: int) -> arb:
    # Next to beta = 1 the mean, and so x, is huge, and moves by about its square in beta.
    half = digits // 2 + 12 + 2 * round(math.log10(1 + abs(float(number(row, "x", "0")))))
    for guard in (15, 100, 400):
        ends = [
            value(row | {name: f"({row[name]}){sign}1e-{half}"}, digits + half + guard, witnesses)
            for sign in "+-"
        ]
        quotient = (ends[0] - ends[1]) * 10**half / 2
        if quotient.rel_accuracy_bits() > digits * 3.33 + 20:
            return quotient
    raise ArithmeticError(f"the derivative cannot be told from 0 in {row}")


def by_parity(row: Row, digits: int, witnesses: int) -> arb:
    """A price or tail whose own path would cross outside the strip, from its complement."""
    if row["quantity"] in ("cdf", "sf"):
        other = {"cdf": "sf", "sf": "cdf"}[row["quantity"]]
        complement = value(row | {"quantity": other}, digits + 30, witnesses)
        return 1 - complement
    if "put" not in row["payoff"]:
        raise ArithmeticError("the strip has no room for a call")
    call = value(row | {"payoff": row["payoff"].replace("put", "call")}, digits + 30, witnesses)
    t = number(row, "maturity")
    cash = (-number(row, "rate", "0") * t).exp()
    asset = number(row, "spot") * (-number(row, "dividend", "0") * t).exp()
    cash, asset = {
        "price": (cash, asset),
        "delta": (arb(0), asset / number(row, "spot")),
        "gamma": (arb(0), arb(0)),
        "rho": (-t * cash, arb(0)),
    }[row["quantity"]]
    return {
        "put": call - asset + number(row, "strike") * cash,
        "cash-put": cash - call,
        "asset-put": asset - call,
    }[row["payoff"]]


def value(row: Row, digits: int, witnesses: int = 2) -> arb:
    row = row | {"quantity": row.get("quantity") or "price"}
    if row.get("wrt"):
        return slope(row | {"wrt": ""}, row["wrt"], digits, witnesses)
    if row["quantity"] == "theta":
        return -slope(row | {"quantity": "price"}, "maturity", digits, witnesses)
    ctx.prec = 300
    f = integral(row)
    if f.low >= f.high:
        return by_parity(row, digits, witnesses)
    return arb_oracle.value(row, digits, witnesses, integral, crossing) + payoff_of_atom(row)


def shortfall_at(row: Row, digits: int) -> tuple[arb, arb]:
    """The probability whose quantile is the row's x, and the expected shortfall there."""
    probability = value(row | {"quantity": "cdf"}, digits + 10)
    put = value(row | {"quantity": "put-on-x"}, digits + 10)
    return probability, put / probability - number(row, "x")


if __name__ == "__main__":
    arb_oracle.main(value)
