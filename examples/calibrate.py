"""Calibrates four models to 75 calls on the S&P 500, with SciPy's least squares and our Jacobian.

It then proves the fitted prices, and plots them over the quotes. See docs/python.md.
"""

import argparse
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import tempered_stable as ts

QUOTES = Path(__file__).with_name("spx-2002.csv")
MARKET = {"spot": "1124.47", "rate": "0.019", "dividend": "0.012"}
DIGITS = 20
# What a quote counts as missed by, where the parameters give the asset no forward.
PENALTY = 1e3


@dataclass(frozen=True)
class Family:
    model: str
    # The start, the least and the greatest value of each parameter.
    parameters: Mapping[str, tuple[float, float, float]]


VG = {"sigma": (0.2, 0.01, 1), "theta": (-0.1, -1, 1), "nu": (0.5, 0.01, 5)}
FAMILIES = {
    "VG": Family("vg", VG),
    "CGMY": Family("cgmy", {"C": (0.1, 1e-4, 10), "G": (1, 1e-6, 50), "M": (8, 1.01, 100), "Y": (1, -1, 1.95)}),
    "NIG": Family("nig", {"alpha": (8, 0.1, 100), "beta": (-3, -100, 100), "delta": (0.2, 1e-3, 5)}),
    "VG, Sato": Family("vg", VG | {"sato": (0.5, 0.1, 1.5)}),
}


def read_quotes() -> pd.DataFrame:
    quotes = pd.read_csv(QUOTES, parse_dates=["date", "expiry"])
    return quotes.assign(days=(quotes["expiry"] - quotes["date"]).dt.days)


def prices(quotes: pd.DataFrame, model: str, parameters: dict[str, float], **more: Any) -> ts.Results:
    maturities = [f"{days}/365" for days in quotes["days"]]
    return ts.price(model=model, **parameters, **MARKET, strike=quotes["strike"], maturity=maturities, **more)


def fit(quotes: pd.DataFrame, family: Family) -> dict[str, float]:
    names = list(family.parameters)
    start, lows, highs = np.array(list(family.parameters.values())).T

    def errors(point: np.ndarray) -> np.ndarray:
        try:
            found = prices(quotes, family.model, dict(zip(names, point)), tolerance=1e-10)
        except ts.InputError:
            return np.full(len(quotes), PENALTY)
        return found.value - quotes["call"].to_numpy()

    def jacobian(point: np.ndarray) -> np.ndarray:
        # A column of names broadcasts against the quotes, and all the derivatives of a maturity share their nodes.
        wrt = [[name] for name in names]
        return prices(quotes, family.model, dict(zip(names, point)), wrt=wrt, tolerance=1e-8).value.T

    best = least_squares(errors, start, jacobian, bounds=(lows, highs), x_scale="jac")
    # Six digits fit as well, and are short enough to print in full.
    return {name: float(f"{value:.6g}") for name, value in zip(names, best.x)}


def plot(quotes: pd.DataFrame, errors: dict[str, float], path: Path) -> None:
    from matplotlib import pyplot, rc_context

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "calibration"}):
        figure, grid = pyplot.subplots(2, 2, figsize=(9, 7), sharex=True, sharey=True, layout="constrained")
        for axes, (name, error) in zip(grid.flat, errors.items()):
            for colour, (days, rows) in enumerate(quotes.groupby("days")):
                axes.plot(rows["strike"], rows["call"], "o", color=f"C{colour}", fillstyle="none", markersize=5)
                axes.plot(rows["strike"], rows[name], color=f"C{colour}", linewidth=1, label=f"{days} days")
            axes.set(title=f"{name}: root mean square error {error:.2f}", xlabel="strike", ylabel="call")
            axes.label_outer()
        grid[0, 1].legend(title="Circles are quotes", fontsize="small")
        figure.savefig(path, metadata={"Date": None, "Creator": None} if path.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("calibration.svg"))
    arguments = parser.parse_args()
    quotes, errors = read_quotes(), {}
    for name, family in FAMILIES.items():
        parameters = fit(quotes, family)
        proved = prices(quotes, family.model, parameters, inputs="decimal", digits=DIGITS)
        quotes[name] = proved.value.astype(float)
        errors[name] = math.sqrt(((quotes[name] - quotes["call"]) ** 2).mean())
        words = " ".join(f"{parameter}={value:g}" for parameter, value in parameters.items())
        count = (proved.status == "proved").sum()
        print(f"{name:<9} error {errors[name]:.4f}  {count} of {len(quotes)} prices proved  {words}")
    plot(quotes, errors, arguments.plot)


if __name__ == "__main__":
    main()
