"""Redraws the figure in which Agazzotti and Aguilar show how their three series converge.

For each truncation order it sums the paper's cells in doubles, and measures the error against a proved price.
"""

import argparse
import timeit
from pathlib import Path
from typing import Any

from matplotlib import pyplot, rc_context

import tempered_stable as ts

UP = {"alpha_p": "0.44", "lambda_p": "1.4"}
DOWN = {"alpha_m": "0.35", "lambda_m": "0.4"}
MARKET: dict[str, Any] = {"spot": 1, "rate": "0.02", "dividend": "0.05", "maturity": "1.2"}
CALLS: dict[str, dict[str, Any]] = {
    "two-sided": {"model": "ts", **UP, **DOWN, "beta_p": "0.1+e/10", "beta_m": "0.5-pi/100", "strike": "1.5"},
    "bilateral Gamma": {"model": "bg", **UP, **DOWN, "strike": "1.5"},
    "one-sided, at the strike 1": {"model": "ts-minus", **DOWN, "beta_m": "0.5-pi/100", "strike": 1},
}


def measure(call: dict[str, Any], order: int) -> tuple[float, float]:
    """The relative error of the paper's partial sum, and the seconds that it takes without the list of cells."""
    truth = ts.price(**call, **MARKET, digits=20)
    terms = ts.series(**call, **MARKET, terms=order, backend="f64")
    seconds = min(timeit.repeat(lambda: ts.price(**call, **MARKET, terms=order, backend="f64", threads=1), number=1))
    return abs(truth - terms["partial_sum"].iloc[-1]) / float(truth), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("convergence.svg"))
    parser.add_argument("--step", type=int, default=5, help="the distance between truncation orders")
    arguments = parser.parse_args()
    orders = range(arguments.step, 91, arguments.step)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "convergence"}):
        figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
        for name, call in CALLS.items():
            errors, seconds = zip(*(measure(call, order) for order in orders), strict=True)
            left.semilogy(orders, errors, ".:", label=name)
            right.semilogy(orders, seconds, ".-")
            print(f"{name}: {errors[-1]:.1e} at the order {orders[-1]}")
        left.set(xlabel="truncation order", ylabel="relative error")
        right.set(xlabel="truncation order", ylabel="seconds")
        figure.legend(handles=list(left.lines), loc="outside upper center", ncols=3)
        figure.savefig(arguments.plot, metadata={"Date": None, "Creator": None} if arguments.plot.suffix == ".svg" else None)


if __name__ == "__main__":
    main()
