"""Checks SciPy's `norminvgauss`, and the NIG, Kou and Merton prices of `fourier-option-pricer`,
against proved values. See docs/checking.md."""

import math
from functools import partial
from importlib.metadata import version
from itertools import product
from typing import Any

import foureng
import pandas as pd
from client_report import Case, Pricer, main
from scipy import stats

import tempered_stable as ts

MODELS: dict[str, Case] = {
    "NIG": {"model": "nig", "alpha": 15.0, "beta": -5.0, "delta": 0.5},
    "NIG, skewed": {"model": "nig", "alpha": 6.2, "beta": -3.9, "delta": 0.16},
    "Kou": {"model": "kou", "sigma": 0.16, "intensity": 1.0, "p_up": 0.4, "eta_p": 10.0, "eta_m": 5.0},
    "Kou, small sigma": {"model": "kou", "sigma": 0.02, "intensity": 3.0, "p_up": 0.2, "eta_p": 25.0, "eta_m": 10.0},
    "Merton": {"model": "merton", "sigma": 0.15, "intensity": 0.1, "jump_mean": -0.9, "jump_std": 0.45},
    "Merton, narrow": {"model": "merton", "sigma": 0.05, "intensity": 2.0, "jump_mean": -0.2, "jump_std": 0.02},
}
# Neither library states a tolerance. These are what a user of doubles might hope for.
PRICE_ATOL = 1e-6
SCIPY_RTOL = 1e-6


def parameters(case: Case) -> tuple[str, object]:
    """The model's name and parameters in `fourier-option-pricer`."""
    if case["model"] == "kou":
        names = ("sigma", "intensity", "p_up", "eta_p", "eta_m")
        return "kou", foureng.KouParams(*(case[name] for name in names))
    if case["model"] == "merton":
        names_of_merton = ("sigma", "intensity", "jump_mean", "jump_std")
        return "merton_jd", foureng.MertonJDParams(*(case[name] for name in names_of_merton))
    # Its NIG is a Brownian motion with the drift theta, on a clock with the variance rate nu.
    gamma = math.sqrt(case["alpha"] ** 2 - case["beta"] ** 2)
    variance = case["delta"] / gamma
    return "nig", foureng.NigParams(
        sigma=math.sqrt(variance), nu=1 / (case["delta"] * gamma), theta=case["beta"] * variance
    )


def price(method: str, case: Case) -> float:
    market = foureng.ForwardSpec(S0=case["spot"], r=case["rate"], q=case["dividend"], T=case["maturity"])
    model, law = parameters(case)
    side = 1 if case["payoff"] == "call" else -1
    return float(foureng.price_strip(model, method, [case["strike"]], market, law, cp=side)[0])


def quantile(law: Any, probability: float) -> float:
    """SciPy's quantile, or NaN where its search gives up."""
    try:
        return float(law.ppf(probability))
    except ValueError:
        return math.nan


def check_scipy() -> pd.DataFrame:
    """The verdicts on `norminvgauss(a, b, loc, scale)`, from its centre far into both tails."""
    location, scale = 0.125, 0.25
    rows = []
    for (a, b), quantity in product([(1.0, 0.5), (7.5, -2.5), (50.0, 10.0)], ["pdf", "cdf", "sf", "quantile"]):
        law = stats.norminvgauss(a, b, loc=location, scale=scale)
        case = {"model": "nig", "alpha": a / scale, "beta": b / scale, "delta": scale}
        case |= {"x_shift": location, "quantity": quantity}
        if quantity == "quantile":
            rows += [case | {"probability": p, "candidate": quantile(law, p)} for p in (1e-6, 0.01, 0.4, 0.99)]
        else:
            points = [law.mean() + deviations * law.std() for deviations in (-20, -8, -3, 0, 3, 8, 20)]
            rows += [case | {"x": x, "candidate": getattr(law, quantity)(x)} for x in points]
    return pd.DataFrame(ts.check(pd.DataFrame(rows), rtol=SCIPY_RTOL, digits=20))


def report_scipy() -> None:
    print(f"SciPy {version('scipy')}, norminvgauss")
    for quantity, rows in check_scipy().groupby("quantity", sort=False):
        passed, worst = rows["verdict"].eq("pass").sum(), rows["rel_error"].max()
        print(f"{quantity}: {passed} of {len(rows)} within {SCIPY_RTOL:g}; largest relative error {worst:.0e}")
    print()


PRICERS = [Pricer(method, partial(price, method), PRICE_ATOL) for method in ("cos_improved", "contour")]

if __name__ == "__main__":
    report_scipy()
    main(f"fourier-option-pricer {version('fourier-option-pricer')}", MODELS, PRICERS)
