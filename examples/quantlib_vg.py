"""Checks QuantLib's two Variance Gamma engines against proved values. See docs/checking.md."""

from functools import partial
from typing import Any

import QuantLib as ql
from client_report import Case, Pricer, main

MODELS = {
    name: {"model": "vg", "sigma": sigma, "theta": theta, "nu": nu}
    for name, (sigma, theta, nu) in {
        # The first two are in QuantLib's test suite.
        "nu=0.01": (0.15, -0.5, 0.01),
        "nu=0.05": (0.2, -0.5, 0.05),
        "nu=0.2": (0.12, -0.14, 0.2),
        "nu=0.5": (0.25, -0.2, 0.5),
        "nu=1.5": (0.3, -0.1, 1.5),
    }.items()
}


def price(kind: Any, case: Case, beside: float | None = None) -> float:
    """The price by the engine `kind`, alone or precalculated in one batch with the strike `beside`."""
    # Under Actual/365 (Fixed), QuantLib's time is the very double days / 365 that the grid holds.
    today = ql.Date(2, ql.January, 2025)
    ql.Settings.instance().evaluationDate = today
    dividend, rate = (
        ql.YieldTermStructureHandle(
            ql.FlatForward(today, case[name], ql.Actual365Fixed(), ql.Continuous)
        )
        for name in ("dividend", "rate")
    )
    spot = ql.QuoteHandle(ql.SimpleQuote(case["spot"]))
    process = ql.VarianceGammaProcess(
        spot, dividend, rate, case["sigma"], case["nu"], case["theta"]
    )
    side = ql.Option.Call if case["payoff"] == "call" else ql.Option.Put
    expiry = ql.EuropeanExercise(today + case["days"])
    option = ql.VanillaOption(ql.PlainVanillaPayoff(side, case["strike"]), expiry)
    engine = kind(process)
    if beside is not None:
        engine.precalculate([option, ql.VanillaOption(ql.PlainVanillaPayoff(side, beside), expiry)])
    option.setPricingEngine(engine)
    return float(option.NPV())


PRICERS = [
    # The engine's `absoluteError`, which Python cannot change from its default.
    Pricer("VarianceGammaEngine", partial(price, ql.VarianceGammaEngine), atol=1e-5),
    # This engine states no tolerance. QuantLib's test suite allows it 0.01.
    Pricer("FFTVarianceGammaEngine", partial(price, ql.FFTVarianceGammaEngine), atol=0.01),
    # Its grid is sized by the largest strike of a batch.
    Pricer(
        "FFTVarianceGammaEngine, batch",
        partial(price, ql.FFTVarianceGammaEngine, beside=200),
        atol=0.01,
    ),
]

if __name__ == "__main__":
    main(f"QuantLib {ql.__version__}", MODELS, PRICERS)
