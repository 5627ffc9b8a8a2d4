#!/usr/bin/env python3
"""Draws seeded cases from the whole domain, with its extremes, and writes them as CSV.

    pip install python-flint
    draw.py --seed 1 --count 1040 > mine.csv

`referee.py` then compares the program with the Arb oracle on them.
"""

import argparse
import csv
import math
import random
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

from arb_oracle import Row, ball, exact, sides
from flint import acb, arb, ctx

COLUMNS = (
    *("id", "group", "model", "alpha_p", "beta_p", "lambda_p", "alpha_m", "beta_m", "lambda_m"),
    *("beta", "C", "G", "M", "Y", "sigma", "theta", "nu", "quantity", "payoff", "spot", "strike"),
    *("rate", "dividend", "maturity", "x", "probability"),
)
MODELS = ("ts", "ts", "ts", "kobol", "cgmy", "cgmy", "bg", "vg", "ts-plus", "ts-minus")
PAYOFFS = ("call", "put", "cash-call", "cash-put", "asset-call", "asset-put")
QUANTITIES = (
    *("price",) * 6,
    *("delta", "gamma", "theta", "rho", "implied-vol"),
    *("pdf", "cdf", "sf", "quantile"),
)
LAW_QUANTITIES = ("pdf", "cdf", "sf", "quantile")


class Source(random.Random):
    def scale(self, low: float, high: float) -> str:
        """A number of three digits whose logarithm is uniform."""
        return f"{math.exp(self.uniform(math.log(low), math.log(high))):.3g}"

    def sign(self) -> int:
        return self.choice((-1, 1))


Draw = Callable[[Source], str]


def between(low: float, high: float) -> Draw:
    return lambda source: source.scale(low, high)


def one_of(*texts: str) -> Draw:
    return lambda source: source.choice(texts)


def any_beta(source: Source) -> str:
    return f"{source.uniform(0.01, 1.98):.{source.choice((2, 3))}f}"


class Regime(NamedTuple):
    """How each input is drawn. The defaults are ordinary."""

    models: tuple[str, ...] = MODELS
    alpha: Draw = between(0.02, 5)
    beta: Draw = any_beta
    lambda_p: Draw = between(1.2, 40)
    lambda_m: Draw = between(0.3, 40)
    nu: Draw = between(0.02, 1)
    maturity: Draw = between(0.02, 5)
    rate: Draw = one_of("0", "0.01", "0.03", "0.1", "-0.005")
    # The distance of x from the mean, in standard deviations.
    deviations: Draw = between(0.05, 4)
    # If set, x is drawn itself.
    x: Draw | None = None
    tail: Draw = between(1e-4, 0.5)


WITH_BETA = ("ts", "ts", "kobol", "cgmy", "ts-plus", "ts-minus")
SPECIAL_BETAS = one_of("0", "1e-12", "0.5", "1-1e-12", "1", "1+1e-12", "1.5", "1.999", "pi/7")
SHORT = one_of("1/8760", "1/8760", "1/365", "1/52", "1/525600")
REGIMES = {
    "ordinary": Regime(),
    "beta-0": Regime(WITH_BETA, beta=one_of("0", "1e-12", "1e-12", "1e-6", "1e-3", "1e-25")),
    "beta-1": Regime(WITH_BETA, beta=one_of("1", "1", "1-1e-12", "1+1e-12", "0.999", "1+1e-6")),
    "beta-2": Regime(WITH_BETA, between(1e-5, 0.05), one_of("1.999", "1.999", "1.99", "2-1e-6")),
    "mixed-betas": Regime(("ts",), beta=SPECIAL_BETAS, alpha=between(0.002, 1)),
    "x-0": Regime(x=one_of("0")),
    "x-tiny": Regime(x=one_of("1e-14", "-1e-14", "1e-14", "-1e-14", "1e-7", "-1e-30")),
    "short": Regime(maturity=SHORT, deviations=between(0.01, 100)),
    "long": Regime(maturity=one_of("10", "30", "50", "50")),
    "lambda-plus-1": Regime(lambda_p=one_of("1+1e-6", "1+1e-6", "1.001", "1+1e-10")),
    "lambda-minus-0": Regime(lambda_m=one_of("1e-6", "1e-6", "1e-3", "1e-9")),
    "large-shape": Regime(
        ("vg", "vg", "bg"),
        alpha=between(1e3, 1e5),
        lambda_p=between(200, 3000),
        lambda_m=between(200, 3000),
        nu=between(1e-5, 1e-3),
    ),
    "far-wings": Regime(
        lambda_p=between(10, 200),
        lambda_m=between(10, 200),
        deviations=between(20, 600),
        tail=one_of("1e-20", "1e-100", "1e-300", "1e-1000"),
    ),
    "tiny-alpha": Regime(alpha=between(1e-9, 1e-3), nu=between(3, 100)),
    "huge-alpha": Regime(alpha=between(20, 1e4), lambda_p=between(20, 500)),
    "huge-lambda": Regime(lambda_p=between(100, 1e6), lambda_m=between(100, 1e6)),
    "one-sided": Regime(("ts-plus", "ts-minus"), deviations=between(0.05, 20)),
    "small-beta": Regime(beta=lambda source: f"{source.uniform(0.05, 0.95):.2f}"),
    "wild-rates": Regime(rate=one_of("-0.2", "-0.03", "0.5", "2")),
    "all-at-once": Regime(
        alpha=between(1e-4, 100),
        beta=SPECIAL_BETAS,
        lambda_p=one_of("1+1e-6", "2", "50", "1e4"),
        lambda_m=one_of("1e-6", "1", "50", "1e4"),
        nu=between(1e-5, 2),
        maturity=one_of("1/8760", "1", "50"),
        deviations=between(1e-3, 50),
    ),
}


def model(source: Source, regime: Regime) -> Row:
    name = source.choice(regime.models)
    if name == "vg":
        while True:
            sigma, theta, nu = source.scale(0.05, 0.6), source.uniform(-0.5, 0.2), regime.nu(source)
            # A price needs lambda_p > 1.
            if (theta + float(sigma) ** 2 / 2) * float(nu) < 0.9:
                return {"model": name, "sigma": sigma, "theta": f"{theta:.3f}", "nu": nu}
    alpha, beta, up, down = regime.alpha, regime.beta, regime.lambda_p, regime.lambda_m
    plus, minus = {"alpha_p": alpha, "lambda_p": up}, {"alpha_m": alpha, "lambda_m": down}
    draws = {
        "ts": plus | minus | {"beta_p": beta, "beta_m": beta},
        "kobol": plus | minus | {"beta": beta},
        "cgmy": {"C": alpha, "G": down, "M": up, "Y": beta},
        "bg": plus | minus,
        "ts-plus": plus | {"beta_p": beta},
        "ts-minus": minus | {"beta_m": beta},
    }[name]
    return {"model": name} | {column: pick(source) for column, pick in draws.items()}


def moments(row: Row) -> tuple[arb, float, arb]:
    """The mean and standard deviation of X, and its cumulant at 1."""
    mean, variance, at_one = arb(0), arb(0), arb(0)
    for sign, side in zip((1, -1), sides(row), strict=True):
        if side is None:
            continue
        if side.is_limit and side.power == 1:
            mean -= sign * side.alpha * (side.lam.log() + 1)
        else:
            mean += sign * side.alpha * (1 - side.beta).gamma() * side.lam ** (side.beta - 1)
        variance += side.alpha * (2 - side.beta).gamma() * side.lam ** (side.beta - 2)
        at_one += side.curved(acb(sign), False).real + sign * side.slope
    maturity = ball(exact(row["maturity"]))
    return mean * maturity, math.sqrt(float(variance * maturity)), at_one * maturity


def written(number: arb, resolution: float) -> str:
    """The number, to within about `resolution`."""
    size = max(abs(float(number)), resolution)
    digits = max(3, math.ceil(math.log10(size / resolution)) + 1)
    return str(number.mid().str(digits, radius=False)).replace("e+", "e")


def case(source: Source, regime: Regime) -> Row:
    row = model(source, regime) | {"maturity": regime.maturity(source)}
    quantity = row["quantity"] = source.choice(QUANTITIES)
    mean, deviation, at_one = moments(row)
    if quantity == "quantile":
        return row | {"probability": source.choice(("", "1-")) + regime.tail(source)}

    # A tempering near 0 makes the deviation huge, although nearly all of the mass stays near.
    offset = source.sign() * float(regime.deviations(source)) * min(deviation, 3)
    centre = mean if abs(float(mean)) > 1e3 * deviation or deviation < 30 else arb(0)
    x_text = regime.x(source) if regime.x else written(centre + offset, abs(offset) / 100)
    if quantity in LAW_QUANTITIES:
        return row | {"x": x_text}

    row["payoff"] = source.choice(PAYOFFS[:2] if quantity == "implied-vol" else PAYOFFS)
    row |= {"spot": "100", "rate": regime.rate(source), "dividend": source.choice(("0", "0", "0.02"))}
    if x_text == "0" and row["model"] == "cgmy":
        # With G = M - 1 the cumulant vanishes at 1, which puts x exactly at 0.
        return row | {"G": f"{row['M']}-1", "strike": "100", "dividend": row["rate"]}
    carry = ball(exact(f"({row['rate']}-{row['dividend']})*({row['maturity']})"))
    log_strike = ball(exact(x_text)) + carry - at_one
    if abs(float(log_strike)) > 600:
        log_strike = arb(source.uniform(-600, 600))
    strike = 100 * log_strike.exp()
    resolution = max(abs(float(x_text)), 1e-32) if regime.x else min(1, abs(offset))
    return row | {"strike": written(strike, float(strike) * resolution / 100)}


def draw(seed: int, count: int) -> Iterator[Row]:
    """The regimes take turns, so that any first part of a draw has them all."""
    ctx.prec = 400
    source, names = Source(seed), list(REGIMES)
    for index in range(count):
        group = names[index % len(names)]
        yield {"id": str(index + 1), "group": group} | case(source, REGIMES[group])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1040)
    arguments = parser.parse_args()
    writer = csv.DictWriter(sys.stdout, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(draw(arguments.seed, arguments.count))


if __name__ == "__main__":
    main()
