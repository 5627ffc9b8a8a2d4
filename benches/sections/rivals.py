"""The f64 path beside other pricers at their default settings, for one call."""

import timeit
from collections.abc import Callable, Iterator
from functools import partial

from .harness import Figure, Program

SPOT, RATE = 100.0, 0.1
MARKET = f"--spot {SPOT} --strike {SPOT} --rate {RATE} --maturity 1"
SIGMA, THETA, NU = 0.12, -0.14, 0.2

Pricers = dict[str, Callable[[], float]]


def cgmy_pricers(y: float) -> Pricers:
    """A new model for each call, since some cache their transform."""
    import foureng
    import pyfeng

    def with_pyfeng(kind: type) -> float:
        return float(kind(C=1.0, G=5.0, M=5.0, Y=y, intr=RATE).price(SPOT, SPOT, 1.0))

    def with_foureng(method: str) -> float:
        market = foureng.ForwardSpec(S0=SPOT, r=RATE, q=0.0, T=1.0)
        law = foureng.CgmyParams(C=1.0, G=5.0, M=5.0, Y=y)
        return float(foureng.price_strip("cgmy", method, [SPOT], market, law)[0])

    return {
        "pyfeng COS": partial(with_pyfeng, pyfeng.CgmyCos),
        "pyfeng FFT": partial(with_pyfeng, pyfeng.CgmyFft),
        "fourier-option-pricer COS": partial(with_foureng, "cos_improved"),
        "fourier-option-pricer contour": partial(with_foureng, "contour"),
    }


def variance_gamma_pricers() -> Pricers:
    import QuantLib as ql

    today = ql.Settings.instance().evaluationDate
    dividends, rates = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, rate, ql.Actual365Fixed()))
        for rate in (0.0, RATE)
    )
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    process = ql.VarianceGammaProcess(spot, dividends, rates, SIGMA, NU, THETA)
    payoff = ql.PlainVanillaPayoff(ql.Option.Call, SPOT)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + 365))
    option.setPricingEngine(ql.VarianceGammaEngine(process))

    def price() -> float:
        option.recalculate()
        return float(option.NPV())

    return {"QuantLib": price}


def race(program: Program, name: str, model: str, pricers: Pricers) -> Iterator[Figure]:
    case = f"{model} {MARKET} --format csv".split()
    truth = float(program.run("price", *case).values[0])
    options = ["--backend=f64", "--tolerance=1e-10", "--threads=1"]
    options += ["--only", "contour", "cos", "proj"]
    results = {
        f"our {row['method']}": (float(row["seconds"]), float(row["value"]))
        for row in program.run("compare", *case, *options).rows
    }
    ours, value = results.pop("our contour")
    error = abs(value / truth - 1)
    yield Figure(f"{name}: our relative error", error, f"({ours * 1e6:.2g} µs)", at_most=1e-10)
    for rival, pricer in pricers.items():
        results[rival] = (min(timeit.repeat(pricer, number=5, repeat=10)) / 5, pricer())
    for rival, (seconds, value) in results.items():
        detail = f"({seconds * 1e6:.0f} µs, relative error {abs(value / truth - 1):.0e})"
        yield Figure(f"  times as fast as {rival}", seconds / ours, detail)


def other_pricers(program: Program) -> Iterator[Figure]:
    """Their times include Python's, and ours is that of the library call."""
    for y in (0.5, 1.5):
        model = f"--model cgmy --C 1 --G 5 --M 5 --Y {y}"
        yield from race(program, f"CGMY, Y = {y}", model, cgmy_pricers(y))
    model = f"--model vg --sigma {SIGMA} --theta {THETA} --nu {NU}"
    yield from race(program, "VG", model, variance_gamma_pricers())
