#!/usr/bin/env python3
"""Writes values that have a closed form, to 110 digits, from Arb's special functions.

    closed_forms.py > closed-forms.csv

None of them is an integral of the moment generating function.
"""

import csv
import sys
from collections.abc import Iterator

from arb_oracle import Row, ball, exact
from draw_family import COLUMNS
from flint import arb, ctx

DIGITS = 110
# A Poisson sum of this many terms leaves out far less than the last digit, for the means below.
TERMS = 300

Case = tuple[Row, arb]


def numbers(row: Row, names: str) -> list[arb]:
    return [ball(exact(row[name])) for name in names.split()]


def poisson(mean: arb, n: int) -> arb:
    return (-mean).exp() * mean**n / arb(n + 1).gamma()


def normal_cdf(x: arb) -> arb:
    return (-x / arb(2).sqrt()).erfc() / 2


def nig_density() -> Iterator[Case]:
    for maturity, x in (("1", "0.1"), ("1/365", "0"), ("0.25", "-3"), ("5", "40")):
        row = {"model": "nig", "alpha": "7.5", "beta": "-2.5", "delta": "0.3"}
        row |= {"quantity": "pdf", "maturity": maturity, "x": x}
        alpha, beta, delta, time, point = numbers(row, "alpha beta delta maturity x")
        scale = delta * time
        radius = (scale**2 + point**2).sqrt()
        factor = (scale * (alpha**2 - beta**2).sqrt() + beta * point).exp()
        yield row, alpha * scale / arb.pi() / radius * (alpha * radius).bessel_k(1) * factor


def merton_call() -> Iterator[Case]:
    for volatility, strike in (("0.2", "100"), ("0.01", "60"), ("0", "130"), ("0.15", "900")):
        row = {"model": "merton", "sigma": volatility, "intensity": "1.5", "jump_mean": "-0.1", "jump_std": "0.2"}
        row |= {"quantity": "price", "payoff": "call", "spot": "100", "strike": strike, "rate": "0.05", "maturity": "0.8"}
        sigma, intensity, mean, std = numbers(row, "sigma intensity jump_mean jump_std")
        spot, level, rate, time = numbers(row, "spot strike rate maturity")
        growth = (mean + std**2 / 2).exp()
        total = arb(0)
        for n in range(TERMS):
            forward = spot * ((rate - intensity * (growth - 1)) * time).exp() * growth**n
            spread = (sigma**2 * time + n * std**2).sqrt()
            if spread.is_zero():
                call = (forward - level).max(0)
            else:
                d = (forward / level).log() / spread
                call = forward * normal_cdf(d + spread / 2) - level * normal_cdf(d - spread / 2)
            total += poisson(intensity * time, n) * call
        yield row, (-rate * time).exp() * total


def levy_law() -> Iterator[Case]:
    for x in ("0.01", "1.3", "1e12"):
        row = {"model": "ts-plus", "alpha_p": "0.4", "beta_p": "0.5", "lambda_p": "0", "maturity": "1.5", "x": x}
        alpha, time, point = numbers(row, "alpha_p maturity x")
        ratio = arb.pi() * (alpha * time) ** 2 / point
        yield row | {"quantity": "pdf"}, (ratio / arb.pi()).sqrt() * (-ratio).exp() / point
        yield row | {"quantity": "cdf"}, ratio.sqrt().erfc()
        yield row | {"quantity": "sf"}, ratio.sqrt().erf()


def exponential_jumps() -> Iterator[Case]:
    """The density of a compound Poisson law with exponential jumps is a Bessel function."""
    for x in ("1e-40", "0.003", "0.7", "25"):
        row = {"model": "ts-plus", "alpha_p": "6", "beta_p": "-1", "lambda_p": "4", "maturity": "0.9"}
        row |= {"quantity": "pdf", "x": x}
        alpha, rate, time, point = numbers(row, "alpha_p lambda_p maturity x")
        bessel = (2 * (alpha * time * point).sqrt()).bessel_i(1)
        yield row, (-alpha * time / rate - rate * point).exp() * (alpha * time / point).sqrt() * bessel


def at_an_atom() -> Iterator[Case]:
    """With j jumps up and m down, X is a difference of Gamma laws, whose sign is a Beta law's tail."""
    for up, down in (("-1", "-1"), ("-0.3", "-2.5"), ("-1.5", "-2")):
        row = {"model": "ts", "alpha_p": "1.2", "beta_p": up, "lambda_p": "3", "alpha_m": "1.2", "beta_m": down}
        row |= {"lambda_m": "2", "maturity": "1", "x": "0"}
        alpha, beta_p, lambda_p, beta_m, lambda_m = numbers(row, "alpha_p beta_p lambda_p beta_m lambda_m")
        rises = alpha * (-beta_p).gamma() * lambda_p**beta_p
        falls = alpha * (-beta_m).gamma() * lambda_m**beta_m
        share = lambda_p / (lambda_p + lambda_m)
        cdf = (-rises).exp()
        density = alpha * (-rises - falls).exp() if up == "-1" else arb(0)
        for j in range(1, TERMS // 3):
            for m in range(1, TERMS // 3):
                a, b, weight = -beta_p * j, -beta_m * m, poisson(rises, j) * poisson(falls, m)
                cdf += weight * share.beta_lower(a, b, regularized=True)
                if up != "-0.3":
                    beta_density = share**a * (1 - share) ** b * (a + b - 1).gamma() / a.gamma() / b.gamma()
                    density += weight * beta_density * (lambda_p + lambda_m)
        yield row | {"quantity": "cdf"}, cdf
        yield row | {"quantity": "sf"}, 1 - cdf
        if up != "-0.3":
            yield row | {"quantity": "pdf"}, density


def main() -> None:
    ctx.prec = 1000
    rows = [
        row | {"group": kind.__name__.replace("_", "-"), "reference": value.str(DIGITS, radius=False)}
        for kind in (nig_density, merton_call, levy_law, exponential_jumps, at_an_atom)
        for row, value in kind()
    ]
    columns = [name for name in (*COLUMNS, "reference") if any(name in row for row in rows)]
    writer = csv.DictWriter(sys.stdout, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {"reference": row["reference"].replace("e+", "e")} for row in rows)


if __name__ == "__main__":
    main()
