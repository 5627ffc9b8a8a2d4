#!/usr/bin/env python3
"""Draws seeded cases of the laws that `draw.py` lacks, and writes them as CSV.

    draw_family.py diffusion --seed 11 --count 200 > mine.csv

`referee.py` then compares the program with the Arb oracle on them.
"""

import argparse
import csv
import math
import sys
from collections.abc import Callable, Iterator

import draw
import family_oracle
from arb_oracle import Row
from draw import LAW_QUANTITIES, PAYOFFS, REGIMES, Source
from flint import acb, ctx

COLUMNS = (
    *draw.COLUMNS,
    *("diffusion", "alpha", "delta", "intensity", "jump_mean", "jump_std", "p_up", "eta_p", "eta_m"),
    *("sato", "x_shift", "x_mean", "wrt"),
)
PARAMETERS = draw.COLUMNS[3:17]
MODEL_PARAMETERS = (*PARAMETERS, *COLUMNS[len(draw.COLUMNS) : -3])
RISK_REGIMES = ("ordinary", "short", "beta-0", "beta-1", "one-sided", "mixed-betas")
INDICES = ("beta_p", "beta_m", "nu")
MILD_INDICES = ("0", "0", "0.2", "0.5", "0.9", "0.95", "1", "1.3", "1.5", "1.5", "1.8")
REGIMES_WITH_DIFFUSION = (
    *("ordinary", "x-0", "short", "beta-0", "beta-1"),
    *("one-sided", "tiny-alpha", "x-tiny", "far-wings", "mixed-betas"),
)


def with_diffusion(source: Source, index: int) -> list[Row]:
    """A case of `draw.py` with a volatility from 1e-8 to 2 added. One in eight is Black-Scholes."""
    group = REGIMES_WITH_DIFFUSION[index % len(REGIMES_WITH_DIFFUSION)]
    row = draw.case(source, REGIMES[group]) | {"group": group}
    volatility = source.scale(1e-8, 2)
    if source.randrange(8) > 0:
        return [row | {"diffusion": volatility}]
    row = {name: text for name, text in row.items() if name not in PARAMETERS}
    x = float(volatility) * math.sqrt(float(draw.exact(row["maturity"]))) * source.uniform(-6, 6)
    if "x" in row:
        row["x"] = f"{x:.3g}"
    if "strike" in row:
        row |= {"strike": f"100*(1+{max(math.expm1(x), -0.999):.3g})", "dividend": row["rate"]}
    return [row | {"model": "bs", "sigma": volatility}]


def mild(source: Source, index: int) -> list[Row]:
    """A mild case with every form of the cumulant, for the tests of starved plans.

    One in eight is a ladder of five neighbouring strikes, or values of x.
    """
    model = source.choice(("ts",) * 4 + ("ts-plus", "ts-minus") * 2 + ("bs",))
    row = {"model": model, "group": "single", "maturity": f"{source.uniform(0.1, 1.5):.2f}"}
    for suffix, other in (("_p", "ts-minus"), ("_m", "ts-plus")):
        if model not in (other, "bs"):
            row["alpha" + suffix] = f"{source.uniform(0.1, 2):.2f}"
            row["beta" + suffix] = source.choice(MILD_INDICES)
            row["lambda" + suffix] = f"{source.uniform(1.1, 12):.2f}"
    if model == "bs":
        row["sigma"] = source.scale(0.15, 1)
    elif source.randrange(3) == 0:
        row["diffusion"] = source.scale(1e-4, 1)

    is_ladder = index % 8 == 0
    quantities = ["price", "delta", "gamma", "rho", "pdf", "cdf", "sf"] + ["theta"] * 2 * (not is_ladder)
    row["quantity"] = source.choice(quantities)
    if row["quantity"] in LAW_QUANTITIES:
        name, argument = "x", f"{source.uniform(-1.6, 2):.2f}"
    else:
        row |= {"payoff": source.choice(PAYOFFS), "spot": "1", "rate": "0.05", "dividend": "0.02"}
        name, argument = "strike", f"{source.uniform(0.4, 2.2):.2f}"
    if not is_ladder:
        return [row | {name: argument}]
    steps = ("1", "1.01", "1.04", "1.07", "1.08")
    return [row | {"group": f"ladder-{index}", name: f"{argument}*{step}"} for step in steps]


def side(source: Source, suffix: str, beta: str) -> Row:
    """A side whose jumps, if they are finitely many, number from 0.02 to 30 a year."""
    tempering, alpha = source.scale(1.3 if suffix == "_p" else 0.5, 40), source.scale(0.02, 3)
    index = float(draw.exact(beta))
    if index < -0.01:
        alpha = f"{float(source.scale(0.02, 30)) / math.gamma(-index) / float(tempering) ** index:.3g}"
    return {"alpha" + suffix: alpha, "beta" + suffix: beta, "lambda" + suffix: tempering}


def sides(source: Source, up: str, down: str) -> Row:
    """Both sides, or one time in four only one of them."""
    model = source.choice(("ts",) * 6 + ("ts-plus", "ts-minus"))
    upward = side(source, "_p", up) if model != "ts-minus" else {}
    return {"model": model} | upward | (side(source, "_m", down) if model != "ts-plus" else {})


def negative_beta(source: Source) -> str:
    usual = f"{source.uniform(-3, -0.02):.2f}"
    return source.choice((usual,) * 6 + ("-1", "-0.5", "-2", "-7.5", "-1e-3", "-1e-9"))


def any_index(source: Source) -> str:
    return source.choice((draw.any_beta(source),) * 3 + ("0", "0.5", "1", "1", "1-1e-12"))


def normal_tempered(source: Source, model: str) -> Row:
    up, down = float(source.scale(1.2, 60)), float(source.scale(0.3, 60))
    row = {"model": model, "alpha": f"{(up + down) / 2:.4f}", "beta": f"{(down - up) / 2:.4f}"}
    index = source.choice((draw.any_beta(source),) * 5 + ("1e-3", "1e-7", "1.999", "1+1e-9"))
    return row | {"delta": source.scale(0.01, 5)} | ({"nu": index} if model == "nts" else {})


def jump_diffusion(source: Source, model: str, sigma: str) -> Row:
    row = {"model": model, "sigma": sigma, "intensity": source.scale(0.02, 40)}
    if model == "merton":
        return row | {"jump_mean": f"{source.uniform(-0.9, 0.4):.3f}", "jump_std": source.scale(0.01, 0.8)}
    row["p_up"] = source.choice((f"{source.uniform(0.01, 0.99):.3f}",) * 8 + ("0", "1"))
    return row | {"eta_p": source.scale(1.3, 50), "eta_m": source.scale(0.5, 50)}


def any_sigma(source: Source) -> str:
    return source.choice(("0", source.scale(1e-6, 0.01)) + (source.scale(0.01, 0.6),) * 3)


def with_atom(source: Source) -> Row:
    model = source.choice(("ts", "ts", "kou", "merton"))
    if model == "ts":
        return sides(source, negative_beta(source), negative_beta(source))
    return jump_diffusion(source, model, "0")


def untempered(source: Source) -> Row:
    if source.randrange(4) == 0:
        index = source.choice((f"{source.uniform(1.02, 1.99):.2f}",) * 5 + ("2", "1.999999"))
        return {"model": "fmls", "alpha": index, "sigma": source.scale(0.03, 0.5)}
    index = source.choice((f"{source.uniform(0.1, 1.95):.2f}",) * 4 + ("0.5", "1"))
    row = sides(source, any_index(source), index)
    return row | ({"lambda_m": "0"} if "beta_m" in row else {"beta_p": index, "lambda_p": "0"})


def self_decomposable(source: Source) -> Row:
    kind = source.choice(("ts", "ts", "ts", "vg", "nig", "nts", "untempered"))
    if kind == "ts":
        return sides(source, any_index(source), any_index(source))
    if kind == "vg":
        return {"model": "vg", "sigma": source.scale(0.08, 0.4), "theta": "-0.15", "nu": source.scale(0.05, 1)}
    return untempered(source) if kind == "untempered" else normal_tempered(source, kind)


LAWS: dict[str, Callable[[Source], Row]] = {
    "nig": lambda source: normal_tempered(source, "nig"),
    "nts": lambda source: normal_tempered(source, "nts"),
    "kou": lambda source: jump_diffusion(source, "kou", any_sigma(source)),
    "merton": lambda source: jump_diffusion(source, "merton", any_sigma(source)),
    "beta-below-0": lambda source: sides(
        source, negative_beta(source), source.choice((negative_beta, any_index))(source)
    ),
    "atom": with_atom,
    "untempered": untempered,
    "sato": lambda source: self_decomposable(source) | {"sato": f"{source.uniform(0.2, 1.1):.2f}"},
    "located": lambda source: source.choice((self_decomposable, with_atom))(source),
    "x-0": lambda source: source.choice((self_decomposable, with_atom))(source),
}


def typical_x(source: Source, row: Row, deviations: float) -> float:
    """A point up to this many standard deviations from the mean, or a like one if there is none."""
    law = family_oracle.law(row)
    z = min(max(0.0, law.low + min(1, law.high / 2)), law.high - min(1, -law.low / 2))
    z = 0.0 if law.low < 0 < law.high else z
    below, at, above = (law.curved(acb(z) + acb(step) / 10**8, False).real for step in (-1, 0, 1))
    mean, variance = (above - below) / 2 * 10**8 + law.slope, (above + below - 2 * at) * 10**16
    return float(mean) + source.sign() * float(source.scale(0.03, deviations)) * math.sqrt(float(variance))


def has_forward(row: Row) -> bool:
    return family_oracle.law(row).high > 1.05


def with_contract(source: Source, row: Row, x: float) -> Row:
    """The row with a contract whose strike is near this x."""
    law, rate = family_oracle.law(row), source.choice(("0", "0.01", "0.05", "-0.005"))
    drift = -float(law.curved(acb(1), False).real + law.slope)
    strike = 100 * math.exp(min(max(x + drift, -6), 6))
    payoffs = PAYOFFS[:2] if row["quantity"] == "implied-vol" else PAYOFFS
    row = row | {"payoff": source.choice(payoffs), "spot": "100", "strike": f"{strike:.5g}"}
    return row | {"rate": rate, "dividend": source.choice(("0", "0.02"))}


def family(source: Source, index: int) -> list[Row]:
    """A case of a law that the first release lacks, from the whole of its domain."""
    group = list(LAWS)[index % len(LAWS)]
    row = LAWS[group](source) | {"group": group}
    row["maturity"] = source.choice((source.scale(0.02, 5),) * 5 + ("1", "1/365"))
    if row["model"] not in ("kou", "merton") and group != "atom" and source.randrange(6) == 0:
        row["diffusion"] = source.scale(1e-6, 0.5)
    is_of_law = group in ("located", "x-0") or not has_forward(row)
    row["quantity"] = source.choice(LAW_QUANTITIES if is_of_law else draw.QUANTITIES)
    x = typical_x(source, row, 12)
    if row["quantity"] not in LAW_QUANTITIES:
        return [with_contract(source, row, x)]
    if group == "x-0":
        row["quantity"] = source.choice(("cdf", "sf", "cdf", "sf", "pdf"))
        return [row | {"x": source.choice(("0",) * 6 + ("1e-12", "-1e-30"))}]
    if group == "located":
        law, location = family_oracle.law(row), f"{source.uniform(-1, 1):.3f}"
        if law.low < 0 < law.high and source.randrange(2) == 0:
            row["x_mean"] = location
            x += float(location) - typical_x(source, row, 0.03)
        else:
            row["x_shift"] = location
            x += float(location)
    if row["quantity"] == "quantile":
        tail = source.scale(1e-6, 0.5)
        return [row | {"probability": source.choice((tail, f"1-{tail}"))}]
    return [row | {"x": f"{x:.5g}" if abs(x) < 1e3 else f"{x:.4f}"}]


def mild_family(source: Source, index: int) -> list[Row]:
    """A mild case of one of those laws, for the tests of starved plans."""
    group = list(LAWS)[index % 8]
    while True:
        row = LAWS[group](source) | {"group": group, "maturity": f"{source.uniform(0.3, 1.5):.2f}"}
        is_narrow = row["model"] == "merton" and abs(float(row["jump_mean"])) > 2 * float(row["jump_std"])
        if has_forward(row) and not is_narrow and "e" not in "".join(row.get(name, "") for name in INDICES):
            break
    if group == "atom" and index % 16 < 8:
        return [row | {"group": "at-atom", "quantity": source.choice(("cdf", "sf", "pdf")), "x": "0"}]
    quantities = ["price", "delta", "gamma", "rho", "pdf", "cdf", "sf"] + ["theta"] * (7 if group == "sato" else 2)
    row["quantity"] = source.choice(quantities)
    x = typical_x(source, row, 2)
    return [row | {"x": f"{x:.3g}"} if row["quantity"] in LAW_QUANTITIES else with_contract(source, row, x)]


def with_wrt(source: Source, row: Row) -> Row:
    """The row, differentiated in one of its parameters. The oracle's differences need room on both sides."""
    names = [name for name in MODEL_PARAMETERS if name in row]
    names += [name for name in names if name in (*INDICES, "Y")]
    inside = [
        name
        for name in names
        if (row[name] != "0" or (name in ("beta_p", "beta_m", "beta", "Y", "theta") and "sato" not in row))
        and (name, row[name]) not in (("p_up", "1"), ("alpha", "2"))
        and not (row[name] == "1" and name in ("beta_p", "beta_m") and "x" in row and "x_mean" not in row)
        and not (name == "sato" and row["maturity"] == "1")
    ]
    return row | {"wrt": source.choice(inside)}


def risk(source: Source, index: int) -> list[Row]:
    """A derivative in a parameter, or one time in five a shortfall or a logarithm, of any law."""
    while True:
        [row] = family(source, source.randrange(10)) if index % 4 else [draw.case(source, REGIMES[source.choice(RISK_REGIMES)])]
        if index % 5 == 4 and row["quantity"] == "quantile":
            return [row | {"group": "shortfall", "quantity": "expected-shortfall"}]
        if index % 15 == 4 and "x" in row:
            return [row | {"group": "logarithm", "quantity": f"log-{row['quantity']}"}]
        if index % 5 != 4 and row["quantity"] in ("price", "pdf", "cdf", "sf"):
            return [with_wrt(source, row) | {"group": "sensitivity"}]


def mild_risk(source: Source, index: int) -> list[Row]:
    """A mild derivative, or E (x - X)+, which is a shortfall's integral, for the tests of starved plans."""
    while True:
        [row, *_] = mild_family(source, index) if index % 9 else mild(source, 1)
        if index % 5 == 4 and "x" in row and row["group"] not in ("untempered", "sato"):
            return [row | {"group": "put", "quantity": "put-on-x"}]
        if row["quantity"] in ("price", "pdf", "cdf", "sf") and (index % 5 != 4 or index % 8 > 5):
            return [with_wrt(source, row)]


KINDS: dict[str, Callable[[Source, int], list[Row]]] = {
    "diffusion": with_diffusion,
    "mild": mild,
    "family": family,
    "mild-family": mild_family,
    "risk": risk,
    "mild-risk": mild_risk,
}


def rows(kind: str, seed: int, count: int) -> Iterator[Row]:
    ctx.prec = 400
    source = Source(seed)
    drawn = (row for index in range(count) for row in KINDS[kind](source, index))
    return (row | {"id": str(number)} for number, row in enumerate(drawn, 1))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    drawn = list(rows(arguments.kind, arguments.seed, arguments.count))
    columns = [name for name in COLUMNS if any(name in row for row in drawn)]
    writer = csv.DictWriter(sys.stdout, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(drawn)


if __name__ == "__main__":
    main()
